#pragma once

#include "ucmf/core/random.hpp"
#include "ucmf/graph/kinds.hpp"

namespace ucmf {

/// The pairs that link prediction is scored on. Each is with the owner of its first node.
struct HeldOut {
    std::vector<NodeId> edges;      ///< Both ends of each in turn, as global ids.
    std::vector<NodeId> non_edges;  ///< Likewise; as many, and between kinds that have edges.
};

/// This rank's part of that many random pairs that could be edges and are none. Of two sides, each
/// starts on the first.
std::vector<NodeId> draw_non_edges(const Communicator& comm, const Shard& shard, const Kinds& kinds,
                                   Index count, const Random& random);

/// Collective. Chooses about `share` of the usable edges by a hash of their ends, and so the same
/// on any rank count. `kept` gets the others.
HeldOut choose_held_out(const Communicator& comm, const Shard& shard, double share,
                        std::uint64_t seed, SparseRows& kept);

/// Collective. Takes such edges out of the shard, so that nothing learns from them.
HeldOut hold_out_edges(const Communicator& comm, Shard& shard, double share, std::uint64_t seed);

}  // namespace ucmf
