#include <cmath>

#include "support/fixtures.hpp"
#include "ucmf/graph/blocks.hpp"
#include "ucmf/graph/feature_scaling.hpp"
#include "ucmf/graph/split.hpp"

namespace ucmf::test {
namespace {

Shard with_features(const std::vector<std::vector<float>>& rows) {
    Graph graph = graph_of(std::ssize(rows), {{0, 1}});
    graph.info.features = std::ssize(rows.front());
    graph.features = {};
    for (const std::vector<float>& row : rows) {
        for (int column = 0; column < std::ssize(row); ++column) {
            if (row[column] == 0) continue;
            graph.features.arrays().columns.push_back(column);
            graph.features.arrays().values.push_back(row[column]);
        }
        graph.features.arrays().end_row();
    }
    return shard_of(alone(), std::move(graph));
}

TEST_CASE("generated graphs are simple and symmetric, with exactly the edges asked for") {
    for (const GeneratorSettings& settings :
         {small_graph, GeneratorSettings{12, 66, 0, 5}, GeneratorSettings{50, 3, 1, 50}}) {
        const SparseRows adjacency = generate_graph(alone(), settings).adjacency;
        CHECK(adjacency.entries() == 2 * settings.edges);
        for (NodeId node = 0; node < settings.nodes; ++node) {
            const auto row = adjacency.columns_of(node);
            CHECK(std::ranges::adjacent_find(row, std::greater_equal()) == row.end());
            for (const NodeId other : row)
                CHECK((other != node &&
                       std::ranges::binary_search(adjacency.columns_of(other), node)));
        }
    }
    CHECK(contains(error_of([] { generate_graph(alone(), {12, 67}); }), "room for 66"));
}

TEST_CASE("ownership finds each node, with an empty rank among the others") {
    const std::vector<std::int32_t> owners{4, 0, 2, 4, 0, 3};
    const Ownership ownership(owners, 6);
    for (NodeId node = 0; node < 6; ++node) {
        CHECK(ownership.owner(node) == owners[node]);
        CHECK(ownership.nodes_of(owners[node])[ownership.place(node).row] == node);
    }
}

TEST_CASE("drawn splits have the sizes asked for") {
    const Shard shard = shard_of(alone(), generate_graph(alone(), small_graph));
    const Split usual = draw_split(alone(), shard, {}, 1);
    CHECK(usual.training_count == 12);
    CHECK(usual.validation_count == 24);
    CHECK(usual.test_count == 84);
    CHECK(usual.roles != draw_split(alone(), shard, {}, 2).roles);

    const Split even = draw_split(alone(), shard, {.train_per_class = 10}, 1);
    for (int label = 0; label < 3; ++label)
        CHECK(std::ranges::count_if(even.rows_with(Role::train),
                                    [&](NodeId node) { return shard.label(node) == label; }) == 10);
    CHECK(even.validation_count == 20);
    CHECK(parse_split_ratio("0.6,0.2,0.2") == std::array{0.6, 0.2, 0.2});
    for (const char* text : {"1/2", "1/2/3/4", "0/1/1", "a/b/c"})
        CHECK(contains(error_of([&] { parse_split_ratio(text); }), "--split-ratio"));
}

TEST_CASE("the scaling suits the features") {
    const auto scaled = [](const std::vector<std::vector<float>>& rows, Scaling expected) {
        Shard shard = with_features(rows);
        const FeatureScaling scaling = fit_scaling(alone(), shard, Scaling::automatic);
        CHECK(scaling.kind == expected);
        scaling.apply(shard);
        return shard.features.arrays().values;
    };
    CHECK(scaled({{1, 3, 0, 0}, {0, 0, 2, 0}, {0, 0, 0, 2}}, Scaling::row_sum) ==
          std::vector<float>{0.25, 0.75, 1, 1});
    CHECK(scaled({{-4, 0, 0}, {0, 2, 0}, {2, 0, 0}}, Scaling::max_abs) ==
          std::vector<float>{-1, 1, 0.5});
    // A year beside a score, and two constant columns.
    CHECK(scaled({{2000, 0.5, 7, 1}, {2020, -0.5, 7, 1}}, Scaling::standard) ==
          std::vector<float>{-0.5, 0.5, 0, 0, 0.5, -0.5, 0, 0});
}

TEST_CASE("dense features keep their values, their empty rows and their fingerprint") {
    Graph graph = graph_of(3, {{0, 1}});
    graph.info.features = 3;
    const SparseRows sparse{{0, 2, 2, 5}, {0, 2, 0, 1, 2}, {1, 2, 3, 4, 5}};
    graph.features = sparse;
    const std::uint64_t before = fingerprint(alone(), graph);
    choose_form_of_features(alone(), graph);
    CHECK(graph.features.is_dense());
    CHECK(graph.features.arrays().values == std::vector<float>{1, 0, 2, 3, 4, 5});
    CHECK(graph.features.columns_of(1).empty());
    CHECK(std::ranges::equal(graph.features.columns_of(2), std::array{0, 1, 2}));
    CHECK(fingerprint(alone(), graph) == before);
    CHECK(graph.sparse_features().columns == sparse.columns);
    CHECK(graph.sparse_features().values == sparse.values);

    graph.info.features = 4;
    choose_form_of_features(alone(), graph);
    CHECK(!graph.features.is_dense());
}

TEST_CASE("a value that is not finite is found at any place") {
    for (std::size_t at = 0; at < 5; ++at) {
        std::vector<float> values{0, -1, 3e38F, -3e38F, 1e-40F};
        CHECK(all_finite(values));
        for (const float value : {NAN, HUGE_VALF, -HUGE_VALF}) {
            values[at] = value;
            CHECK(!all_finite(values));
        }
    }
}

}  // namespace
}  // namespace ucmf::test
