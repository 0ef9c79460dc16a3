#pragma once

#include "ucmf/core/matrix.hpp"
#include "ucmf/graph/shard.hpp"
#include "ucmf/task/settings.hpp"

namespace ucmf {

struct Refinement {
    explicit Refinement(const Settings& settings)
        : hops(settings.refinement),
          precision(settings.precision),
          ending(settings.refinement_ending) {}

    /// The first hops, which go without some held-out edges, and after which the ending is chosen.
    Index checked_hops() const {
        return ending == RefinementEnding::chosen && hops >= 6 ? std::max<Index>(4, hops - 4) : 0;
    }

    Index hops;
    Precision precision;
    RefinementEnding ending;
};

/// Collective. Refines a trained table in place. Rows of nodes without edges keep their direction.
void refine_table(const Communicator& comm, const Shard& shard, const Refinement& refinement,
                  View table);

/// Gives every row the length that a trained table's have, so that training can go on from it
/// without its first steps throwing it about.
void set_resting_length(View table);

/// Collective. Refining evens out a table's directions, and k-means needs the few strongest to
/// stand out. Averaging without the spreading brings them back.
void bring_out_communities(const Communicator& comm, const Shard& shard, View rows);

}  // namespace ucmf
