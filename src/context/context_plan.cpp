#include "ucmf/context/context_plan.hpp"

#include "ucmf/context/shape.hpp"
#include "ucmf/core/format.hpp"
#include "ucmf/core/matrix.hpp"

namespace ucmf {

namespace {

constexpr Index widest_block = ContextPlan::widest_block;

// Released checkpoints compute it again, so it must not change.
ContextPlan full_plan(const GraphInfo& graph) {
    const auto with_sizes = ContextPlan::with_sizes;
    constexpr Index most_values = 320'000'000;
    constexpr Index fewest_columns = 48;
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

ContextPlan lean_plan(const GraphInfo& graph, Index pagerank_steps) {
    using enum ContextBlock::Source;
    using enum ContextBlock::Reducer;
    constexpr Index most_values = 200'000'000;
    constexpr Index fewest_columns = 256;  // In halves, as many bytes as the result's vectors.
    const Index room = std::max(fewest_columns, most_values / graph.nodes) - 2;
    const Index target_blocks = pagerank_steps > 0 ? 3 : 2;
    const Index codes = std::min({graph.classes(), widest_block,
                                  (graph.features > 0 ? room / 2 : room) / target_blocks - 1});
    const Index left = room - (codes > 0 ? target_blocks * (codes + 1) : 0);

    ContextPlan plan{
        .folds = 4,
        .needs_basis = !ContextPlan::takes_as_they_are(graph.features, graph.dense_features)};
    // Two hops of dense features take as many bytes as those do, and always have room.
    const Index columns =
        plan.needs_basis ? std::min({graph.features, widest_block, left / 3}) : graph.features;
    const Index first_hop = plan.needs_basis ? 0 : 1;
    const Index last_hop = (4 - first_hop) * columns <= left ? 3 : 2;
    for (Index hops = first_hop; columns > 0 && hops <= last_hop; ++hops)
        plan.blocks.push_back({features, columns, hops});
    for (const Index hops : {0, 1}) plan.blocks.push_back({degrees, 1, hops});
    if (codes == 0) return plan;
    plan.blocks.push_back({targets, codes + 1, 1});
    plan.blocks.push_back({targets, codes + 1, 2, mean_of_others});
    if (pagerank_steps > 0) plan.blocks.push_back({targets, codes + 1, pagerank_steps, pagerank});
    return plan;
}

// The blocks of features get the ramps, and one for the node's own.
void use_ramps(const GraphInfo& graph, Index ramps, ContextPlan& plan) {
    constexpr Index most_values_a_block = 100'000'000;
    if (!graph.dense_features) return;
    ramps = std::min(
        ramps, std::min(widest_block, std::max<Index>(64, most_values_a_block / graph.nodes)) /
                   graph.features);
    if (ramps < 2) return;
    if (!std::exchange(plan.needs_basis, true))
        plan.blocks.insert(plan.blocks.begin(), {ContextBlock::Source::features, 0, 0});
    plan.ramps = ramps;
    for (ContextBlock& block : plan.blocks)
        if (block.source == ContextBlock::Source::features) block.columns = ramps * graph.features;
}

}  // namespace

ContextPlan ContextPlan::for_graph(const GraphInfo& graph, const Settings& settings) {
    const bool follows = settings.paths == PathUse::chosen && graph.relations.has_tags();
    if (settings.context_plan == ContextExtent::shape)
        return {.shape = follows && graph.relations.has_direction() ? Shape::by_direction
                                                                    : Shape::plain};
    ContextPlan plan = settings.context_plan == ContextExtent::full
                           ? full_plan(graph)
                           : lean_plan(graph, settings.pagerank_steps);
    plan.precision = settings.precision;
    plan.weights = graph.weighted ? settings.context_weights : EdgeWeights::use;
    use_ramps(graph, settings.ramps, plan);
    if (follows) plan.room_for_paths = std::clamp<Index>(200'000'000 / graph.nodes, 200, 2048);
    return plan;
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
    Index most = 0;
    for (const ContextBlock& block : blocks_of(source)) most = std::max(most, block.hops);
    return most;
}

Index ContextPlan::folded_reach() const {
    return ContextPlan{filtered(blocks, std::mem_fn(&ContextBlock::needs_folds))}.reach(
        ContextBlock::Source::targets);
}

Index ContextPlan::width(ContextBlock::Source source) const {
    const auto block = std::ranges::find(blocks, source, &ContextBlock::source);
    return block == blocks.end() ? 0 : block->columns;
}

Index ContextPlan::columns() const {
    return summed(blocks, &ContextBlock::columns) + shape_columns(shape) + room_for_paths +
           summed(paths, [&](const PathBlock& block) { return width(block); });
}

Index ContextPlan::bytes(Index nodes) const {
    return nodes * packed_row_bytes(columns(), precision);
}

Index ContextPlan::passes(ContextBlock::Source source) const {
    if (width(source) == 0) return 0;
    const ContextPlan direct{filtered(blocks, std::not_fn(&ContextBlock::needs_folds))};
    return direct.reach(source) +
           (source == ContextBlock::Source::targets ? folds * folded_reach() : 0);
}

Index ContextPlan::passes(const PathBlock& block) const {
    const Index hops = std::ssize(block.path);
    if (block.source == ContextBlock::Source::degrees) return 0;
    return block.source == ContextBlock::Source::targets && hops > 1 ? folds * hops : hops;
}

std::vector<std::string> ContextPlan::relations_followed() const {
    std::set<std::string> names;
    for (const PathBlock& block : paths)
        for (const Channel channel : block.path)
            names.insert(relation_names.empty() ? "" : relation_names[channel.relation]);
    return {names.begin(), names.end()};
}

std::vector<std::vector<std::uint8_t>> ContextPlan::tags_along(const std::vector<Channel>& path,
                                                               const Relations& relations) const {
    return mapped(path, [&](Channel channel) {
        if (!relation_names.empty()) {
            const auto found = std::ranges::find(relations.names, relation_names[channel.relation]);
            channel.relation = found == relations.names.end()
                                   ? -1
                                   : static_cast<std::int32_t>(found - relations.names.begin());
            return relations.tags_along(channel);
        }
        std::vector<std::uint8_t> along(relations.tags());
        for (; channel.relation < relations.count(); ++channel.relation)
            std::ranges::transform(along, relations.tags_along(channel), along.begin(),
                                   std::bit_or());
        return along;
    });
}

std::string ContextPlan::describe(const PathBlock& block) const {
    constexpr std::array sources{"features", "the count", "labels"};
    const auto name_of = [&](Channel channel) {
        if (relation_names.empty())
            return std::string(channel.way == Way::in ? "edges in" : "edges out");
        return fmt::format("'{}'{}", relation_names[channel.relation],
                           channel.way == Way::in ? " backwards" : "");
    };
    return fmt::format("{} {} {}", sources[static_cast<int>(block.source)],
                       block.source == ContextBlock::Source::degrees ? "of" : "over",
                       fmt::join(mapped(block.path, name_of), ", then "));
}

}  // namespace ucmf
