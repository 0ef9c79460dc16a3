#pragma once

#include "ucmf/comm/communicator.hpp"
#include "ucmf/graph/graph.hpp"
#include "ucmf/graph/ownership.hpp"

namespace ucmf {

enum class EdgeWeights { use, ignore };

/// The nodes that one rank owns. Rows are local; the columns of `adjacency` are global node ids.
struct Shard : NodeData {
    GraphInfo info;
    Ownership ownership;
    std::vector<NodeId> nodes;  ///< The global id of each row, rising.
    NodeNames block_names;      ///< Only output needs ids, so they stay on the rank that read them.
    std::optional<SparseRows> inner_edges;  ///< Set if cut edges are dropped.

    /// The edges that training, walks and propagation may use.
    const SparseRows& usable_edges() const { return inner_edges ? *inner_edges : adjacency; }
    /// A row's first class, or -1.
    std::int32_t label(Index row) const {
        return labels.length(row) == 0 ? -1 : labels.columns[labels.offsets[row]];
    }
    /// Where the labels are numbers: a row's, or NaN.
    float number(Index row) const {
        return labels.length(row) == 0 ? NAN : labels.values[labels.offsets[row]];
    }
};

/// Collective. Sends each row of this rank's block to its owner.
Shard distribute(const Communicator& comm, Graph block, Ownership ownership);

/// The edges of `shard` whose ends are in one part.
SparseRows edges_within_parts(const Shard& shard, const Ownership& parts);

/// Collective. A checksum of the ids, edges, features, labels and splits, whatever the blocks and
/// the form of the features.
std::uint64_t fingerprint(const Communicator& comm, const Graph& block);

/// Collective. Of what that leaves out, so that it stays as it was for graphs of earlier versions.
std::uint64_t fingerprint_of_relations(const Communicator& comm, const Shard& shard);

/// Collective. One value for each row of each rank, as one for each node on every rank.
template <class T>
std::vector<T> replicate(const Communicator& comm, const Shard& shard, std::span<const T> values) {
    std::vector<T> all(shard.info.nodes, 0);
    for (Index row = 0; row < shard.rows(); ++row) all[shard.nodes[row]] = values[row];
    comm.reduce_each(std::span(all));
    return all;
}

/// Collective. The mean weight of the usable edges; 1 if there are no weights.
float mean_edge_weight(const Communicator& comm, const Shard& shard);

}  // namespace ucmf
