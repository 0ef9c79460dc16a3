#include <cmath>

#include "support/fixtures.hpp"
#include "ucmf/exchange/node_order.hpp"
#include "ucmf/exchange/propagator.hpp"
#include "ucmf/exchange/route_planner.hpp"

namespace ucmf::test {
namespace {

TEST_CASE("wanted rows arrive, and each mention's gradient goes home once") {
    const Communicator& comm = world();
    const Shard shard = shard_of(comm, graph_of(10, {{0, 1}}));
    std::vector<Demand> demands(3);  // The second is empty.
    demands[0].wanted = {7, 2, 7, 9, comm.rank()};
    if (comm.is_root()) demands[2].wanted = {5};
    RoutePlanner(comm, shard.ownership).plan(demands);

    Exchange exchange(comm);
    for (const Demand& demand : demands) {
        Matrix working(demand.route.rows(), 3);
        for (Index row = 0; row < demand.route.own_rows(); ++row)
            working[row][2] = static_cast<float>(shard.nodes[demand.own[row]]);
        exchange.fetch(demand.route, working);
        Matrix gradient(demand.route.rows(), 3);
        std::vector<float> mentions(10, 0);
        for (std::size_t at = 0; at < demand.wanted.size(); ++at) {
            CHECK(working[demand.rows[at]][2] == static_cast<float>(demand.wanted[at]));
            gradient[demand.rows[at]][0] += 1;
            mentions[demand.wanted[at]] += 1;
        }
        exchange.start_give_back(demand.route, gradient);
        exchange.finish_give_back(demand.route, gradient);
        comm.reduce_each(std::span(mentions));
        for (Index row = 0; row < demand.route.own_rows(); ++row)
            CHECK(gradient[row][0] == std::exchange(mentions[shard.nodes[demand.own[row]]], 0));
        for (const NodeId node : shard.nodes) CHECK(mentions[node] == 0);
    }
}

TEST_CASE("propagation is the product with the normalised adjacency") {
    // Node 3 is isolated. The mean weight, 2, is that of the loops.
    const Shard shard = shard_of(world(), graph_of(4, {{0, 1}, {1, 2}}, {1, 3}));
    const std::array<std::array<double, 4>, 4> weights{
        {{2, 1, 0, 0}, {1, 2, 3, 0}, {0, 3, 2, 0}, {0, 0, 0, 2}}};
    const std::array<double, 4> degrees{3, 6, 5, 2};
    const Matrix values = random_matrix(4, 2, 1);
    Matrix expected(4, 2);
    for (int i = 0; i < 4; ++i)
        for (int j = 0; j < 4; ++j)
            for (int column = 0; column < 2; ++column)
                expected[i][column] += static_cast<float>(
                    weights[i][j] / std::sqrt(degrees[i] * degrees[j]) * values[j][column]);
    Matrix mine = own_rows(values, shard);
    Propagator(world(), shard).apply(mine, mine);
    CHECK(largest_difference(mine, own_rows(expected, shard)) < 1e-6);
}

TEST_CASE("hops that overlap give what one rank's single hops do, with few ghosts or many") {
    for (const Index edges : {4000, 200'000}) {
        const Graph graph =
            generate_graph(alone(), {.nodes = 20'000, .edges = edges, .features = 0});
        const Shard whole = shard_of(alone(), graph);
        const Shard shard = shard_of(world(), graph);
        Propagator oracle(alone(), whole);
        Propagator propagator(world(), shard);
        for (const Index columns : {20, 3}) {
            Matrix expected = random_matrix(whole.rows(), columns, 1);
            Matrix mine = own_rows(expected, shard);
            for (int hop = 0; hop < 3; ++hop) oracle.average(expected, expected);
            propagator.average_repeatedly([&](Range rows) { return mine.view().slice(rows); },
                                          {0, columns}, 3,
                                          [&](Index hop, Range rows, View values) {
                                              if (hop == 3)
                                                  copy(values, mine.slice(rows.first, rows.size()));
                                          });
            CHECK(largest_difference(mine, own_rows(expected, shard)) == 0);
        }
    }
}

TEST_CASE("rows are stored in the input's order, over several blocks, and read by other owners") {
    constexpr h5::FileKind kind{"ucmf-test", 1, "test file"};
    const Scratch scratch;
    const Graph graph = graph_of(70, {{0, 1}});
    const Matrix whole = random_matrix(70, 50001, 1);
    const Shard writer_shard = shard_of(world(), graph);
    h5::Writer writer(world(), scratch.path("rows.h5"), kind);
    write_by_node(writer, writer_shard, "/rows", own_rows(whole, writer_shard));
    writer.commit();

    const h5::Reader reader(scratch.path("rows.h5"), kind);
    CHECK(largest_difference(reader.read_matrix("/rows"), whole) == 0);
    const Shard shard = shard_of(world(), graph, [](NodeId, int ranks) { return ranks - 1; });
    Matrix mine(shard.rows(), whole.columns());
    read_by_node(world(), reader, shard, "/rows", mine);
    CHECK(largest_difference(mine, own_rows(whole, shard)) == 0);
}

}  // namespace
}  // namespace ucmf::test
