#pragma once

#include "ucmf/exchange/common_rows.hpp"
#include "ucmf/exchange/route_planner.hpp"
#include "ucmf/model/structure_loss.hpp"
#include "ucmf/sampling/edge_sampler.hpp"
#include "ucmf/sampling/negative_sampler.hpp"
#include "ucmf/sampling/walks.hpp"

namespace ucmf {

/// One rank's share of a structure step.
struct StepPlan {
    const Demand& demand;  ///< Wants the sources, then the targets, then the negatives.
    PairBatch batch;
    /// If the negatives are pooled, the demand has only these of them. The others have working rows
    /// after those of its route.
    std::span<const CommonRows::Owned> own_negatives;
};

/// How many negatives of a step go through CommonRows. That adds waits, so it pays only where
/// several sets of them are a good part of what a rank fetches.
inline Index pooled_negatives(const Settings& settings, int ranks, int team_size) {
    const Index count = settings.negative_sets * settings.shared_negatives;
    const bool pays = settings.negative_sets > 1 && 8 * count * ranks >= settings.batch_size;
    return pays && team_size > 1 ? count : 0;
}

/// How the length h of a walk is drawn, from 1 to L.
enum class Hops {
    even,
    shrinking_window,  ///< With weight L − h + 1, as when skip-gram shrinks its window at random.
};

/// The positive pairs and negatives of each structure step, planned many steps ahead.
/// A step's draws depend on the seed and its number alone.
class PairSampler {
public:
    /// Collective. With 2 `rows_a_node`, targets and negatives use a node's second row. If
    /// it `pools`, shared negatives are left to CommonRows.
    PairSampler(const Task& task, int rows_a_node, Hops hops = Hops::even, bool pools = false);

    const Epoch& epoch() const { return edges_.epoch(); }
    /// Collective. Valid until the next call.
    StepPlan plan(Index step);

private:
    // What a demand does not tell.
    struct Drawn {
        Index pairs = 0;
        std::vector<Index> set_offsets;
        std::vector<CommonRows::Owned> own_negatives;
    };

    void plan_from(Index first_step);
    void draw(Index step, Demand& demand, Drawn& drawn);
    std::span<const EdgeSampler::Edge> edges_by_set(Index step, Drawn& drawn);
    Index draw_hops(std::uint64_t bits) const;
    Index context_row(NodeId node) const { return Index{node} * rows_a_node_ + rows_a_node_ - 1; }

    const Settings& settings_;
    const Ownership& ownership_;
    int rank_;
    bool pools_;
    int rows_a_node_;
    Hops hops_;
    Random walk_random_;
    Random negative_random_;
    EdgeSampler edges_;
    NegativeSampler negatives_;
    Walks walks_;
    RoutePlanner planner_;
    Range planned_;
    std::vector<Demand> demands_;
    std::vector<Drawn> drawn_;  // For each demand.
    std::vector<std::int32_t> pooled_rows_;
    ByRank<EdgeSampler::Edge> by_set_;
    std::vector<Walker> walkers_;
    std::vector<NodeId> walk_ends_;
};

}  // namespace ucmf
