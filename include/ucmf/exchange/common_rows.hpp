// Rows that every rank needs in a step, as shared negatives are. Sent to each rank in turn, they
// would outweigh all that a good cut saves. So a team pools them in its memory, and each member
// sums a slice with its counterparts: a row crosses the network once for a team.
#pragma once

#include "ucmf/comm/team.hpp"

namespace ucmf {

class CommonRows {
public:
    /// One of them that this rank owns.
    struct Owned {
        std::int32_t place;  ///< Among them.
        std::int32_t row;    ///< Of the working matrix.
    };

    /// Collective.
    CommonRows(const Communicator& comm, Index count, Index columns);

    /// Collective. Fills the last `count` rows of `working` from their owners' rows.
    void fetch(std::span<const Owned> owned, View working);
    /// Collective, after `fetch`. Adds all ranks' last `count` rows to their owners' rows.
    void give_back(std::span<const Owned> owned, View gradient);

private:
    const Team& team_;
    Range slice_;
    Matrix values_;     // Zero between steps.
    Matrix gradients_;  // Each member's, and then their sum.
};

}  // namespace ucmf
