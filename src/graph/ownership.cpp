#include "ucmf/graph/ownership.hpp"

#include "ucmf/core/lists.hpp"

namespace ucmf {

Ownership::Ownership(std::vector<std::int32_t> owners, int ranks)
    : slots_(std::move(owners)), first_slots_(ranks + 1, 0) {
    for (const int owner : slots_) ++first_slots_[owner + 1];
    std::partial_sum(first_slots_.begin(), first_slots_.end(), first_slots_.begin());
    std::vector<NodeId> next = first_slots_;
    for (NodeId& owner_then_slot : slots_) owner_then_slot = next[owner_then_slot]++;
}

Ownership Ownership::consecutive(Index nodes, int ranks) {
    Ownership runs;
    runs.first_slots_ = tabulate(ranks + 1, [&](Index rank) {
        return static_cast<NodeId>(Range{0, nodes}.share(rank, ranks).first);
    });
    return runs;
}

std::vector<NodeId> Ownership::nodes_of(int rank) const {
    const Range own = slots_of(rank);
    if (is_consecutive()) return ucmf::consecutive(own);
    std::vector<NodeId> nodes;
    nodes.reserve(own.size());
    for (NodeId node = 0; node < std::ssize(slots_); ++node)
        if (own.has(slots_[node])) nodes.push_back(node);
    return nodes;
}

}  // namespace ucmf
