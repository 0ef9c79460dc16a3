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

const Settings released;
const Settings lean{
    .context_plan = ContextExtent::lean, .pagerank_steps = 3, .precision = Precision::half};

Context context_of(const Communicator& comm, const Shard& shard, const Settings& settings) {
    return fit_context(comm, shard, even_nodes_train(comm, shard),
                       ContextPlan::for_graph(shard.info, settings));
}

Matrix values_of(const Context& context) {
    Matrix values;
    context.rows.gather(consecutive({0, context.rows.packed.rows()}), values);
    return values;
}

// Values are about 0.1, and a neighbour's label moves one by far more than a half's rounding.
TEST_CASE("a node's context does not depend on its own label, and its neighbours' does") {
    const Graph graph = generate_graph(alone(), small_graph);
    const Shard shard = shard_of(world(), graph);
    for (const auto& [settings, rounding] : {std::pair(released, 0.0), std::pair(lean, 5e-4)}) {
        const Context before = context_of(world(), shard, settings);
        const Matrix values = values_of(before);
        for (const NodeId node : {0, 2, 50, 118}) {
            Graph changed = graph;
            changed.labels.columns[node] = (graph.labels.columns[node] + 1) % 3;
            const Shard other = shard_of(world(), changed);
            const Matrix after = values_of(
                apply_context(world(), other, even_nodes_train(world(), other), before.fit));
            for (Index row = 0; row < shard.rows(); ++row) {
                const double change = largest_difference(values.slice(row, 1), after.slice(row, 1));
                if (shard.nodes[row] == node) CHECK(change <= rounding);
                if (std::ranges::binary_search(shard.adjacency.columns_of(row), node))
                    CHECK(change > 1e-3);
            }
        }
    }
}

// Node 0 is the only label of its component. Nodes 4 and 6 reach each other through node 5.
TEST_CASE("two hops bring a training node the others' labels alone, also over weighted edges") {
    using enum ContextBlock::Source;
    Graph graph =
        graph_of(8, {{0, 1}, {0, 3}, {1, 3}, {4, 5}, {5, 6}, {6, 7}}, {0.3F, 7, 1.1F, 1, 3, 5});
    graph.info.class_names = {"a", "b"};
    graph.labels = {consecutive<Index>({0, 9}), {0, 0, 1, 1, 0, 0, 1, 1}};
    const Shard shard = shard_of(world(), graph);
    const ContextPlan plan{
        .blocks = {{degrees, 1, 0}, {targets, 3, 2, ContextBlock::Reducer::mean_of_others}},
        .precision = Precision::half};
    const Context context = fit_context(world(), shard, even_nodes_train(world(), shard), plan);
    const Matrix values = values_of(context);
    // The shares of the first class less its mean of 1/2, and the mass against the faint 0.05.
    const std::map<NodeId, std::array<double, 2>> expected{
        {0, {0, 0}}, {4, {-0.5, 3.0 / 4}}, {6, {0.5, 3.0 / 8 / 4}}};
    for (Index row = 0; row < shard.rows(); ++row) {
        if (!expected.contains(shard.nodes[row])) continue;
        const auto [share, mass] = expected.at(shard.nodes[row]);
        CHECK(values[row][1] / context.fit->factors[1] == doctest::Approx(share).epsilon(0.01));
        CHECK(values[row][3] / context.fit->factors[3] ==
              doctest::Approx(std::log1p(mass / 0.05)).epsilon(0.01));
    }
}

TEST_CASE(
    "the context is the same on any rank count, for dense, narrow and wide features and many "
    "classes") {
    Graph dense = generate_graph(alone(), small_graph);
    dense.info.dense_features = true;
    dense.features.make_dense(dense.info.features);
    for (const Graph& graph : {dense, generate_graph(alone(), small_graph),
                               generate_graph(alone(), {400, 1500, 300, 150})}) {
        const Shard shard = shard_of(world(), graph);
        for (const auto& [settings, rounding] :
             {std::pair(released, 1e-4), std::pair(lean, 2e-3)}) {
            const Matrix values = values_of(context_of(world(), shard, settings));
            const Matrix oracle =
                values_of(context_of(alone(), shard_of(alone(), graph), settings));
            CHECK(values.columns() == ContextPlan::for_graph(graph.info, settings).columns());
            CHECK(largest_difference(values, own_rows(oracle, shard)) < rounding);
        }
    }
}

TEST_CASE("halves give the context of single precision, up to their rounding") {
    const Shard shard = shard_of(world(), generate_graph(alone(), small_graph));
    Settings single = lean;
    single.precision = Precision::single;
    CHECK(largest_difference(values_of(context_of(world(), shard, lean)),
                             values_of(context_of(world(), shard, single))) < 2e-3);
}

TEST_CASE("the context narrows as the graph grows") {
    using enum ContextBlock::Source;
    GraphInfo graph{{.nodes = 10'000, .edges = 100'000, .features = 5000}};
    graph.class_names.resize(1000);
    for (const Settings& settings : {released, lean})
        CHECK(ContextPlan::for_graph(graph, settings).columns() == 4 * 128 + 2 + 3 * 129);
    for (const Index nodes : {1'000'000, 5'000'000, 1'000'000'000}) {
        graph.nodes = nodes;
        graph.edges = 10 * nodes;
        const ContextPlan plan = ContextPlan::for_graph(graph, released);
        CHECK(plan.columns() <= std::max<Index>(48, 320'000'000 / nodes));
        CHECK(plan.width(features) > 0);
        CHECK(plan.passes(targets) <= 13);
        CHECK(ContextPlan::for_graph(graph, lean).bytes(nodes) <= 512 * nodes);
        CHECK(
            ContextPlan::for_graph(graph, {.context_plan = ContextExtent::lean}).passes(targets) ==
            2);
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
    const Matrix all = values_of(fit_context(world(), shard, split, full));
    const Matrix few = values_of(fit_context(world(), shard, split, some));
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
