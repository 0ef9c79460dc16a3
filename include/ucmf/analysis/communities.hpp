#pragma once

#include "ucmf/graph/shard.hpp"

namespace ucmf {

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
