// Moves rows from their owners to the ranks that need them, and gradients back.
//
// A working matrix holds first a rank's own rows, then ghosts: copies of other ranks' rows,
// grouped by owner so that each message lands in place. Gradients are added in rank order, so a
// fixed seed and rank count reproduce the same sums.
//
// Cost: one message each way for a peer that has something to exchange, none for the others.
#pragma once

#include "ucmf/comm/team.hpp"

namespace ucmf {

/// The layout of one working matrix.
struct Route {
    std::vector<Index> ghost_offsets;  ///< Rank r's ghosts are rows [offsets[r], offsets[r + 1]).
    ByRank<std::int32_t> exports;      ///< The working rows that each rank wants from this one.

    Index own_rows() const { return ghost_offsets.front(); }
    Index rows() const { return ghost_offsets.back(); }
};

class Exchange {
public:
    explicit Exchange(const Communicator& comm)
        : transfers_(comm), rank_(comm.rank()), ranks_(comm.size()) {}

    /// Collective. Fills the ghosts of `working`.
    void fetch(const Route& route, View working);

    /// The same in stages, to compute meanwhile: fill the `outbox` with the rows that the route
    /// exports, start, and leave the ghosts alone until the finish. Both of those are collective.
    View outbox(const Route& route, Index columns) {
        return outbox_.reshape(std::ssize(route.exports.items), columns);
    }
    void start_fetch(const Route& route, View working);
    void finish_fetch() { transfers_.wait(); }

    /// Collective. Sends the ghosts' gradients to their owners.
    void start_give_back(const Route& route, View gradient);
    /// Collective. Adds those that came to this rank's own rows.
    void finish_give_back(const Route& route, View gradient);

private:
    void transfer(View sent, std::span<const Index> sent_offsets, View received,
                  std::span<const Index> received_offsets);

    Lines outbox_;
    Transfers transfers_;
    int rank_;
    int ranks_;
};

}  // namespace ucmf
