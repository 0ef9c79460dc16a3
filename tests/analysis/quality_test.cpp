#include "support/fixtures.hpp"
#include "ucmf/analysis/communities.hpp"
#include "ucmf/analysis/graph_statistics.hpp"

namespace ucmf::test {
namespace {

TEST_CASE("two triangles joined by an edge") {
    const Shard shard =
        shard_of(world(), graph_of(7, {{0, 1}, {1, 2}, {0, 2}, {2, 3}, {3, 4}, {4, 5}, {3, 5}}));
    std::vector<std::int32_t> communities = shard.nodes;  // Node 6, isolated, has its own.
    for (std::int32_t& community : communities) community /= 3;
    const CommunityQuality quality = assess_communities(world(), shard, communities, 3);
    CHECK(quality.conductance == doctest::Approx(1.0 / 7));
    CHECK(quality.modularity == doctest::Approx(5.0 / 14));
    CHECK(quality.sizes == std::vector<Index>{3, 3, 1});
}

TEST_CASE("homophily is that of the generator") {
    for (const double homophily : {0.0, 0.8}) {
        const Shard shard = shard_of(world(), generate_graph(alone(), {.homophily = homophily}));
        std::vector<std::int32_t> labels(shard.rows());
        for (Index row = 0; row < shard.rows(); ++row) labels[row] = shard.label(row);
        CHECK(std::abs(adjusted_homophily(world(), shard, labels) - homophily) < 0.03);
    }
}

TEST_CASE("k-means finds separate blobs, and numbers them as one rank does") {
    const Graph graph = graph_of(200, {{0, 1}});
    Matrix points = random_matrix(200, 5, 1);
    for (Index node = 0; node < 200; ++node) points[node][node % 5] += 10;
    const std::vector<std::int32_t> expected =
        kmeans(alone(), shard_of(alone(), graph), points, 5, 3);
    for (Index node = 0; node < 200; ++node) CHECK(expected[node] == expected[node % 5]);
    for (int cluster = 0; cluster < 5; ++cluster)
        CHECK(std::ranges::count(expected, cluster) == 40);
    const Shard shard = shard_of(world(), graph);
    const std::vector<std::int32_t> found = replicate<std::int32_t>(
        world(), shard, kmeans(world(), shard, own_rows(points, shard), 5, 3));
    for (Index node = 0; node < 200; ++node) CHECK(found[node] == expected[node]);
}

}  // namespace
}  // namespace ucmf::test
