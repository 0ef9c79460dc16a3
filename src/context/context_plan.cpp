#include "ucmf/context/context_plan.hpp"

#include "ucmf/core/matrix.hpp"

namespace ucmf {

ContextPlan ContextPlan::for_graph(const GraphInfo& graph) {
    constexpr Index most_values = 320'000'000;
    constexpr Index fewest_columns = 48;
    constexpr Index widest_block = 128;
    constexpr Index target_blocks = 3;
    constexpr double most_label_work = 6e9;  // Edges × padded columns × passes.

    const Index all = std::max(fewest_columns, most_values / graph.nodes);
    const Index room = all - with_sizes(0, 0, 0, 0, 0).columns();
    const Index room_for_targets = graph.features > 0 ? room * 2 / 3 : room;
    const Index codes =
        std::min({graph.classes(), widest_block, room_for_targets / target_blocks - 1});
    const double passes =
        most_label_work / static_cast<double>(std::max<Index>(1, graph.edges) * padded(codes + 1));
    const Index folds = passes >= 80 ? 8 : 4;

    const Index left = all - with_sizes(0, 0, codes, 0, 0).columns();
    const Index hops = left >= 4 * std::min<Index>(graph.features, 32) ? 3 : 1;
    return with_sizes(std::min({graph.features, widest_block, left / (hops + 1)}), hops, codes,
                      folds, std::clamp<Index>(static_cast<Index>(passes) / folds, 3, 10));
}

ContextPlan ContextPlan::with_sizes(Index feature_columns, Index feature_hops, Index code_columns,
                                    Index folds, Index pagerank_hops) {
    using enum ContextBlock::Source;
    const Index target_columns = code_columns > 0 ? code_columns + 1 : 0;
    ContextPlan plan{.folds = folds};
    for (Index hops = 0; hops <= feature_hops; ++hops)
        plan.blocks.push_back({features, feature_columns, hops});
    for (const Index hops : {0, 1}) plan.blocks.push_back({degrees, 1, hops});
    for (const Index hops : {1, 2}) plan.blocks.push_back({targets, target_columns, hops});
    plan.blocks.push_back(
        {targets, target_columns, pagerank_hops, ContextBlock::Reducer::pagerank});
    return plan;
}

std::vector<ContextBlock> ContextPlan::blocks_of(ContextBlock::Source source) const {
    return filtered(blocks, [&](const ContextBlock& block) { return block.source == source; });
}

Index ContextPlan::reach(ContextBlock::Source source) const {
    return std::ranges::max(blocks_of(source), {}, &ContextBlock::hops).hops;
}

Index ContextPlan::columns() const {
    return summed(blocks, &ContextBlock::columns);
}

Index ContextPlan::bytes(Index nodes) const {
    return nodes * padded(columns()) * Index{sizeof(float)};
}

Index ContextPlan::passes(ContextBlock::Source source) const {
    if (blocks_of(source).front().columns == 0) return 0;
    return source == ContextBlock::Source::targets ? folds * reach(source) + 1 : reach(source);
}

}  // namespace ucmf
