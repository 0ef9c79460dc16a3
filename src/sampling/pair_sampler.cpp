#include "ucmf/sampling/pair_sampler.hpp"

namespace ucmf {

PairSampler::PairSampler(const Task& task, int rows_a_node, Hops hops, bool pools)
    : settings_(task.settings),
      ownership_(task.shard.ownership),
      rank_(task.comm.rank()),
      pools_(pools),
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
    drawn_.resize(demands_.size());
}

StepPlan PairSampler::plan(Index step) {
    if (!planned_.has(step)) plan_from(step);
    const Demand& demand = demands_[step - planned_.first];
    const std::span<const std::int32_t> rows = demand.rows;
    auto& [pairs, set_offsets, own_negatives] = drawn_[step - planned_.first];
    std::span<const std::int32_t> negatives = rows.subspan(2 * pairs);
    if (pools_) {
        pooled_rows_.resize(settings_.negative_sets * settings_.shared_negatives);
        std::iota(pooled_rows_.begin(), pooled_rows_.end(), demand.route.rows());
        for (std::size_t at = 0; at < own_negatives.size(); ++at)
            pooled_rows_[own_negatives[at].place] = own_negatives[at].row = negatives[at];
        negatives = pooled_rows_;
    }
    return {demand,
            {rows.first(pairs), rows.subspan(pairs, pairs), negatives,
             settings_.shared_negatives > 0, set_offsets},
            own_negatives};
}

void PairSampler::plan_from(Index first_step) {
    planned_ = {first_step, first_step + std::ssize(demands_)};
    walkers_.clear();
    for (Index step = planned_.first; step < planned_.last; ++step)
        draw(step, demands_[step - planned_.first], drawn_[step - planned_.first]);
    if (settings_.walk_length > 1) {
        walk_ends_.resize(walkers_.size());
        walks_.finish(walkers_, walk_ends_);
        auto end = walk_ends_.begin();
        for (std::size_t at = 0; at < demands_.size(); ++at) {
            const Index pairs = drawn_[at].pairs;
            for (Index& target : std::span(demands_[at].wanted).subspan(pairs, pairs))
                target = context_row(*end++);
        }
    }
    planner_.plan(demands_);
}

void PairSampler::draw(Index step, Demand& demand, Drawn& drawn) {
    const std::span<const EdgeSampler::Edge> edges = edges_by_set(step, drawn);
    drawn.pairs = std::ssize(edges);
    drawn.own_negatives.clear();
    std::vector<Index>& wanted = demand.wanted;
    wanted.clear();
    if (edges.empty() && !pools_) return;
    for (const EdgeSampler::Edge& edge : edges) wanted.push_back(Index{edge.source} * rows_a_node_);
    for (const EdgeSampler::Edge& edge : edges) wanted.push_back(context_row(edge.target));
    for (std::int32_t n = 0; n < settings_.negative_sets * settings_.shared_negatives; ++n) {
        const NodeId node = negatives_.draw(negative_random_.bits(step, n));
        if (pools_ && !ownership_.slots_of(rank_).has(ownership_.slot(node))) continue;
        if (pools_) drawn.own_negatives.push_back({.place = n});
        wanted.push_back(context_row(node));
    }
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

std::span<const EdgeSampler::Edge> PairSampler::edges_by_set(Index step, Drawn& drawn) {
    if (settings_.negative_sets == 1) return edges_.edges_of(step);
    const Random random = negative_random_.fork(step);
    by_set_.group(edges_.edges_of(step), static_cast<int>(settings_.negative_sets),
                  [&](const EdgeSampler::Edge& edge) {
                      return random.below(settings_.negative_sets, edge.source);
                  });
    drawn.set_offsets = by_set_.offsets;
    return by_set_.items;
}

Index PairSampler::draw_hops(std::uint64_t bits) const {
    const Index longest = settings_.walk_length;
    if (hops_ == Hops::even) return 1 + to_below(bits, longest);
    const Index first = to_below(bits, longest);
    const Index second = to_below(bits << 32, longest + 1);
    return 1 + (second > first ? first : longest - 1 - first);
}

}  // namespace ucmf
