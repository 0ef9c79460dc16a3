// The edges are dealt into thin slices by a hash. The first judges the methods, which see the graph
// without it. The pair scorer learns from the others, each in the graph without that one, so that
// no pair sees itself.
#pragma once

#include "ucmf/links/method.hpp"

namespace ucmf::links {

class Slice {
public:
    static constexpr Index most = 10;
    /// Enough to learn from. A slice has at most that many, and the first four times as many.
    static constexpr Index ample_edges = 25'000;

    /// Collective.
    Slice(const Communicator& comm, const Shard& shard, Index number, std::uint64_t seed);
    Slice(Slice&&) = delete;

    /// Without the slice.
    const Network& rest() const { return *rest_; }
    /// From both ends, with their tags.
    const SparseRows& edges() const { return edges_; }
    /// Of all ranks.
    Index size() const { return size_; }
    /// Each edge from one end, or as it points.
    SparseRows pairs() const;
    const Random& random() const { return random_; }

private:
    Random random_;
    SparseRows edges_;
    SparseRows kept_;
    std::optional<Network> rest_;
    Index size_ = 0;
};

/// Judges by the first slice.
class Trial {
public:
    /// Collective, as are the others.
    Trial(const Communicator& comm, const Shard& shard, std::uint64_t seed);

    const Network& network() const { return slice_.rest(); }
    Index edges() const { return slice_.size(); }

    /// A sample of those that lost an edge. On a graph with a left side, they are on that.
    std::span<const NodeId> rows() const { return rows_; }
    /// The mean over those of the share of its lost edges that its list has. NaN if there are none.
    double recall(const SparseRows& lists) const;
    /// Against as many random non-edges.
    Ranking rank(Method& method) const;

private:
    Slice slice_;
    std::vector<NodeId> rows_;
};

}  // namespace ucmf::links
