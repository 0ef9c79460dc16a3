#pragma once

#include <vector>

#include "ucmf/comm/communicator.hpp"
#include "ucmf/graph/builder.hpp"

namespace ucmf::formats {

/// Numbers the integer ids of edges that are spread over the ranks, in rising order. Each rank
/// keeps the ids of one range, chosen so that all get about as many edges. Every function is
/// collective.
class SpreadIds {
public:
    /// Until `renumber`, the ends of `edges` mean nothing.
    SpreadIds(const Communicator& comm, std::vector<EdgeList>& edges);

    /// The ids of this rank's range, rising.
    std::vector<Index>& kept() { return kept_; }
    /// Replaces the ids by rank 0's `all`, which is rising and has those and perhaps more.
    void widen(std::vector<Index> all);

    /// Makes each end its id's number. Returns each rank's first number, and then their count.
    std::vector<Index> renumber(std::vector<EdgeList>& edges);

private:
    ByRank<Index> by_keeper(std::vector<Index> rising) const;

    const Communicator& comm_;
    std::vector<Index> first_ids_;  // Of each rank but the first.
    ByRank<Index> asked_;           // The ids that each rank has met in this one's range.
    std::vector<Index> kept_;
};

}  // namespace ucmf::formats
