#pragma once

#include "ucmf/task/task.hpp"

namespace ucmf {

/// A random walk under way. It carries its own random key, so it goes the same way on any rank.
struct Walker {
    std::uint64_t key;
    NodeId previous;
    NodeId current;
    std::int32_t hops_left;
    std::int32_t ticket;  ///< Its place in the list of the rank that started it.
    std::int32_t home;
    std::int32_t draws = 0;
    NodeId proposed = -1;  ///< A next node that node2vec's bias has yet to accept.
    NodeId slot = 0;       ///< In the ownership, of the node where its next move is made.
};

/// Walks go as far as they can on one rank, then move to the owner of the node that they reached.
class Walks {
public:
    explicit Walks(const Task& task);

    /// Collective. Uses up `walkers`, and sets `ends[ticket]` to where each of them stops.
    void finish(std::vector<Walker>& walkers, std::vector<NodeId>& ends);

private:
    void locate(std::span<Walker> walkers) const;
    /// Ends some of `block`, sends some on, and copies the others to `staying`. Returns their
    /// count.
    std::size_t sort_out(std::span<const Walker> block, Walker* staying, std::vector<NodeId>& ends);
    /// One move each, in stages, so that their cache misses overlap.
    void move(std::span<Walker> walkers) const;
    /// The place of one of the row's edges; -1 at a dead end.
    Index draw_edge(Index row, std::uint64_t bits) const;
    bool accepts(const Walker& walker, Index proposed_row, std::uint64_t bits) const;

    const Communicator& comm_;
    const Ownership& ownership_;
    Range own_slots_;
    const SparseRows& edges_;
    Random random_;
    std::vector<float> cumulative_weights_;
    // node2vec's chances to accept a step back, one that stays near, and one that leads away.
    std::array<double, 3> acceptance_;
    bool biased_;
    std::vector<Walker> leaving_;
    ByRank<Walker> sent_;
    ByRank<Walker> received_;
};

}  // namespace ucmf
