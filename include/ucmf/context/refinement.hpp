#pragma once

#include "ucmf/core/matrix.hpp"
#include "ucmf/core/packed_rows.hpp"
#include "ucmf/graph/shard.hpp"

namespace ucmf {

/// Collective. Refines a trained table in place. Rows of nodes without edges keep their direction.
void refine_table(const Communicator& comm, const Shard& shard, Index hops, Precision precision,
                  View table);

/// Gives every row the length that a trained table's have, so that training can go on from it
/// without its first steps throwing it about.
void set_resting_length(View table);

/// Collective. Refining evens out a table's directions, and k-means needs the few strongest to
/// stand out. Averaging without the spreading brings them back.
void bring_out_communities(const Communicator& comm, const Shard& shard, View rows);

}  // namespace ucmf
