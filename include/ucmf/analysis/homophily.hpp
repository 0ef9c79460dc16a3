#pragma once

#include "ucmf/graph/shard.hpp"

namespace ucmf {

/// Collective. How much more often than by chance the ends of an edge share their class: 1 if
/// always, about 0 if classes ignore the graph. Counts edges between nodes whose `known_labels`,
/// one for each row, are not negative; NaN if there are too few to tell.
double adjusted_homophily(const Communicator& comm, const Shard& shard,
                          std::span<const std::int32_t> known_labels);

}  // namespace ucmf
