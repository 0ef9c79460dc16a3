// Edges are drawn and averaged in proportion to their weights, so extreme ones can ruin a model.
#pragma once

#include "ucmf/comm/communicator.hpp"
#include "ucmf/graph/graph.hpp"

namespace ucmf {

struct HeavyEdges {
    Index count = 0;          ///< Undirected.
    double weight_share = 0;  ///< That they had.
    float cap = 0;
};

/// Collective. If the heaviest twentieth of the edges would take most of the draws from the
/// others, finds the weight to cap them at. The count is 0 otherwise.
HeavyEdges find_heavy_edges(const Communicator& comm, const Graph& block);

void cap_weights(const HeavyEdges& heavy, Graph& block);

/// Collective. Brings weights into a range where their sums and inverses are finite floats. Only
/// their ratios mean anything, and ordinary weights keep their bits.
void bring_weights_into_range(const Communicator& comm, Graph& block);

}  // namespace ucmf
