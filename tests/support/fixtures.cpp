#include "support/fixtures.hpp"

#include <cmath>
#include <map>

#include "ucmf/kernels/rows.hpp"
#include "ucmf/model/initialise.hpp"

namespace ucmf::test {

Matrix random_matrix(Index rows, Index columns, std::uint64_t seed) {
    Matrix matrix(rows, columns);
    for (Index row = 0; row < rows; ++row)
        fill_uniform(matrix.row(row), 1, Random(seed, Purpose::generator), row);
    return matrix;
}

// Padding is compared too, so a kernel that dirties it fails. NaN makes the result NaN.
double largest_difference(ConstView a, ConstView b) {
    if (a.rows != b.rows || a.columns != b.columns) return NAN;
    double largest = 0;
    for (std::size_t at = 0; at < a.storage().size(); ++at) {
        const double difference = std::abs(a.data[at] - b.data[at]);
        if (std::isnan(difference)) return NAN;
        largest = std::max(largest, difference);
    }
    return largest;
}

Graph graph_of(Index nodes, const std::vector<std::pair<NodeId, NodeId>>& edges,
               const std::vector<float>& weights) {
    std::vector<std::map<NodeId, float>> neighbours(nodes);
    for (std::size_t at = 0; at < edges.size(); ++at) {
        const auto [from, to] = edges[at];
        neighbours[from][to] = neighbours[to][from] = weights.empty() ? 1 : weights[at];
    }
    Graph graph;
    for (const auto& row : neighbours) {
        for (const auto& [neighbour, weight] : row) {
            graph.adjacency.columns.push_back(neighbour);
            if (!weights.empty()) graph.adjacency.values.push_back(weight);
        }
        graph.adjacency.end_row();
    }
    graph.features = graph.labels = SparseRows::empty(nodes);
    graph.names = NodeNames::counting({0, nodes});
    graph.info = {
        {.nodes = nodes, .edges = graph.adjacency.entries() / 2, .weighted = !weights.empty()}};
    return graph;
}

Shard shard_of(const Communicator& comm, Graph whole, const OwnerOf& owner_of) {
    std::vector<std::int32_t> owners(whole.info.nodes);
    for (NodeId node = 0; node < whole.info.nodes; ++node)
        owners[node] = owner_of(node, comm.size());
    Graph empty_block{.info = whole.info, .first = whole.info.nodes};
    if (whole.info.dense_features) empty_block.features.make_dense(whole.info.features);
    return distribute(comm, std::move(comm.is_root() ? whole : empty_block), {owners, comm.size()});
}

Matrix own_rows(ConstView whole, const Shard& shard) {
    Matrix rows(shard.rows(), whole.columns);
    kernels::gather_rows(whole, shard.nodes, rows);
    return rows;
}

}  // namespace ucmf::test
