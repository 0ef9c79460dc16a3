#include "support/fixtures.hpp"
#include "ucmf/links/baselines.hpp"
#include "ucmf/links/trial.hpp"
#include "ucmf/links/two_hops.hpp"

namespace ucmf::test {
namespace {

TEST_CASE("a shortlist keeps the best of many, and of equals the lowest nodes") {
    links::Shortlist best(3);
    for (NodeId node = 999; node >= 0; --node)
        best.offer(node, static_cast<float>(node % 100 - 120));
    SparseRows lists;
    best.move_to(lists, links::Shortlist::Order::best_first);
    CHECK(lists.columns == std::vector<NodeId>{99, 199, 299});
    CHECK(lists.values == std::vector<float>(3, -21));
}

TEST_CASE("resource allocation sums the inverse degrees of common neighbours") {
    const Shard shard = shard_of(world(), graph_of(6, {{0, 1}, {0, 2}, {1, 3}, {2, 3}, {2, 4}}));
    const links::Network network(world(), shard, shard.adjacency);
    const SparseRows lists =
        links::baseline_for(network)->likeliest(network, consecutive({0, shard.rows()}), 2);
    for (Index row = 0; row < shard.rows(); ++row) {
        const auto found = lists.columns_of(row);
        if (shard.nodes[row] == 0) {
            CHECK(std::ranges::equal(found, std::array{3, 4}));
            CHECK(lists.values_of(row)[0] == doctest::Approx(1.0 / 2 + 1.0 / 3));
        }
        if (shard.nodes[row] == 5) CHECK(found[0] == 2);  // Without edges, it gets the popular.
    }
}

TEST_CASE("a leaf reaches only a sample of its hub's other leaves") {
    constexpr Index leaves = 20'000;
    const Shard shard =
        shard_of(world(), graph_of(leaves + 1, tabulate(leaves, [](Index leaf) {
                                       return std::pair<NodeId, NodeId>(0, leaf + 1);
                                   })));
    const links::Network network(world(), shard, shard.adjacency);
    links::TwoHops hops(network);
    Index reached = 0;
    hops.from(1).for_each([&](const auto&) { ++reached; });
    CHECK(reached == hops.lists().room());
    CHECK(reached <= 1024);
}

TEST_CASE("a slice takes both directions of its edges out, and shares none with another") {
    const Shard shard = shard_of(world(), generate_graph(alone(), small_graph));
    const links::Slice first(world(), shard, 0, 1);
    const links::Slice second(world(), shard, 1, 1);
    CHECK(first.size() > 0);
    CHECK(world().sum(first.pairs().entries()) == first.size());
    CHECK(world().sum(first.rest().edges.entries()) == 2 * (shard.info.edges - first.size()));
    for (Index row = 0; row < shard.rows(); ++row) {
        for (const NodeId other : first.edges().columns_of(row)) {
            CHECK(first.rest().is_open(row, other));
            CHECK(!second.rest().is_open(row, other));
        }
    }
}

}  // namespace
}  // namespace ucmf::test
