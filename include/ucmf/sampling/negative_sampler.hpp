#pragma once

#include "ucmf/graph/shard.hpp"

namespace ucmf {

/// Draws nodes of the whole graph in proportion to a power of their degree. Negatives from a
/// rank's own part alone would be its neighbours under METIS, and cost tens of points.
///
/// It keeps 2.5 bytes for each node of the graph. Weights are integers, so that all ranks agree.
class NegativeSampler {
public:
    /// Collective.
    NegativeSampler(const Communicator& comm, const Shard& shard, double power);

    NodeId draw(std::uint64_t bits) const;

private:
    struct Hub {
        Index node;
        Index weight;
    };

    Index weight_of(Index node) const;

    Index nodes_;
    std::vector<std::uint16_t> degrees_;  // Empty for uniform draws.
    std::vector<Index> weight_by_degree_;
    std::vector<Hub> hubs_;            // The nodes whose degree does not fit, rising.
    std::vector<Index> before_block_;  // The weight before each block of nodes, and after the last.
};

}  // namespace ucmf
