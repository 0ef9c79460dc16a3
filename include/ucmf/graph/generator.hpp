#pragma once

#include "ucmf/comm/communicator.hpp"
#include "ucmf/graph/graph.hpp"

namespace ucmf {

/// The defaults describe the built-in graph `demo`.
struct GeneratorSettings {
    Index nodes = 3000;
    Index edges = 12000;
    Index features = 500;
    Index classes = 6;
    double homophily = 0.75;  ///< The share of edges drawn within a class.
    Index seed = 0;
};

/// Collective. This rank's block of a labelled graph with communities, skewed degrees and sparse
/// features that hint at the class. It has exactly the edges asked for, on any rank count.
Graph generate_graph(const Communicator& comm, const GeneratorSettings& settings);

}  // namespace ucmf
