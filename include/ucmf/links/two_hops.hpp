// What lies two hops from a node. Its neighbours' own lists come through a halo, in rows of one
// width, so a hub lists only an even sample. That bounds the work and the traffic for each edge.
#pragma once

#include "ucmf/exchange/halo.hpp"
#include "ucmf/links/reached.hpp"

namespace ucmf::links {

/// For each entry of some pairs, a row that its target's owner has filled.
class Fetched {
public:
    /// Collective. `fill(row, out)` writes that many `columns` for each of the shard's rows.
    Fetched(const Network& network, const SparseRows& pairs, Index columns, auto fill)
        : halo_(network.comm, network.shard, pairs) {
        const View own = halo_.begin(padded(columns), Halo::Present::given_up);
        for (Index row = 0; row < own.rows; ++row) fill(row, own[row]);
        halo_.complete();
    }

    const float* operator[](Index entry) const { return halo_.all()[halo_.columns()[entry]]; }
    const Halo& halo() const { return halo_; }
    // Inlined, or the compiler would drop it as a call without effect.
    [[gnu::always_inline]] void prefetch(Index entry, Index lines) const {
        for (Index line = 0; line < lines && entry < std::ssize(halo_.columns()); ++line)
            __builtin_prefetch((*this)[entry] + line * floats_per_line);
    }

private:
    Halo halo_;
};

/// A node's neighbours as they travel, among floats. With a direction they are in three runs: those
/// that it points to, those of both ways, and those that point to it.
struct NeighbourList {
    enum Field {
        length,
        first_of_both,
        first_of_in,
        degree,
        log_degree,
        log_degree_around,
        log_out,
        log_in,
        fields
    };

    const float* row;

    Index count(Field field) const { return static_cast<Index>(row[field]); }
    NodeId operator[](Index at) const { return std::bit_cast<NodeId>(row[fields + at]); }
};

/// Every one of the shard's lists.
class NeighbourLists {
public:
    explicit NeighbourLists(const Network& network);

    /// Collective. Those of the targets.
    Fetched fetch(const SparseRows& pairs) const;
    /// The neighbours that a list has room for.
    Index room() const { return room_; }
    bool have_direction() const { return !ways_.empty(); }
    /// Of an entry of the edges.
    Way way_of(Index entry) const {
        return ways_.empty() ? Way::both : ways_[network_.edges.tags[entry]];
    }

private:
    void write(Index row, float* out) const;

    const Network& network_;
    Index room_;
    std::vector<Way> ways_;           // For each tag.
    std::vector<float> log_degrees_;  // Of all nodes.
};

/// Sums over the neighbours x that two nodes have in common.
struct Common {
    float count = 0;
    float allocation = 0;  ///< Σ 1 / degree(x), which is resource allocation (Zhou et al. 2009).
    float roots = 0;       ///< Σ 1 / √degree(x)
    float forward = 0;     ///< Those with edges source → x → target.
    float backward = 0;
};

class TwoHops {
public:
    /// Collective.
    explicit TwoHops(const Network& network);

    /// It lasts until the next call, and includes the source and any of its neighbours.
    Reached<Common>& from(Index row);
    const NeighbourLists& lists() const { return lists_; }
    /// Of an entry of the edges.
    NeighbourList list_at(Index entry) const { return {around_[entry]}; }

private:
    const Network& network_;
    NeighbourLists lists_;
    Fetched around_;
    Reached<Common> reached_;
};

}  // namespace ucmf::links
