// What a job will hold at most, from counts alone. Each term stands for an allocation that grows
// with the graph or the settings, and a peak is the largest sum of those that live at once.
#pragma once

#include "ucmf/comm/memory_check.hpp"
#include "ucmf/experiment/experiment.hpp"
#include "ucmf/partition/quality.hpp"

namespace ucmf {

/// One rank of a job, or of a group.
struct RankOutline {
    const GraphInfo& graph;
    PartLoad load;
    int ranks = 1;
    int team_size = 1;
};

/// The rows of a part, with their ids.
Index part_bytes(const GraphInfo& graph, const PartLoad& load);

/// What a rank holds from start to end: the program, and every node's owner.
Index resident_bytes(const GraphInfo& graph, int ranks);

/// What it needs besides those two, for `runs` like `plan`: context, training, refinement,
/// smoothing, communities and writing, with the best attempt so far kept meanwhile.
MemoryNeed training_memory(const RankOutline& rank, const RunPlan& plan, const Extras& extras,
                           Index runs);

}  // namespace ucmf
