#pragma once

#include "ucmf/formats/parts.hpp"

namespace ucmf::formats {

/// Decides which nodes the graph has, and in what order. Afterwards the ends of the edges are
/// positions among the returned names, and so are the ids of every row of the other parts.
NodeNames order_nodes(GraphParts& parts, const InputOptions& options, ReadReport& report);

}  // namespace ucmf::formats
