#include "ucmf/job/preparation.hpp"

#include "ucmf/comm/ledger.hpp"
#include "ucmf/comm/memory_check.hpp"
#include "ucmf/core/memory.hpp"
#include "ucmf/graph/blocks.hpp"

namespace ucmf {
namespace {

// Collective. The first group reads, so that pipes work and nothing is said twice.
Graph read_for_all(Groups& groups, InputOptions& input) {
    Graph block;
    groups.side_by_side([&] {
        if (groups.index() == 0) block = load_graph_and_settle(groups.own(), input);
    });
    if (groups.count() == 1) return block;
    const Communicator& world = groups.world();
    world.broadcast(input.first_feature);
    broadcast_info(world, block.info);
    Index bytes = 8 * block.adjacency.entries() + block.features.bytes();
    groups.across().broadcast_value(bytes);
    require_memory(world, bytes, "each group holds the whole graph, so use fewer --run-groups");
    broadcast_rows(groups.across(), block);
    block.first = groups.own().sum_before(block.rows());  // A larger group has ranks without rows.
    return block;
}

// Collective.
TrainingData divide_and_scale(const Groups& groups, TrainRequest& request, WarmStart* init,
                              std::vector<std::int32_t> owners, Graph block) {
    const Communicator& comm = groups.own();
    request.protocol(block.info);  // Refuses what it can before the slow steps.
    TrainingData data{.fingerprint = fmt::format("{:016x}", fingerprint(comm, block))};
    if (init != nullptr) init->adapt(request, block, data.fingerprint);
    if (init != nullptr && groups.world().is_root()) init->describe();
    if (request.ignores_features()) remove_features(block);
    data.caps_weights =
        request.recipe->takes_precautions && overridden({}, request.given).preset != Preset::paper;
    tame_weights(comm, data.caps_weights, /*tells=*/groups.index() == 0, block);
    require_room_for_features(comm, request.input, block.info, overridden({}, request.given).dim);

    const During partitioning(Phase::partitioning);
    data.partition = request.partition_for(comm, request.partition, block, comm.size(),
                                           divide_up(request.runs, groups.count()));
    Ownership ownership =
        std::ssize(owners) == block.info.nodes
            ? Ownership(std::move(owners), comm.size())
            : partition_graph(comm, block, data.partition, comm.size(), request.seed);
    Shard& shard = data.shard = distribute(comm, std::move(block), std::move(ownership));
    if (request.hold_out_edges > 0)
        data.held_out = hold_out_edges(comm, shard, request.hold_out_edges, request.seed);
    if (request.drop_cut_edges) shard.inner_edges = edges_within_parts(shard, shard.ownership);
    data.loads = comm.all_gather(part_loads(shard, shard.ownership)[comm.rank()]);

    const During reading(Phase::reading);
    const bool as_table = request.recipe->scales_as_table(model_of(request.given),
                                                          overridden({}, request.given).preset);
    data.scaling = init != nullptr ? init->earlier().scaling
                                   : fit_scaling(comm, shard, request.scaling,
                                                 as_table ? TableRules::apply : TableRules::ignore);
    if (data.scaling.kind != Scaling::row_sum)
        data.scaling.ranges = measure_ranges(comm, shard, data.scaling.ranges);
    scale_features(comm, data.scaling, shard);
    return data;
}

}  // namespace

TrainingData prepare_data(Groups& groups, TrainRequest& request, WarmStart* init,
                          std::vector<std::int32_t> owners) {
    const Building building(
        "the graph",
        "convert it first and use more machines, so that each rank holds only its share");
    const During reading(Phase::reading);
    Graph block = read_for_all(groups, request.input);
    TrainingData data;
    groups.side_by_side([&] {
        data = divide_and_scale(groups, request, init, std::move(owners), std::move(block));
    });
    return data;
}

}  // namespace ucmf
