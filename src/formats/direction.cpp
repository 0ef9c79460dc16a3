#include "ucmf/formats/direction.hpp"

#include "ucmf/core/error.hpp"
#include "ucmf/formats/remembered.hpp"

namespace ucmf::formats {
namespace {

// What is counted for each relation.
enum Count { listed_both_ways, listed_one_way, rising_by_node, rising_by_id, counts_a_relation };

// A few edges that were added by hand should not change the verdict.
bool is_nearly_none_or_all(Index part, Index whole) {
    return 100 * std::min(part, whole - part) <= whole;
}

void set_direction(std::vector<std::uint8_t> directed, Graph& graph) {
    Relations& relations = graph.info.relations;
    relations.directed = std::move(directed);
    if (relations.count() > 1 || relations.has_direction()) return;
    relations = {};
    graph.adjacency.tags = std::vector<EdgeTag>();
}

// Collective with `ranks`. If no id is in both columns of a list with many cycles, as with users u1
// and items i1, that is no chance, and the columns are two sides.
void find_sides(Graph& graph, const Communicator* ranks) {
    constexpr Index fewest_edges = 100;
    if (!graph.info.kind_names.empty() || graph.info.relations.count() > 1) return;
    const SparseRows& edges = graph.adjacency;
    std::array<Index, 3> counts{};
    auto& [mixed, linked, entries] = counts;
    std::vector<std::uint16_t> sides(edges.rows(), 0);
    for (Index row = 0; row < edges.rows() && mixed == 0; ++row) {
        const auto tags = std::span(edges.tags).subspan(edges.offsets[row], edges.length(row));
        if (tags.empty()) continue;
        sides[row] = tags[0];
        mixed += channel_of(tags[0]).way == Way::both ||
                 std::ranges::count(tags, tags[0]) < std::ssize(tags);
        ++linked;
        entries += std::ssize(tags);
    }
    if (ranks != nullptr) ranks->reduce_each<Index>(counts);
    if (mixed > 0 || entries / 2 < linked + fewest_edges) return;
    graph.info.kind_names = {"left", "right"};
    graph.kinds = std::move(sides);
}

std::vector<Index> count_listings(const Graph& graph, std::span<const NodeId> places) {
    const Relations& relations = graph.info.relations;
    const SparseRows& edges = graph.adjacency;
    const auto for_each_entry = [&](auto visit) {
        for (Index row = 0; row < edges.rows(); ++row)
            for (Index at = edges.offsets[row]; at < edges.offsets[row + 1]; ++at)
                visit(graph.first + row, edges.columns[at], edges.tags[at]);
    };
    const auto add = [places](Index node, NodeId other, Way way, Index* count) {
        const Index leaves = way == Way::out;
        count[listed_both_ways] += way == Way::both;
        count[listed_one_way] += leaves;
        count[rising_by_node] += leaves & Index{node < other};
        if (!places.empty()) count[rising_by_id] += leaves & Index{places[node] < places[other]};
    };
    if (relations.count() == 1) {
        std::array<Index, counts_a_relation> in_registers{};
        for_each_entry([&](Index node, NodeId other, EdgeTag tag) {
            add(node, other, channel_of(tag).way, in_registers.data());
        });
        return {in_registers.begin(), in_registers.end()};
    }
    std::vector<Index> counts(relations.count() * counts_a_relation, 0);
    for_each_entry([&](Index node, NodeId other, EdgeTag tag) {
        relations.for_each_in(tag, [&](Channel listed) {
            add(node, other, listed.way, &counts[Index{listed.relation} * counts_a_relation]);
        });
    });
    return counts;
}

}  // namespace

std::vector<NodeId> natural_places(const NodeNames& names) {
    const auto comes_before = [&](NodeId a, NodeId b) {
        if (names.texts.empty()) return names.numbers[a] < names.numbers[b];
        const std::string& first = names.texts[a];
        const std::string& second = names.texts[b];
        return first.size() != second.size() ? first.size() < second.size() : first < second;
    };
    std::vector<NodeId> order = consecutive({0, names.size()});
    if (std::ranges::is_sorted(order, comes_before)) return {};
    std::ranges::stable_sort(order, comes_before);
    std::vector<NodeId> places(order.size());
    for (NodeId place = 0; place < std::ssize(order); ++place) places[order[place]] = place;
    return places;
}

void settle_direction(std::string_view flag, std::span<const NodeId> places, Graph& graph,
                      const Communicator* ranks) {
    const Relations& relations = graph.info.relations;
    find_sides(graph, ranks);
    if (flag == "keep" || flag == "ignore")
        return set_direction(std::vector<std::uint8_t>(relations.count(), flag == "keep"), graph);
    std::vector<Index> counts = count_listings(graph, places);
    if (ranks != nullptr) ranks->reduce_each<Index>(counts);
    const auto is_directed = [&](Index relation) -> std::uint8_t {
        const Index* count = &counts[relation * counts_a_relation];
        const Index one_way = count[listed_one_way];
        return 200 * one_way > count[listed_both_ways] &&
               !is_nearly_none_or_all(count[rising_by_node], one_way) &&
               (places.empty() || !is_nearly_none_or_all(count[rising_by_id], one_way));
    };
    set_direction(tabulate(relations.count(), is_directed), graph);
}

void take_sides_from_ids(Graph& block) {
    if (!block.info.kind_names.empty() || !Remembered::from_text(block.info.reading).sides) return;
    block.info.kind_names = {"left", "right"};
    block.kinds = mapped(block.names.texts, [](const std::string& id) -> std::uint16_t {
        return id.starts_with("right:");
    });
}

void restate_direction(const InputOptions& options, Graph& block) {
    if (options.direction == "keep" && !block.info.relations.has_tags())
        throw InputError(
            "{}: it was stored without a direction; convert the graph again with --direction keep",
            options.input);
    if (options.direction == "keep" || options.direction == "ignore")
        set_direction(
            std::vector<std::uint8_t>(block.info.relations.count(), options.direction == "keep"),
            block);
}

}  // namespace ucmf::formats
