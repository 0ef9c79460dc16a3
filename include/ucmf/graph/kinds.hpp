#pragma once

#include "ucmf/graph/shard.hpp"

namespace ucmf {

/// Every node's kind, and which kinds have edges between them. Every rank has all of it.
class Kinds {
public:
    /// Collective.
    Kinds(const Communicator& comm, const Shard& shard);

    /// Whether some edge joins the kinds of these two.
    bool may_link(NodeId first, NodeId second) const {
        return of_.empty() || linked_[of_[first] * count_ + of_[second]] != 0;
    }
    /// Two kinds, and no edge within either.
    bool are_two_sides() const {
        return count_ == 2 && linked_[0] == 0 && linked_[1] != 0 && linked_[3] == 0;
    }
    /// The sides are called left and right, and not by what they are.
    bool have_left() const { return have_left_ && are_two_sides(); }
    Index of(NodeId node) const { return of_.empty() ? 0 : of_[node]; }
    Index count() const { return count_; }

private:
    Index count_ = 1;
    bool have_left_ = false;
    std::vector<std::uint16_t> of_;
    std::vector<std::uint16_t> linked_;
};

}  // namespace ucmf
