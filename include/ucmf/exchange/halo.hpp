// A matrix with a row for each node of a team and for each of their neighbours, which the team
// holds once. A member's stretch of it has its own rows, and then the ghosts that its counterparts
// own. So a row crosses the network once for a team, and is never copied within one.
#pragma once

#include <span>
#include <vector>

#include "ucmf/comm/team.hpp"
#include "ucmf/exchange/exchange.hpp"
#include "ucmf/graph/shard.hpp"

namespace ucmf {

class Halo {
public:
    /// Collective. `edges` has a row for each of the shard's, and must outlive this.
    Halo(const Communicator& comm, const Shard& shard, const SparseRows& edges);

    /// The row of `all` for each entry of the edges.
    std::span<const std::int32_t> columns() const { return columns_; }

    /// Collective. The place for this rank's rows, padding included.
    View own(Index columns);
    /// Collective. Call when all of `own` is written. Returns the bytes that this rank sent.
    Index complete();
    ConstView all() const { return all_; }

private:
    void lay_out(const Communicator& comm, const Shard& shard, const SparseRows& edges);

    const Team& team_;
    std::span<const std::int32_t> columns_;
    std::vector<std::int32_t> renumbered_;
    Index rows_;
    Index first_row_ = 0;  // Of this member's stretch.
    Route route_;
    Exchange exchange_;
    TeamScratch scratch_;
    View all_;
};

}  // namespace ucmf
