#pragma once

#include "ucmf/analysis/ranking.hpp"
#include "ucmf/core/matrix.hpp"
#include "ucmf/graph/held_out.hpp"

namespace ucmf {

/// Fills `out` with the vectors of some of the shard's `rows`.
using GatherVectors = std::function<void(std::span<const NodeId> rows, View out)>;

/// Collective. How well the cosine of the ends' vectors tells the edges from the non-edges.
Ranking rank_by_cosine(const Communicator& comm, const Ownership& ownership, const HeldOut& pairs,
                       Index dim, const GatherVectors& gather);

}  // namespace ucmf
