#include "ucmf/analysis/graph_statistics.hpp"

#include "ucmf/core/checksum.hpp"

namespace ucmf {
namespace {

GraphStatistics::Spread spread_of(const std::vector<float>& values) {
    if (values.empty()) return {};
    const auto [least, most] = std::ranges::minmax(values);
    return {least, most};
}

void measure_degrees(const SparseRows& adjacency, GraphStatistics& statistics) {
    std::vector<Index> degrees = adjacency.lengths();
    if (degrees.empty()) return;
    const auto middle = degrees.begin() + std::ssize(degrees) / 2;
    std::ranges::nth_element(degrees, middle);
    statistics.median_degree = *middle;
    statistics.least_degree = std::ranges::min(degrees);
    statistics.most_degree = std::ranges::max(degrees);
    statistics.isolated = std::ranges::count(degrees, 0);
}

// Union-find reads the adjacency in order, where a search would jump about in it.
void measure_components(const SparseRows& adjacency, GraphStatistics& statistics) {
    std::vector<NodeId> parents = consecutive({0, adjacency.rows()});
    const auto root_of = [&](NodeId node) {
        while (parents[node] != parents[parents[node]])
            node = parents[node] = parents[parents[node]];
        return parents[node];
    };
    for (NodeId node = 0; node < adjacency.rows(); ++node) {
        NodeId root = node;
        for (const NodeId neighbour : adjacency.columns_of(node)) {
            if (neighbour > node) break;
            const NodeId other = root_of(neighbour);
            if (other == root) continue;
            parents[std::max(root, other)] = std::min(root, other);
            root = std::min(root, other);
        }
    }
    std::vector<NodeId> sizes(adjacency.rows());
    for (NodeId node = 0; node < adjacency.rows(); ++node) {
        const Index size = ++sizes[root_of(node)];
        statistics.components += size == 1;
        statistics.largest_component = std::max(statistics.largest_component, size);
    }
}

std::optional<double> measure_homophily(const Graph& graph) {
    Index compared = 0;
    Index alike = 0;
    for (Index node = 0; node < graph.rows(); ++node) {
        const auto own = graph.labels.columns_of(node);
        if (own.empty()) continue;
        for (const NodeId neighbour : graph.adjacency.columns_of(node)) {
            const auto other = graph.labels.columns_of(neighbour);
            compared += !other.empty();
            alike += std::ranges::find_first_of(own, other) != own.end();
        }
    }
    if (compared == 0) return {};
    return static_cast<double>(alike) / static_cast<double>(compared);
}

std::vector<Index> count_relations(const Graph& graph) {
    const Relations& relations = graph.info.relations;
    std::vector<Index> sizes(relations.names.size());
    if (sizes.empty()) return sizes;
    for (const EdgeTag tag : graph.adjacency.tags)
        relations.for_each_in(tag, [&](Channel listed) { ++sizes[listed.relation]; });
    for (Index& size : sizes) size /= 2;
    return sizes;
}

std::uint64_t checksum_of_matrix(std::uint64_t state, const SparseRows& matrix) {
    return checksum_of(checksum_of(checksum_of(state, matrix.offsets), matrix.columns),
                       matrix.values);
}

std::uint64_t checksum_of_texts(std::uint64_t state, const std::vector<std::string>& texts) {
    for (const std::string& text : texts) state = checksum_of(state, text);
    return state;
}

}  // namespace

GraphStatistics measure_graph(const Graph& graph) {
    GraphStatistics statistics;
    measure_degrees(graph.adjacency, statistics);
    measure_components(graph.adjacency, statistics);
    statistics.weights = spread_of(graph.adjacency.values);
    statistics.feature_values = spread_of(graph.features.arrays().values);
    statistics.numbers = spread_of(graph.labels.values);
    statistics.relation_sizes = count_relations(graph);
    statistics.kind_sizes.resize(graph.info.kind_names.size());
    for (const Index kind : graph.kinds) ++statistics.kind_sizes[kind];
    if (!graph.info.has_numbers()) statistics.homophily = measure_homophily(graph);
    statistics.class_sizes.resize(graph.info.classes());
    for (const std::int32_t label : graph.labels.columns) ++statistics.class_sizes[label];
    const Index splits = graph.info.splits;
    statistics.split_sizes.resize(splits);
    for (Index node = 0; node < graph.rows(); ++node) {
        statistics.with_features += graph.features.length(node) > 0;
        statistics.labelled += graph.labels.length(node) > 0;
        for (Index split = 0; split < splits; ++split)
            ++statistics.split_sizes[split][static_cast<int>(graph.roles[node * splits + split])];
    }
    return statistics;
}

GraphChecksums checksums_of(const Graph& graph) {
    return {
        .ids = checksum_of_texts(checksum_of(0, graph.names.numbers), graph.names.texts),
        .edges = checksum_of_matrix(0, graph.adjacency),
        .features = checksum_of_matrix(graph.info.features, graph.features.arrays()),
        .labels = checksum_of_texts(checksum_of_matrix(0, graph.labels), graph.info.class_names),
        .splits = checksum_of(graph.info.splits, graph.roles)};
}

double adjusted_homophily(const Communicator& comm, const Shard& shard,
                          std::span<const std::int32_t> known_labels) {
    constexpr double fewest_ends = 20;
    const std::vector<std::int32_t> labels = replicate(comm, shard, known_labels);
    std::vector<double> ends_by_class(std::max<Index>(2, shard.info.classes()), 0.0);
    double agreeing = 0;
    for (Index row = 0; row < shard.rows(); ++row) {
        if (known_labels[row] < 0) continue;
        for (const NodeId neighbour : shard.usable_edges().columns_of(row)) {
            ends_by_class[known_labels[row]] += labels[neighbour] >= 0;
            agreeing += labels[neighbour] == known_labels[row];
        }
    }
    comm.reduce_each(std::span(ends_by_class));
    agreeing = comm.sum(agreeing);

    const auto ends = summed<double>(ends_by_class);
    double by_chance = 0;
    for (const double count : ends_by_class) by_chance += (count / ends) * (count / ends);
    if (ends < fewest_ends || by_chance == 1) return std::numeric_limits<double>::quiet_NaN();
    return (agreeing / ends - by_chance) / (1 - by_chance);
}

}  // namespace ucmf
