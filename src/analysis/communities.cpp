#include "ucmf/analysis/communities.hpp"

namespace ucmf {

CommunityQuality assess_communities(const Communicator& comm, const Shard& shard,
                                    std::span<const std::int32_t> communities, Index count) {
    const std::vector<std::int32_t> community_of = replicate(comm, shard, communities);
    CommunityQuality quality{.sizes = std::vector<Index>(count, 0)};
    for (const std::int32_t community : community_of) ++quality.sizes[community];

    std::vector<double> volumes(count, 0.0);
    std::vector<double> cuts(count, 0.0);
    for (Index row = 0; row < shard.rows(); ++row) {
        for (const NodeId neighbour : shard.adjacency.columns_of(row)) {
            volumes[communities[row]] += 1;
            cuts[communities[row]] += community_of[neighbour] != communities[row];
        }
    }
    comm.reduce_each(std::span(volumes));
    comm.reduce_each(std::span(cuts));

    const auto total_volume = static_cast<double>(2 * shard.info.edges);
    double with_edges = 0;
    for (Index community = 0; community < count; ++community) {
        const double volume = volumes[community];
        if (volume == 0) continue;
        with_edges += 1;
        quality.conductance += cuts[community] / volume;
        const double share = volume / total_volume;
        quality.modularity += (volume - cuts[community]) / total_volume - share * share;
    }
    quality.conductance /= with_edges;
    return quality;
}

}  // namespace ucmf
