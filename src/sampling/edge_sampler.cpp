#include "ucmf/sampling/edge_sampler.hpp"

namespace ucmf {

EdgeSampler::EdgeSampler(const Task& task)
    : shard_(task.shard),
      random_(task.random(Purpose::edge_order)),
      epoch_(task.comm.sum(task.shard.usable_edges().entries()) / 2, task.settings.batch_size),
      mean_weight_(mean_edge_weight(task.comm, task.shard)) {}

std::span<const EdgeSampler::Edge> EdgeSampler::edges_of(Index step) {
    if (!window_.has(step)) deal(step);
    edges_.clear();
    for (const DealtEdge& dealt : by_step_.of(static_cast<int>(step - window_.first)))
        edges_.push_back(dealt.edge);
    return edges_;
}

void EdgeSampler::deal(Index first_step) {
    // A large epoch is dealt in several windows, each with its own pass over the edges, to save
    // memory.
    constexpr Index edges_a_window = 1 << 20;
    constexpr Index most_windows = 16;
    const SparseRows& edges = shard_.usable_edges();
    const Index epoch = first_step / epoch_.steps;
    const Index windows =
        std::clamp<Index>(divide_up(edges.entries(), edges_a_window), 1, most_windows);
    window_ = {first_step,
               std::min(first_step + divide_up(epoch_.steps, windows), (epoch + 1) * epoch_.steps)};

    const Random random = random_.fork(epoch);
    const Index steps = epoch_.steps;
    const Index steps_before = first_step % steps;
    const Range window{0, window_.size()};
    const auto deal_copy = [&](Edge edge, std::uint64_t bits) {
        const Index step = to_below(bits, steps) - steps_before;
        if (window.has(step)) unsorted_.push_back({edge, static_cast<std::int32_t>(step)});
    };
    unsorted_.clear();
    for (Index row = 0; row < edges.rows(); ++row) {
        for (Index at = edges.offsets[row]; at < edges.offsets[row + 1]; ++at) {
            const Edge edge{shard_.nodes[row], edges.columns[at]};
            const std::uint64_t counter = pair_counter(edge.source, edge.target);
            const Random::Words draw = random.words(counter);
            if (!shard_.info.weighted) {
                deal_copy(edge, draw[0]);
                continue;
            }
            const auto copies =
                static_cast<Index>(edges.values[at] / mean_weight_ + to_unit(draw[1]));
            for (Index copy = 0; copy < copies; ++copy) deal_copy(edge, random.bits(counter, copy));
        }
    }
    by_step_.group(unsorted_, static_cast<int>(window_.size()), std::mem_fn(&DealtEdge::step));
}

}  // namespace ucmf
