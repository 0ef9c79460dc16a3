#include "ucmf/partition/partition.hpp"

#include "support/fixtures.hpp"
#include "ucmf/partition/metis.hpp"
#include "ucmf/partition/quality.hpp"

namespace ucmf::test {
namespace {

TEST_CASE("both methods balance the work, METIS cuts less, and blocks make no difference") {
    const GeneratorSettings settings{.nodes = 800, .edges = 3000, .classes = 4, .homophily = 0.95};
    const Graph block = generate_graph(world(), settings);
    const Graph whole = generate_graph(alone(), settings);
    const Shard shard = shard_of(alone(), whole);
    std::vector<Index> cuts;
    for (const char* method : {"random", "metis"}) {
        const PartitionChoice choice{.method = method, .drops_cut_edges = true};
        const Ownership parts = partition_graph(world(), block, choice, 4, 1);
        CHECK(parts.nodes_of(2) == partition_graph(alone(), whole, choice, 4, 1).nodes_of(2));
        CHECK(imbalance(part_loads(shard, parts)) < 1.06);
        cuts.push_back(edge_cut(part_loads(shard, parts)));
    }
    CHECK(std::abs(cuts[0] - 2250) < 120);
    CHECK(cuts[1] < 450);
}

TEST_CASE("a hashed partition is balanced, and depends on the seed and not on the blocks") {
    const Graph block = generate_graph(world(), {});
    const Graph whole = generate_graph(alone(), {});
    const PartitionChoice at_random{"random"};
    const Ownership parts = partition_graph(world(), block, at_random, 4, 1);
    CHECK(parts.nodes_of(2) == partition_graph(alone(), whole, at_random, 4, 1).nodes_of(2));
    CHECK(parts.nodes_of(2) != partition_graph(alone(), whole, at_random, 4, 2).nodes_of(2));
    const std::vector<PartLoad> loads = part_loads(shard_of(alone(), whole), parts);
    CHECK(imbalance(loads) < 1.03);

    const std::vector<PartLoad> summed =
        summed_part_loads(world(), shard_of(world(), whole), parts);
    for (int part = 0; part < 4; ++part)
        for (const auto field : {&PartLoad::nodes, &PartLoad::edges, &PartLoad::cut_edges,
                                 &PartLoad::remote_nodes, &PartLoad::feature_entries})
            CHECK(summed[part].*field == loads[part].*field);
}

TEST_CASE("auto weighs the time to partition against the time saved") {
    const GraphInfo small{{.nodes = 3000, .edges = 12000}};
    const GraphInfo bare{{.nodes = 1'000'000, .edges = 10'000'000}};
    const auto method = [](const GraphInfo& graph, double pairs) {
        const PartitionChoice choice = choose_partition("auto", graph, 16, pairs, false);
        CHECK(!choice.reason.empty());
        return choice.method;
    };
    CHECK(method(small, 0) == "metis");
    CHECK(method(bare, 2e8) == "parallel");
    CHECK(method(bare, 2e7) == "random");

    const PartitionChoice dropping = choose_partition("auto", bare, 16, 1, true);
    CHECK((dropping.method == "metis" && dropping.drops_cut_edges));
    CHECK(choose_partition("parts.txt", bare, 16, 1, false).method == "parts.txt");
}

TEST_CASE("rows stay where they were read only if that spreads the work and the labels") {
    // The generator's hubs have the lowest ids.
    Graph block = generate_graph(world(), {.nodes = 4000, .edges = 20'000});
    CHECK(in_place_if_even(world(), block, 4).method == "random");

    block.adjacency = {};
    for (Index node = block.first; node < block.first + block.labels.rows(); ++node) {
        block.adjacency.columns.push_back(static_cast<NodeId>(node ^ 1));
        block.adjacency.end_row();
    }
    const PartitionChoice choice = in_place_if_even(world(), block, 4);
    CHECK(choice.method == "consecutive");
    const Ownership parts = partition_graph(world(), block, choice, 4, 1);
    CHECK(parts.nodes_of(2) == consecutive({2000, 3000}));
    CHECK((parts.place(2500).rank == 2 && parts.place(2500).row == 500));

    block.info.splits = 0;
    block.labels =
        block.labels.filtered([&](Index row, Index) { return block.first + row < 2000; });
    CHECK(in_place_if_even(world(), block, 4).method == "random");
}

TEST_CASE("the loads of a path cut in two") {
    const Shard path = shard_of(alone(), graph_of(4, {{0, 1}, {1, 2}, {2, 3}}));
    const Ownership parts({0, 1, 0, 0}, 2);
    const std::vector<PartLoad> loads = part_loads(path, parts);
    CHECK(edge_cut(loads) == 2);
    CHECK(loads[0].remote_nodes == 1);
    CHECK(loads[1].remote_nodes == 2);
    CHECK(imbalance(loads) == doctest::Approx(1.4));
    CHECK(edges_within_parts(path, parts).columns == std::vector<std::int32_t>{3, 2});
}

TEST_CASE("the cases that METIS itself gets wrong") {
    const SparseRows path = graph_of(4, {{0, 1}, {1, 2}, {2, 3}}).adjacency;
    const std::vector<Index> work{2, 3, 3, 2};
    CHECK(metis_parts(path, work, 1) == std::vector<std::int32_t>{0, 0, 0, 0});
    CHECK(metis_parts(path, work, 9) == std::vector<std::int32_t>{0, 1, 2, 3});
    CHECK(std::ranges::count(metis_parts(path, work, 2), 0) == 2);
    const std::vector<Index> huge{Index{3} << 40, Index{1} << 40, Index{1} << 40, Index{1} << 40};
    const std::vector<std::int32_t> parts = metis_parts(path, huge, 2);
    CHECK(std::ranges::count(parts, parts[0]) == 1);
    CHECK(
        contains(error_of([] { check_fits_metis(1000, Index{1} << 31); }), "--partition parallel"));
}

TEST_CASE("partition files") {
    const Scratch scratch;
    const auto read = [&](const char* content) {
        world().any(false);  // Nobody is still reading the last one.
        return read_partition_file(scratch.write("parts", content), 3, 2);
    };
    CHECK(read("\xEF\xBB\xBF"
               "1\r\n 0 \r\n1\r\n\r\n") == std::vector<std::int32_t>{1, 0, 1});
    CHECK(contains(error_of([&] { read("0\n1\n"); }), "2 nodes, but the graph has 3"));
    CHECK(contains(error_of([&] { read("0\n1\n2\n"); }), "3 parts, but there are only 2 ranks"));
    CHECK(contains(error_of([&] { read("0\n-1\n1\n"); }), "line 2"));
}

}  // namespace
}  // namespace ucmf::test
