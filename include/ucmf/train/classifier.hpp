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
    /// Collective. A whole step on the vectors of `frozen`, which learns nothing from it.
    void take_step(Index step, const LabelBatch& batch, Learner& frozen, CycleReport& report);
    void classify(ConstView vectors, View probabilities);

    void add_parameters(Tensors& parameters);
    void add_training_state(Tensors& state);

private:
    Task task_;
    Head head_;
    Optimiser hidden_optimiser_;
    Optimiser output_optimiser_;
    Transfers sums_;
    Matrix frozen_vectors_;
    Matrix logits_;
    Matrix vector_gradient_;
};

}  // namespace ucmf
