#include "support/fixtures.hpp"
#include "ucmf/partition/parallel/steps.hpp"
#include "ucmf/partition/partition.hpp"
#include "ucmf/partition/quality.hpp"

namespace ucmf::test {
namespace {

using Edges = std::vector<std::pair<NodeId, NodeId>>;

// As after reading a text file.
Graph all_on_root(const Graph& whole) {
    if (world().is_root()) return whole;
    return {.info = whole.info, .first = whole.info.nodes};
}

std::vector<PartLoad> loads_under(const char* method, const Graph& whole, int parts) {
    return part_loads(shard_of(alone(), whole), partition_graph(world(), all_on_root(whole),
                                                                PartitionChoice{method}, parts, 1));
}

Graph grid(NodeId side) {
    Edges edges;
    for (NodeId node = 0; node < side * side; ++node) {
        if (node % side > 0) edges.emplace_back(node - 1, node);
        if (node >= side) edges.emplace_back(node - side, node);
    }
    return graph_of(Index{side} * side, edges);
}

multilevel::Level level_of(const Graph& block) {
    return multilevel::finest_level(world(), block.adjacency, unweighted_work(block.adjacency));
}

TEST_CASE("the parallel partition rivals METIS's, and neither ranks nor blocks change it") {
    const GeneratorSettings settings{
        .nodes = 9000, .edges = 30000, .features = 0, .classes = 5, .homophily = 0.9};
    const Graph whole = generate_graph(alone(), settings);
    const PartitionChoice parallel{"parallel"};
    const Ownership expected = partition_graph(alone(), whole, parallel, 5, 1);
    for (const Graph& block : {generate_graph(world(), settings), all_on_root(whole)}) {
        const Ownership parts = partition_graph(world(), block, parallel, 5, 1);
        for (int part = 0; part < 5; ++part) CHECK(parts.nodes_of(part) == expected.nodes_of(part));
    }
    const std::vector<PartLoad> loads = part_loads(shard_of(alone(), whole), expected);
    CHECK(imbalance(loads) < 1.021);
    CHECK(edge_cut(loads) < 1.3 * edge_cut(loads_under("metis", whole, 5)));
}

TEST_CASE("a grid is cut into quarters along short borders") {
    const std::vector<PartLoad> loads = loads_under("parallel", grid(90), 4);
    CHECK(imbalance(loads) < 1.021);
    CHECK(edge_cut(loads) < 2 * 180);  // A cross cuts 180, and a random partition 12,000.
}

TEST_CASE("contraction keeps the work and the edges between clusters, within the limit") {
    const multilevel::Level fine = level_of(all_on_root(grid(30)));
    CHECK(std::abs(fine.rows() - 900 / world().size()) < 20);
    const multilevel::Contraction next =
        contract(fine, find_clusters(fine, 40, Random(0, Purpose::partition)));
    CHECK(next.coarse.blocks().nodes() < 450);
    CHECK(next.coarse.total_work() == fine.total_work());

    std::vector<NodeId> clusters = next.coarse_nodes;
    fine.share(clusters);
    Index unaccounted = 0;
    for (NodeId row = 0; row < fine.rows(); ++row)
        fine.for_neighbours(
            row, [&](NodeId other, int) { unaccounted += clusters[row] != clusters[other]; });
    for (NodeId row = 0; row < next.coarse.rows(); ++row) {
        CHECK(next.coarse.work(row) <= 40);
        next.coarse.for_neighbours(row, [&](NodeId, int strength) { unaccounted -= strength; });
    }
    CHECK(world().sum(unaccounted) == 0);
}

TEST_CASE("a star and nodes without edges shrink too, and are balanced") {
    Edges spokes;
    for (NodeId leaf = 1; leaf < 3000; ++leaf) spokes.emplace_back(0, leaf);
    const Graph star = graph_of(9000, spokes);
    const multilevel::Level level = level_of(all_on_root(star));
    const std::vector<NodeId> clusters = find_clusters(level, 100, Random(0, Purpose::partition));
    CHECK(contract(level, clusters).coarse.blocks().nodes() < 200);
    CHECK(imbalance(loads_under("parallel", star, 3)) < 1.021);
    // The hub alone is a fifth of the work.
    const std::vector<double> work = part_work(loads_under("parallel", star, 10));
    CHECK(std::ranges::max(work) == 3000);
}

TEST_CASE("refinement empties an overloaded part into parts that it does not touch") {
    const multilevel::Level level = level_of(all_on_root(grid(20)));
    std::vector<std::int32_t> owners(level.rows(), 0);
    const Index limit = level.total_work() * 35 / 100;
    refine(level, owners, 3, limit, Random(0, Purpose::partition));
    std::vector<Index> work(3, 0);
    for (NodeId row = 0; row < level.rows(); ++row) work[owners[row]] += level.work(row);
    world().reduce_each(std::span(work));
    CHECK(std::ranges::max(work) <= limit);
}

TEST_CASE("METIS is sent the strongest edges of a level that has too many") {
    // Two cliques of strong edges, the odd and the even nodes, and weak edges between all others.
    constexpr NodeId nodes = 40;
    const multilevel::Blocks blocks(world(), std::vector<Index>(world().is_root() ? nodes : 0, 1));
    const Range mine = blocks.of(world().rank());
    multilevel::Rows rows;
    for (Index node = mine.first; node < mine.last; ++node) {
        for (NodeId other = 0; other < nodes; ++other) {
            if (other == node) continue;
            rows.neighbours.push_back(other);
            rows.strengths.push_back(other % 2 == node % 2 ? 3 : 1);
        }
        rows.offsets.push_back(std::ssize(rows.neighbours));
        rows.work.push_back(1);
    }
    const multilevel::Level level(world(), blocks, rows);
    const auto owners =
        world().join<std::int32_t>(first_parts(level, 2, 500, Random(0, Purpose::partition)));
    for (NodeId node = 1; node < nodes; ++node) CHECK(owners[node] != owners[node - 1]);
}

TEST_CASE("fewer nodes than parts or ranks") {
    const std::vector<PartLoad> loads = loads_under("parallel", graph_of(2, {{0, 1}}), 5);
    CHECK(std::ranges::count(loads, 1, &PartLoad::nodes) == 2);
}

TEST_CASE("every method balances the pairs that weighted edges give") {
    constexpr NodeId ring = 3000;
    Edges edges;
    std::vector<float> weights;
    for (NodeId node = 0; node < 2 * ring; ++node) {
        for (const NodeId step : {1, 2, 3}) {
            edges.emplace_back(node, node / ring * ring + (node + step) % ring);
            weights.push_back(node < ring ? 20 : 1);
        }
    }
    const Graph rings = graph_of(Index{2} * ring, edges, weights);
    for (const char* method : {"metis", "parallel", "random"}) {
        const std::vector<PartLoad> loads = loads_under(method, rings, 2);
        CHECK(imbalance(loads) < 1.021);
        CHECK(loads[0].edge_weight == doctest::Approx(loads[1].edge_weight).epsilon(0.2));
    }
    // Where cut edges are dropped, each ring is a part: (1 + 6 × 20 / 10.5) / 7 of the mean.
    const Ownership by_degree =
        partition_graph(world(), all_on_root(rings),
                        PartitionChoice{.method = "metis", .drops_cut_edges = true}, 2, 1);
    CHECK(imbalance(part_loads(shard_of(alone(), rings), by_degree)) ==
          doctest::Approx(1.7755).epsilon(0.01));
}

}  // namespace
}  // namespace ucmf::test
