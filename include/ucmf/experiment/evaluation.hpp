#pragma once

#include "ucmf/experiment/inference.hpp"
#include "ucmf/graph/held_out.hpp"

namespace ucmf {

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
