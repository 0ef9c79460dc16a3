#pragma once

#include "ucmf/model/encoder.hpp"
#include "ucmf/objective/objective.hpp"

namespace ucmf {

/// A named piece of a model's state, for snapshots and files.
struct Tensor {
    std::string name;
    Matrix* values;
    int rows_a_node = 0;  ///< 0 if all ranks hold the same values, else each holds its own nodes'.
};
using Tensors = std::vector<Tensor>;

Tensor tensor_of(const std::string& name, Encoder& encoder);
/// Appends the state of the optimiser for `weights`.
void add_state(Tensors& state, const std::string& loss, const Tensor& weights,
               Optimiser& optimiser);

/// The settings' dropout on features and context, with the masks of one step.
InputDropout input_dropout(const Task& task, const Random& of_step);

/// What one cycle did on this rank.
struct CycleReport {
    std::optional<double> structure_loss;  ///< This rank's share of the mean.
    std::optional<double> classification_loss;
    Index structure_steps = 0;
};

/// A model as the training loop sees it. Its tensors and the cycle count are all of its state.
class Learner {
public:
    Learner() = default;
    Learner(Learner&&) = delete;
    virtual ~Learner() = default;

    /// The first cycles, which use no labels. Without labels, they are all of the training.
    virtual Index pretraining_cycles() const { return 0; }
    /// Collective. The structure loss is reported only if `measure`.
    virtual CycleReport train_cycle(Index cycle, bool measure) = 0;

    /// Collective. Called once, after the last cycle, with the best parameters in place.
    virtual void finish_training() {}

    /// Collective. Call after the parameters change and before `embed` or `classify`.
    virtual void prepare_inference() {}
    virtual bool unitises() const { return false; }
    /// `out` has a row for each of `rows`.
    virtual void embed(std::span<const NodeId> rows, View out) = 0;
    virtual void classify(std::span<const NodeId> rows, View probabilities) = 0;

    virtual Tensors parameters() = 0;
    /// What else a checkpoint needs.
    virtual Tensors training_state() = 0;
};

/// The class probabilities of any number of rows, computed in blocks that stay in cache.
void classify_rows(Learner& learner, std::span<const NodeId> rows, View probabilities);
/// Likewise.
void embed_rows(Learner& learner, std::span<const NodeId> rows, View out);

}  // namespace ucmf
