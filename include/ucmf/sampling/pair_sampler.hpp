#pragma once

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
};

/// How the length h of a walk is drawn, from 1 to L.
enum class Hops {
    even,
    shrinking_window,  ///< With weight L − h + 1, as when skip-gram shrinks its window at random.
};

/// The positive pairs and negatives of each structure step, planned many steps ahead.
/// A step's draws depend on the seed and its number alone.
class PairSampler {
public:
    /// Collective. With 2 `rows_a_node`, targets and negatives use a node's second row.
    PairSampler(const Task& task, int rows_a_node, Hops hops = Hops::even);

    const Epoch& epoch() const { return edges_.epoch(); }
    /// Collective. Valid until the next call.
    StepPlan plan(Index step);

private:
    void plan_from(Index first_step);
    void draw(Index step, Demand& demand);
    std::span<const EdgeSampler::Edge> edges_by_set(Index step);
    Index draw_hops(std::uint64_t bits) const;
    Index context_row(NodeId node) const { return Index{node} * rows_a_node_ + rows_a_node_ - 1; }
    Index pairs_in(const Demand& demand) const;

    const Settings& settings_;
    int rank_;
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
    std::vector<std::vector<Index>> set_offsets_;  // For each demand.
    ByRank<EdgeSampler::Edge> by_set_;
    std::vector<Walker> walkers_;
    std::vector<NodeId> walk_ends_;
};

}  // namespace ucmf
