#include "ucmf/graph/shard.hpp"

#include "ucmf/core/checksum.hpp"
#include "ucmf/core/memory.hpp"
#include "ucmf/graph/blocks.hpp"

namespace ucmf {

Shard distribute(const Communicator& comm, Graph block, Ownership ownership) {
    const Range own = ownership.slots_of(comm.rank());
    const bool is_in_place =
        ownership.is_consecutive() && block.first == own.first && block.rows() == own.size();
    if (comm.any(!is_in_place))
        move_rows(comm, block, [&](NodeId node) { return ownership.owner(node); });
    std::vector<NodeId> nodes = ownership.nodes_of(comm.rank());
    Shard shard{std::move(static_cast<NodeData&>(block)), std::move(block.info),
                std::move(ownership), std::move(nodes), std::move(block.names)};
    release_free_memory();
    return shard;
}

SparseRows edges_within_parts(const Shard& shard, const Ownership& parts) {
    return shard.adjacency.filtered([&](Index row, NodeId other) {
        return parts.owner(other) == parts.owner(shard.nodes[row]);
    });
}

std::uint64_t fingerprint(const Communicator& comm, const Graph& block) {
    const Index splits = block.info.splits;
    std::uint64_t total = 0;
    SparseRows nonzeros;
    for (Index row = 0; row < block.rows(); ++row) {
        std::uint64_t state = checksum_of(block.first + row, block.names[row]);
        const auto add = [&](std::span<const std::int32_t> columns, std::span<const float> values) {
            state = checksum_of(checksum_of(state, columns), values);
        };
        const SparseRows& edges = block.adjacency;
        add(edges.columns_of(row),
            edges.values.empty() ? std::span<const float>() : edges.values_of(row));
        const std::span<const float> values = block.features.values_of(row);
        if (block.features.is_dense() && std::ranges::count(values, 0.0F) > 0) {
            nonzeros.columns.clear();
            nonzeros.values.clear();
            block.features.for_each_in(row, [&](std::int32_t column, float value) {
                if (value == 0) return;
                nonzeros.columns.push_back(column);
                nonzeros.values.push_back(value);
            });
            add(nonzeros.columns, nonzeros.values);
        } else {
            add(block.features.columns_of(row), values);
        }
        add(block.labels.columns_of(row),
            block.info.has_numbers() ? block.labels.values_of(row) : std::span<const float>());
        total += checksum_of(state, std::span(block.roles).subspan(row * splits, splits));
    }
    return comm.sum(total);
}

std::uint64_t fingerprint_of_relations(const Communicator& comm, const Shard& shard) {
    const Relations& relations = shard.info.relations;
    const SparseRows& edges = shard.adjacency;
    std::uint64_t total = 0;
    for (Index row = 0; relations.has_tags() && row < shard.rows(); ++row)
        total += checksum_of(shard.nodes[row],
                             std::span(edges.tags).subspan(edges.offsets[row], edges.length(row)));
    return checksum_of(checksum_of(comm.sum(total), relations.directed),
                       relations.mixtures.columns);
}

float mean_edge_weight(const Communicator& comm, const Shard& shard) {
    const std::vector<float>& weights = shard.usable_edges().values;
    // Rounding to float hides the order of the sum, which depends on the partition.
    const double total = comm.sum(summed<double>(weights));
    const auto count = static_cast<double>(comm.sum(std::ssize(weights)));
    return total > 0 ? static_cast<float>(total / count) : 1.0F;
}

}  // namespace ucmf
