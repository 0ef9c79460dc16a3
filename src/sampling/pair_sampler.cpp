#include "ucmf/sampling/pair_sampler.hpp"

namespace ucmf {

PairSampler::PairSampler(const Task& task, int rows_a_node, Hops hops)
    : settings_(task.settings),
      rank_(task.comm.rank()),
      rows_a_node_(rows_a_node),
      hops_(hops),
      walk_random_(task.random(Purpose::walk)),
      negative_random_(task.random(Purpose::negatives)),
      edges_(task),
      negatives_(task.comm, task.shard, task.settings.negative_power),
      walks_(task),
      planner_(task.comm, task.shard.ownership, rows_a_node) {
    // Enough steps are planned at once to spread the latency of walks and requests over many.
    constexpr Index rows_planned_ahead_a_rank = 1 << 15;
    constexpr Index most_steps_planned_ahead = 64;
    const Index rows_a_step = settings_.batch_size * settings_.vectors_a_pair();
    demands_.resize(std::clamp<Index>(rows_planned_ahead_a_rank * task.comm.size() / rows_a_step, 1,
                                      most_steps_planned_ahead));
    set_offsets_.resize(demands_.size());
}

StepPlan PairSampler::plan(Index step) {
    if (!planned_.has(step)) plan_from(step);
    const Demand& demand = demands_[step - planned_.first];
    const std::span<const std::int32_t> rows = demand.rows;
    const Index pairs = pairs_in(demand);
    return {demand,
            {rows.first(pairs), rows.subspan(pairs, pairs), rows.subspan(2 * pairs),
             settings_.shared_negatives > 0, set_offsets_[step - planned_.first]}};
}

void PairSampler::plan_from(Index first_step) {
    planned_ = {first_step, first_step + std::ssize(demands_)};
    walkers_.clear();
    for (Index step = planned_.first; step < planned_.last; ++step)
        draw(step, demands_[step - planned_.first]);
    if (settings_.walk_length > 1) {
        walk_ends_.resize(walkers_.size());
        walks_.finish(walkers_, walk_ends_);
        auto end = walk_ends_.begin();
        for (Demand& demand : demands_) {
            const Index pairs = pairs_in(demand);
            for (Index& target : std::span(demand.wanted).subspan(pairs, pairs))
                target = context_row(*end++);
        }
    }
    planner_.plan(demands_);
}

void PairSampler::draw(Index step, Demand& demand) {
    const std::span<const EdgeSampler::Edge> edges = edges_by_set(step);
    std::vector<Index>& wanted = demand.wanted;
    wanted.clear();
    if (edges.empty()) return;
    for (const EdgeSampler::Edge& edge : edges) wanted.push_back(Index{edge.source} * rows_a_node_);
    for (const EdgeSampler::Edge& edge : edges) wanted.push_back(context_row(edge.target));
    for (Index n = 0; n < settings_.negative_sets * settings_.shared_negatives; ++n)
        wanted.push_back(context_row(negatives_.draw(negative_random_.bits(step, n))));
    if (settings_.walk_length == 1 && settings_.own_negatives() == 0) return;

    const Random random = walk_random_.fork(step);
    std::uint64_t previous_counter = 0;
    Index copy = 0;  // A heavy edge can come several times in a row.
    for (const EdgeSampler::Edge& edge : edges) {
        const std::uint64_t counter = pair_counter(edge.source, edge.target);
        copy = counter == std::exchange(previous_counter, counter) ? copy + 1 : 0;
        const Random::Words bits = random.words(counter, copy);
        for (Index n = 0; n < settings_.own_negatives(); ++n)
            wanted.push_back(context_row(negatives_.draw(negative_random_.bits(bits[0], n))));
        if (settings_.walk_length > 1)
            walkers_.push_back({bits[0], edge.source, edge.target,
                                static_cast<std::int32_t>(draw_hops(bits[1]) - 1),
                                static_cast<std::int32_t>(walkers_.size()), rank_});
    }
}

std::span<const EdgeSampler::Edge> PairSampler::edges_by_set(Index step) {
    if (settings_.negative_sets == 1) return edges_.edges_of(step);
    const Random random = negative_random_.fork(step);
    by_set_.group(edges_.edges_of(step), static_cast<int>(settings_.negative_sets),
                  [&](const EdgeSampler::Edge& edge) {
                      return random.below(settings_.negative_sets, edge.source);
                  });
    set_offsets_[step - planned_.first] = by_set_.offsets;
    return by_set_.items;
}

Index PairSampler::draw_hops(std::uint64_t bits) const {
    const Index longest = settings_.walk_length;
    if (hops_ == Hops::even) return 1 + to_below(bits, longest);
    const Index first = to_below(bits, longest);
    const Index second = to_below(bits << 32, longest + 1);
    return 1 + (second > first ? first : longest - 1 - first);
}

Index PairSampler::pairs_in(const Demand& demand) const {
    if (demand.wanted.empty()) return 0;
    return (std::ssize(demand.wanted) - settings_.negative_sets * settings_.shared_negatives) /
           settings_.vectors_a_pair();
}

}  // namespace ucmf
