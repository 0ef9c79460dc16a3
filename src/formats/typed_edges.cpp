// Where relations come from besides a column of their own: the signs of weights, and the kinds of
// the ends.
#include "ucmf/formats/assemble.hpp"

namespace ucmf::formats {
namespace {

// Gives each edge the relation `name_of(key_of(edge))`.
void rename_relations(GraphParts& parts, auto key_of, auto name_of) {
    EdgeList& edges = parts.edges;
    NameCodes names;
    std::unordered_map<Index, std::uint16_t> codes;
    edges.relations = tabulate(edges.size(), [&](Index edge) {
        const auto [found, is_new] = codes.try_emplace(key_of(edge));
        if (is_new) found->second = names.code(name_of(found->first), "relations");
        return found->second;
    });
    parts.relations = std::move(names);
}

}  // namespace

void split_by_sign(GraphParts& parts, const std::string& path, ReadReport& report) {
    EdgeList& edges = parts.edges;
    const Index negative =
        std::ranges::count_if(edges.weights, [](float weight) { return weight < 0; });
    if (negative == 0) return;
    const std::vector<std::string> names = parts.relations.finish(edges.relations);
    rename_relations(
        parts,
        [&](Index edge) {
            return (names.empty() ? 0 : 2 * edges.relations[edge]) + Index{edges.weights[edge] < 0};
        },
        [&](Index key) {
            if (names.empty()) return std::string(key == 0 ? "positive" : "negative");
            return names[key / 2] + (key % 2 == 0 ? "" : " (negative)");
        });
    for (float& weight : edges.weights) weight = std::abs(weight);
    report.note(
        "{}: took edges with a negative weight ({} of them) for a relation of their own, and the "
        "size for the weight; --ignore-weights treats all alike",
        path, negative);
}

void relate_by_kinds(GraphParts& parts, const Graph& graph) {
    const std::vector<std::string>& kinds = graph.info.kind_names;
    const Index count = std::ssize(kinds);
    const std::vector<Index>& ends = parts.edges.ends;
    if (parts.relations.size() > 1 || count < 2 || count * count > Relations::most) return;
    rename_relations(
        parts,
        [&](Index edge) {
            const auto [low, high] =
                std::minmax(graph.kinds[ends[2 * edge]], graph.kinds[ends[2 * edge + 1]]);
            return low * count + high;
        },
        [&](Index key) { return kinds[key / count] + "-" + kinds[key % count]; });
}

}  // namespace ucmf::formats
