#include "support/fixtures.hpp"
#include "ucmf/sampling/label_sampler.hpp"
#include "ucmf/sampling/pair_sampler.hpp"

namespace ucmf::test {
namespace {

// Collective. How often each node is reached from node 0 through node 1 in one more hop.
std::vector<double> second_hops(const Graph& graph, Settings settings) {
    constexpr int walks_taken = 20000;
    settings.walk_length = 2;
    const Shard shard = shard_of(world(), graph);
    std::vector<Walker> walkers;
    for (int ticket = 0; world().is_root() && ticket < walks_taken; ++ticket)
        walkers.push_back({static_cast<std::uint64_t>(ticket), 0, 1, 1, ticket, 0});
    std::vector<NodeId> ends(walkers.size());
    Walks({world(), shard, Split(), settings, 1}).finish(walkers, ends);
    std::vector<double> shares(graph.rows(), 0);
    for (const NodeId end : ends) shares[end] += 1.0 / walks_taken;
    world().broadcast(shares);
    return shares;
}

TEST_CASE("an epoch uses each edge once in each direction") {
    const Shard shard = shard_of(world(), generate_graph(alone(), small_graph));
    const Settings settings{.batch_size = 50};
    EdgeSampler sampler({world(), shard, Split(), settings, 1});
    CHECK(sampler.epoch().steps == 16);
    std::vector<std::uint64_t> seen;
    for (Index step = 16; step < 32; ++step)
        for (const auto& edge : sampler.edges_of(step))
            seen.push_back(pair_counter(edge.source, edge.target));
    std::ranges::sort(seen);
    std::vector<std::uint64_t> expected;
    for (Index row = 0; row < shard.rows(); ++row)
        for (const NodeId other : shard.adjacency.columns_of(row))
            expected.push_back(pair_counter(shard.nodes[row], other));
    CHECK(seen == expected);
}

TEST_CASE("edges are drawn in proportion to their weights") {
    const Shard shard = shard_of(alone(), graph_of(4, {{0, 1}, {2, 3}}, {10, 70}));
    const Settings settings;
    EdgeSampler sampler({alone(), shard, Split(), settings, 1});
    std::array<double, 4> counts{};
    for (Index step = 0; step < 4000; ++step)
        for (const auto& edge : sampler.edges_of(step)) counts[edge.source] += 1.0 / 4000;
    CHECK(counts[0] == doctest::Approx(0.25).epsilon(0.02));
    CHECK(counts[3] == doctest::Approx(1.75).epsilon(0.02));
}

TEST_CASE("negatives follow the degrees of the whole graph") {
    const Shard star = shard_of(world(), graph_of(5, {{1, 0}, {1, 2}, {1, 4}}));
    const NegativeSampler sampler(world(), star, 1);
    std::array<double, 5> shares{};
    for (int draw = 0; draw < 20000; ++draw)
        shares[sampler.draw(Random(1, Purpose::negatives).bits(draw))] += 1.0 / 20000;
    CHECK(shares[1] == doctest::Approx(0.5).epsilon(0.01));
    CHECK(shares[4] == doctest::Approx(1.0 / 6).epsilon(0.01));
    CHECK(shares[3] == 0);
}

TEST_CASE("walks follow weights, and node2vec's p and q") {
    const std::vector<std::pair<NodeId, NodeId>> edges{{0, 1}, {1, 2}, {1, 3}, {0, 2}};
    const std::vector<double> weighted = second_hops(graph_of(4, edges, {1, 2, 5, 1}), {});
    CHECK(weighted[2] == doctest::Approx(2.0 / 8).epsilon(0.01));
    CHECK(weighted[3] == doctest::Approx(5.0 / 8).epsilon(0.01));
    const std::vector<double> biased =
        second_hops(graph_of(4, edges), {.walk_p = 2, .walk_q = 0.25});
    CHECK(biased[0] == doctest::Approx(0.5 / 5.5).epsilon(0.01));
    CHECK(biased[2] == doctest::Approx(1 / 5.5).epsilon(0.01));
    CHECK(biased[3] == doctest::Approx(4 / 5.5).epsilon(0.01));
}

TEST_CASE(
    "label batches cover the training nodes once an epoch, and their weights sum to 1 a step") {
    const Graph graph = generate_graph(alone(), small_graph);
    const Shard shard = shard_of(world(), graph);
    const Split split = draw_split(world(), shard, {}, 1);
    for (const LabelOrder order : {LabelOrder::shuffled, LabelOrder::dealt}) {
        const Settings settings{.label_batch_size = 5, .label_order = order};
        LabelSampler sampler({world(), shard, split, settings, 1});
        std::vector<NodeId> seen;
        double weight = 0;
        for (Index step = 3; step < 6; ++step) {
            const LabelBatch& mine = sampler.draw(step);
            for (const float each : mine.weights) weight += each;
            const std::vector<NodeId> batch = world().join<NodeId>(mine.nodes);
            if (order == LabelOrder::shuffled) CHECK(batch.size() == 4);
            seen.insert(seen.end(), batch.begin(), batch.end());
        }
        CHECK(world().sum(weight) == doctest::Approx(3));
        std::ranges::sort(seen);
        CHECK(seen == draw_split(alone(), shard_of(alone(), graph), {}, 1).rows_with(Role::train));
    }
}

TEST_CASE("a hub beyond 16 bits of degree is drawn as often as it should be") {
    constexpr NodeId leaves = 100'000;
    std::vector<std::pair<NodeId, NodeId>> edges;
    for (NodeId leaf = 0; leaf <= leaves; ++leaf)
        if (leaf != 11) edges.emplace_back(11, leaf);
    const NegativeSampler sampler(world(), shard_of(world(), graph_of(leaves + 1, edges)), 1);
    // Of 200,000 equal steps, the first 11 are for leaves and the next 100,000 for the hub.
    const std::uint64_t step = ~std::uint64_t{0} / leaves / 2;
    const auto drawn_at = [&](std::uint64_t place) {
        return sampler.draw(place * step + step / 2);
    };
    CHECK(drawn_at(10) == 10);
    CHECK(drawn_at(11) == 11);
    CHECK(drawn_at(leaves + 10) == 11);
    CHECK(drawn_at(leaves + 11) == 12);
    CHECK(drawn_at(2 * leaves - 1) == leaves);
}

TEST_CASE("a large graph's split has the sizes asked for, on any rank count") {
    const Graph graph =
        generate_graph(alone(), {.nodes = 140'000, .edges = 1000, .features = 0, .classes = 3});
    const Shard whole = shard_of(alone(), graph);
    const Shard shard = shard_of(world(), graph);
    const Split usual = draw_split(world(), shard, {.scales = true}, 1);
    CHECK(usual.training_count == 14'000);
    CHECK(usual.validation_count == 28'000);
    CHECK(usual.test_count == 98'000);
    const Split expected = draw_split(alone(), whole, {.scales = true}, 1);
    CHECK(std::ranges::equal(usual.roles, shard.nodes, {}, {},
                             [&](NodeId node) { return expected.roles[node]; }));
    CHECK(expected.roles != draw_split(alone(), whole, {.scales = true}, 2).roles);

    const Split even = draw_split(world(), shard, {.train_per_class = 20, .scales = true}, 1);
    CHECK(even.training_by_class == std::vector<Index>{20, 20, 20});
    const SplitRule sparing{.ratio = {1e-9, 1, 1}, .trains_every_class = true, .scales = true};
    CHECK(draw_split(world(), shard, sparing, 1).training_by_class == std::vector<Index>{1, 1, 1});
}

}  // namespace
}  // namespace ucmf::test
