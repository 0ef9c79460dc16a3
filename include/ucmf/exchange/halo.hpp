// A matrix with a row for each node of a team and for each of their neighbours, which the team
// holds once. A member fetches the ghosts that its counterparts own. So a row crosses the network
// once for a team, while later rows are computed, and is never copied within one.
#pragma once

#include "ucmf/comm/team.hpp"
#include "ucmf/graph/node_set.hpp"
#include "ucmf/graph/shard.hpp"

namespace ucmf {

class Halo {
public:
    /// Of an owner that the team needs this much of, it takes all.
    static constexpr double share_taken_whole = 0.9;

    /// Collective. `edges` has a row for each of the shard's, and must outlive this.
    Halo(const Communicator& comm, const Shard& shard, const SparseRows& edges);

    /// The row of `all` for each entry of the edges.
    std::span<const std::int32_t> columns() const { return columns_; }

    /// Whether the present values are still read while the next are written.
    enum class Present { kept, given_up };
    /// Collective. Starts on the next values, and returns the place for this rank's rows. Write
    /// them in order, padding included.
    View begin(Index columns, Present present);
    /// Says that the first `rows` are written, so that they can leave.
    void written(Index rows);
    /// Collective. The next values become the present ones.
    void complete();

    ConstView all() const { return all_; }
    ConstView own() const { return all_.slice(first_row_, own_rows_); }

private:
    /// What passes between this rank and a counterpart, for one part of the sender's rows.
    struct Parcel {
        int rank;
        Range arriving;  // Rows of the halo.
        Range part;      // Of this rank's rows.
        Range leaving;   // Places in `exports_`.
        bool is_whole;   // All of the part leaves, and needs no copy.
    };

    NodeSet needed_slots(const Communicator& comm, const Shard& shard);
    void lay_out(const Communicator& comm, const Shard& shard, const SparseRows& edges);

    const Team& team_;
    std::span<const std::int32_t> columns_;
    std::vector<std::int32_t> renumbered_;
    Index own_rows_;
    Index rows_;
    Index first_row_ = 0;
    std::vector<Parcel> parcels_;  // By part.
    std::vector<NodeId> exports_;

    std::array<Lines, 2> buffers_;
    int buffer_ = 0;
    View all_;
    View next_;
    Lines outbox_;
    Transfers transfers_;
    std::size_t parcels_sent_ = 0;
};

}  // namespace ucmf
