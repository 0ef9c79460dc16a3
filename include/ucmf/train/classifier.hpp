#pragma once

#include "ucmf/model/head.hpp"
#include "ucmf/sampling/label_sampler.hpp"
#include "ucmf/train/learner.hpp"

namespace ucmf {

/// Collective. Sums a layer's gradient over the ranks and applies it.
void update_layer(const Communicator& comm, Index step, DenseLayer& layer, Optimiser& optimiser);

/// The head with its training.
class Classifier {
public:
    explicit Classifier(const Task& task);

    /// Collective. Starts to sum the head's gradient for the batch's `vectors`, and returns theirs.
    View start_step(Index step, const LabelBatch& batch, ConstView vectors, CycleReport& report);
    /// Collective. Updates the head.
    void finish_step(Index step);
    /// By the vectors that `embedder` gives those rows.
    void classify(Learner& embedder, std::span<const NodeId> rows, View outputs);

    void add_parameters(Tensors& parameters);
    void add_training_state(Tensors& state);

private:
    Task task_;
    Head head_;
    Optimiser hidden_optimiser_;
    Optimiser output_optimiser_;
    Transfers sums_;
    Matrix vectors_;
    Matrix logits_;
    Matrix vector_gradient_;
};

/// A model that learns its vectors first. If there are labels, a head is then fitted to them.
class VectorsFirst : public Learner {
public:
    CycleReport train_cycle(Index cycle, bool measure) final;
    void classify(std::span<const NodeId> rows, View outputs) final {
        head_->classify(*this, rows, outputs);
    }

protected:
    /// Collective, both.
    explicit VectorsFirst(const Task& task);
    virtual CycleReport train_vectors(Index cycle, bool measure) = 0;

    Task task_;
    std::optional<Classifier> head_;

private:
    LabelSampler labels_;
    Matrix vectors_;
};

}  // namespace ucmf
