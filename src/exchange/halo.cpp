#include "ucmf/exchange/halo.hpp"

#include "ucmf/graph/node_set.hpp"

namespace ucmf {

Halo::Halo(const Communicator& comm, const Shard& shard, const SparseRows& edges)
    : team_(comm.team()),
      columns_(edges.columns),
      rows_(shard.rows()),
      route_{{rows_, rows_}, {{}, {0, 0}}},
      exchange_(comm),
      scratch_(team_) {
    if (comm.size() > 1) lay_out(comm, shard, edges);
}

void Halo::lay_out(const Communicator& comm, const Shard& shard, const SparseRows& edges) {
    const Ownership& ownership = shard.ownership;
    renumbered_.resize(edges.entries());
    std::ranges::transform(edges.columns, renumbered_.begin(),
                           [&](NodeId node) { return ownership.slot(node); });
    NodeSet needed(shard.info.nodes);
    for (const NodeId slot : renumbered_) needed.add(slot);
    const Range own_slots = ownership.slots_of(comm.rank());
    for (Index slot = own_slots.first; slot < own_slots.last; ++slot)
        needed.add(static_cast<NodeId>(slot));
    team_.members().reduce_each(needed.words(), Reduce::bit_or);
    needed.close();

    // What to add to a slot's number, for each owner.
    std::vector<NodeId> shifts(comm.size());
    rows_ = 0;
    for (int seat = 0; seat < team_.size(); ++seat) {
        if (seat == team_.seat()) first_row_ = rows_;
        for (const bool in_team : {true, false}) {
            for (int rank = 0; rank < comm.size(); ++rank) {
                if (team_.seat_of(rank) != seat || team_.includes(rank) != in_team) continue;
                const Range slots = ownership.slots_of(rank);
                const NodeId before = needed.number(static_cast<NodeId>(slots.first));
                shifts[rank] = static_cast<NodeId>(rows_) - before;
                rows_ += needed.number(static_cast<NodeId>(slots.last)) - before;
            }
        }
    }
    for (std::int32_t& slot : renumbered_)
        slot = needed.number(slot) + shifts[ownership.place_of_slot(slot).rank];
    columns_ = renumbered_;

    ByRank<NodeId> ghosts{{}, {0}};
    for (int rank = 0; rank < comm.size(); ++rank) {
        if (team_.seat_of(rank) == team_.seat() && rank != comm.rank())
            needed.list(ownership.slots_of(rank), ghosts.items);
        ghosts.offsets.push_back(std::ssize(ghosts.items));
    }
    route_.ghost_offsets = ghosts.offsets;
    for (Index& offset : route_.ghost_offsets) offset += shard.rows();
    comm.all_to_all(ghosts, route_.exports);
    for (std::int32_t& slot : route_.exports.items) slot -= static_cast<NodeId>(own_slots.first);
}

View Halo::own(Index columns) {
    team_.meet();
    all_ = scratch_.reshape(rows_, columns);
    return all_.slice(first_row_, route_.own_rows());
}

Index Halo::complete() {
    const Index bytes = exchange_.fetch(route_, all_.slice(first_row_, route_.rows()));
    team_.meet();
    return bytes;
}

}  // namespace ucmf
