#pragma once

#include "ucmf/task/task.hpp"

namespace ucmf {

/// One rank's share of a classification step.
struct LabelBatch {
    std::vector<NodeId> rows;
    std::vector<NodeId> nodes;   ///< The same, as global ids.
    std::vector<float> weights;  ///< They make the sum over all ranks a mean.
    Matrix targets;
};

/// Takes all training nodes if they are few, else each once in an epoch of several steps.
class LabelSampler {
public:
    /// Collective.
    explicit LabelSampler(const Task& task);

    /// With `guesses`, which has a row of targets for each of the shard's, the batch also gets as
    /// many other nodes, drawn evenly. A row of zeros is no guess. Valid until the next call.
    const LabelBatch& draw(Index step, const Matrix* guesses = nullptr);

private:
    void add_training_nodes(Index step);
    void shuffle_epoch(Index epoch);
    void deal_epoch(Index epoch);
    float weight_of(NodeId row) const;
    void add_guessed_nodes(Index step, const Matrix& guesses);

    Task task_;
    std::vector<float> class_weights_;
    Index steps_an_epoch_;
    bool shuffles_;
    /// To shuffle: for each training node of the graph its row here, or -1. Else this rank's rows.
    std::vector<NodeId> rows_;
    Index epoch_ = -1;
    ByRank<NodeId> by_step_;
    LabelBatch batch_;
};

}  // namespace ucmf
