#pragma once

#include "ucmf/core/matrix.hpp"
#include "ucmf/graph/shard.hpp"

namespace ucmf {

/// Collective. The cluster of each row of `points`, which has one for each of the shard's.
/// It is the best of several k-means++ starts, fitted to a sample where the graph is large.
std::vector<std::int32_t> kmeans(const Communicator& comm, const Shard& shard, ConstView points,
                                 Index clusters, std::uint64_t seed);

/// Both measures count edges, whatever their weights.
struct CommunityQuality {
    double conductance = 0;  ///< cut / volume, averaged over the communities that have an edge.
    double modularity = 0;
    std::vector<Index> sizes;
};

/// Collective. `communities` has a value below `count` for each row of the shard.
CommunityQuality assess_communities(const Communicator& comm, const Shard& shard,
                                    std::span<const std::int32_t> communities, Index count);

}  // namespace ucmf
