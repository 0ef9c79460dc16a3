#pragma once

#include "ucmf/core/types.hpp"

namespace ucmf {

/// Which rank owns each node, and at which of its rows. Every rank has all of this, at 4 bytes a
/// node: the node's slot in an order by owner. A rank's rows keep the input's order.
class Ownership {
public:
    Ownership() = default;
    Ownership(std::vector<std::int32_t> owners, int ranks);
    /// Equal runs of the input's order. Each node is then its own slot, and none is stored.
    static Ownership consecutive(Index nodes, int ranks);
    bool is_consecutive() const { return slots_.empty(); }

    struct Place {
        int rank;
        NodeId row;
    };
    Place place(NodeId node) const { return place_of_slot(slot(node)); }
    Place place_of_slot(NodeId slot) const {
        const int rank = block_holding(first_slots_, slot);
        return {rank, slot - first_slots_[rank]};
    }
    NodeId slot(NodeId node) const { return is_consecutive() ? node : slots_[node]; }
    Range slots_of(int rank) const { return {first_slots_[rank], first_slots_[rank + 1]}; }
    int owner(NodeId node) const { return place(node).rank; }

    int ranks() const { return static_cast<int>(first_slots_.size()) - 1; }
    std::vector<NodeId> nodes_of(int rank) const;

private:
    std::vector<NodeId> slots_;
    std::vector<NodeId> first_slots_;
};

}  // namespace ucmf
