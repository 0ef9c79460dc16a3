#include <cmath>

#include "support/fixtures.hpp"
#include "ucmf/context/context.hpp"
#include "ucmf/context/moments.hpp"
#include "ucmf/context/neighbour_fill.hpp"
#include "ucmf/kernels/products.hpp"

namespace ucmf::test {
namespace {

// Even nodes train.
Split even_nodes_train(const Communicator& comm, const Shard& shard) {
    std::vector<Role> roles;
    roles.reserve(shard.nodes.size());
    for (const NodeId node : shard.nodes) roles.push_back(node % 2 == 0 ? Role::train : Role::test);
    return split_from_roles(comm, shard, roles);
}

Context context_of(const Communicator& comm, const Shard& shard) {
    return fit_context(comm, shard, even_nodes_train(comm, shard),
                       ContextPlan::for_graph(shard.info));
}

TEST_CASE("a node's context does not depend on its own label, and its neighbours' does") {
    const Graph graph = generate_graph(alone(), small_graph);
    const Shard shard = shard_of(world(), graph);
    const Context before = context_of(world(), shard);
    for (const NodeId node : {0, 2, 50, 118}) {
        Graph changed = graph;
        changed.labels.columns[node] = (graph.labels.columns[node] + 1) % 3;
        const Shard other = shard_of(world(), changed);
        const Context after =
            apply_context(world(), other, even_nodes_train(world(), other), before.fit);
        for (Index row = 0; row < shard.rows(); ++row) {
            const double change = largest_difference(before.rows.values.slice(row, 1),
                                                     after.rows.values.slice(row, 1));
            if (shard.nodes[row] == node) CHECK(change == 0);
            if (std::ranges::binary_search(shard.adjacency.columns_of(row), node))
                CHECK(change > 1e-3);
        }
    }
}

TEST_CASE(
    "the context is the same on any rank count, for narrow and wide features and many classes") {
    for (const GeneratorSettings& settings :
         {small_graph, GeneratorSettings{400, 1500, 300, 150}}) {
        const Graph graph = generate_graph(alone(), settings);
        const Shard shard = shard_of(world(), graph);
        const Context context = context_of(world(), shard);
        const Context oracle = context_of(alone(), shard_of(alone(), graph));
        CHECK(context.rows.values.columns() == ContextPlan::for_graph(graph.info).columns());
        CHECK(largest_difference(context.rows.values, own_rows(oracle.rows.values, shard)) < 1e-4);
    }
}

TEST_CASE("the context narrows as the graph grows") {
    GraphInfo graph{{.nodes = 10'000, .edges = 100'000, .features = 5000}};
    graph.class_names.resize(1000);
    CHECK(ContextPlan::for_graph(graph).columns() == 4 * 128 + 2 + 3 * 129);
    for (const Index nodes : {1'000'000, 5'000'000, 1'000'000'000}) {
        graph.nodes = nodes;
        graph.edges = 10 * nodes;
        const ContextPlan plan = ContextPlan::for_graph(graph);
        CHECK(plan.columns() <= std::max<Index>(48, 320'000'000 / nodes));
        CHECK(plan.blocks_of(ContextBlock::Source::features).front().columns > 0);
        CHECK(plan.passes(ContextBlock::Source::targets) <= 13);
    }
}

TEST_CASE("a plan with fewer blocks gives those blocks' columns of the full one") {
    using enum ContextBlock::Source;
    const Shard shard = shard_of(world(), generate_graph(alone(), small_graph));
    const ContextPlan full = ContextPlan::with_sizes(5, 3, 3, 4, 6);
    CHECK(full.columns() == 4 * 5 + 2 + 3 * 4);
    CHECK(full.bytes(10) == 10 * 48 * 4);
    CHECK(full.passes(features) == 3);
    CHECK(full.passes(targets) == 4 * 6 + 1);
    const ContextPlan some{{{features, 5, 2}, {degrees, 1, 1}, {targets, 4, 2}}, full.folds};
    const Split split = even_nodes_train(world(), shard);
    const Matrix all = fit_context(world(), shard, split, full).rows.values;
    const Matrix few = fit_context(world(), shard, split, some).rows.values;
    const std::array columns{10, 11, 12, 13, 14, 21, 26, 27, 28, 29};
    CHECK(few.columns() == std::ssize(columns));
    for (Index row = 0; row < few.rows(); ++row)
        for (Index at = 0; at < few.columns(); ++at) CHECK(few[row][at] == all[row][columns[at]]);
}

TEST_CASE("a symmetric power undoes the matrix") {
    const Matrix gram = gram_matrix(alone(), random_matrix(200, 5, 1));
    Matrix product(5, 5);
    kernels::multiply(gram, symmetric_power(gram, -1), product);
    for (Index at = 0; at < 5; ++at) product[at][at] -= 1;
    CHECK(largest_difference(product, Matrix(5, 5)) < 1e-4);
}

TEST_CASE("missing rows are filled outwards, and those out of reach are left alone") {
    const Shard shard = shard_of(world(), graph_of(6, {{0, 2}, {1, 2}, {2, 3}, {4, 5}}));
    const std::array<float, 6> given{1, 3, 9, 9, 9, 9};
    const std::array<float, 6> filled{1, 3, 2, 2, 9, 9};
    Matrix values(shard.rows(), 1);
    std::vector<bool> missing(shard.rows());
    for (Index row = 0; row < shard.rows(); ++row) {
        *values[row] = given[shard.nodes[row]];
        missing[row] = shard.nodes[row] >= 2;
    }
    fill_from_neighbours(world(), shard, missing, values);
    for (Index row = 0; row < shard.rows(); ++row) {
        CHECK(*values[row] == doctest::Approx(filled[shard.nodes[row]]));
        CHECK(missing[row] == (shard.nodes[row] >= 4));
    }
}

}  // namespace

}  // namespace ucmf::test
