#include "ucmf/exchange/halo.hpp"

#include "ucmf/kernels/rows.hpp"

namespace ucmf {
namespace {

// A rank's rows travel in parts of about this many, but not in too many messages.
constexpr Index rows_a_part = 2048;
constexpr Index most_parts = 8;

Range numbers_of(const NodeSet& set, Range slots) {
    return {set.number(static_cast<NodeId>(slots.first)),
            set.number(static_cast<NodeId>(slots.last))};
}

}  // namespace

Halo::Halo(const Communicator& comm, const Shard& shard, const SparseRows& edges)
    : team_(comm.team()),
      columns_(edges.columns),
      own_rows_(shard.rows()),
      rows_(shard.rows()),
      buffers_{Lines(team_), Lines(team_)},
      transfers_(comm) {
    if (comm.size() > 1) lay_out(comm, shard, edges);
}

// Collective.
NodeSet Halo::needed_slots(const Communicator& comm, const Shard& shard) {
    NodeSet needed(shard.info.nodes);
    for (const NodeId slot : renumbered_) needed.add(slot);
    team_.members().reduce_each(needed.words(), Reduce::bit_or);
    needed.close();
    std::vector<Range> taken_whole;
    for (int rank = 0; rank < comm.size(); ++rank) {
        const Range slots = shard.ownership.slots_of(rank);
        if (team_.includes(rank) || static_cast<double>(numbers_of(needed, slots).size()) >=
                                        share_taken_whole * static_cast<double>(slots.size()))
            taken_whole.push_back(slots);
    }
    for (const Range slots : taken_whole) needed.add(slots);
    needed.close();
    return needed;
}

// The rows are the needed slots in their order, and so by owner.
void Halo::lay_out(const Communicator& comm, const Shard& shard, const SparseRows& edges) {
    const Ownership& ownership = shard.ownership;
    renumbered_.resize(edges.entries());
    std::ranges::transform(edges.columns, renumbered_.begin(),
                           [&](NodeId node) { return ownership.slot(node); });
    const NodeSet needed = needed_slots(comm, shard);
    for (std::int32_t& slot_then_row : renumbered_) slot_then_row = needed.number(slot_then_row);
    columns_ = renumbered_;
    const Range own_slots = ownership.slots_of(comm.rank());
    rows_ = numbers_of(needed, {0, shard.info.nodes}).size();
    first_row_ = numbers_of(needed, own_slots).first;

    const auto is_counterpart = [&](int rank) {
        return team_.seat_of(rank) == team_.seat() && rank != comm.rank();
    };
    ByRank<NodeId> ghosts{{}, {0}};
    for (int rank = 0; rank < comm.size(); ++rank) {
        if (is_counterpart(rank)) needed.list(ownership.slots_of(rank), ghosts.items);
        ghosts.offsets.push_back(std::ssize(ghosts.items));
    }
    ByRank<NodeId> wanted;
    comm.all_to_all(ghosts, wanted);
    for (NodeId& slot_then_row : wanted.items)
        slot_then_row -= static_cast<NodeId>(own_slots.first);

    const Index parts =
        std::clamp<Index>(shard.info.nodes / comm.size() / rows_a_part, 1, most_parts);
    for (Index index = 0; index < parts; ++index) {
        const Range part = Range{0, own_rows_}.share(index, parts);
        for (int distance = 1; distance < comm.size(); ++distance) {
            const int rank = (comm.rank() + distance) % comm.size();
            if (!is_counterpart(rank)) continue;
            const auto first = std::ranges::lower_bound(wanted.of(rank), part.first);
            const auto last = std::ranges::lower_bound(wanted.of(rank), part.last);
            const bool is_whole = last - first == part.size();
            const Index start = std::ssize(exports_);
            if (!is_whole) exports_.insert(exports_.end(), first, last);
            parcels_.push_back({rank,
                                numbers_of(needed, ownership.slots_of(rank).share(index, parts)),
                                part,
                                {start, std::ssize(exports_)},
                                is_whole});
        }
    }
}

View Halo::begin(Index columns, Present present) {
    // The other buffer was last read before the team met to complete this one.
    if (present == Present::kept) buffer_ = 1 - buffer_;
    if (present == Present::given_up) team_.meet();
    next_ = buffers_[buffer_].reshape(rows_, columns);
    for (const Parcel& parcel : parcels_)
        transfers_.receive(next_.slice(parcel.arriving).storage(), parcel.rank);
    parcels_sent_ = 0;
    return next_.slice(first_row_, own_rows_);
}

void Halo::written(Index rows) {
    const std::size_t before = parcels_sent_;
    const View own_rows = next_.slice(first_row_, own_rows_);
    const View outbox = outbox_.reshape(std::ssize(exports_), next_.columns);
    for (; parcels_sent_ < parcels_.size() && parcels_[parcels_sent_].part.last <= rows;
         ++parcels_sent_) {
        const Parcel& parcel = parcels_[parcels_sent_];
        const View packed = outbox.slice(parcel.leaving);
        kernels::gather_rows(
            own_rows, std::span(exports_).subspan(parcel.leaving.first, packed.rows), packed);
        const View sent = parcel.is_whole ? own_rows.slice(parcel.part) : packed;
        transfers_.send(sent.storage(), parcel.rank);
    }
    if (parcels_sent_ > before) transfers_.advance();
}

void Halo::complete() {
    written(own_rows_);
    transfers_.wait();
    team_.meet();
    all_ = next_;
}

}  // namespace ucmf
