// What a trained model says about every node, and how good that is.
#pragma once

#include "ucmf/graph/held_out.hpp"
#include "ucmf/train/learner.hpp"

namespace ucmf {

/// Collective. Smooths as the settings say, which may be by whichever strength validates best.
/// Without a `stored` calibration, one is fitted.
Predictions predict(const Task& task, Learner& learner, const Calibration* stored = nullptr);

/// A model's vectors as users get them. They are computed a block at a time, unless some depend on
/// their neighbours'.
class Embeddings {
public:
    /// Collective, after `predict`.
    Embeddings(const Task& task, Learner& learner);

    /// Valid until the next call.
    ConstView of(Range rows);
    void gather(std::span<const NodeId> rows, View out);

private:
    Learner& learner_;
    Index dim_;
    bool holds_all_ = false;
    Matrix vectors_;
};

struct Evaluation {
    Predictions predictions;
    Assessment assessment;
    std::vector<std::int32_t> communities;  ///< For each row of the shard, if asked for.
    std::vector<Index> community_sizes;
};

/// What is measured besides the classes.
struct Extras {
    Index communities = 0;  ///< 0 for none.
    const HeldOut* held_out = nullptr;
};

/// Collective.
Evaluation evaluate(const Task& task, Learner& learner, const Extras& extras);

}  // namespace ucmf
