#include "ucmf/graph/kinds.hpp"

namespace ucmf {

Kinds::Kinds(const Communicator& comm, const Shard& shard) {
    constexpr Index most_kinds = 256;  // Beyond these, kinds are no guide to links.
    const std::vector<std::string>& names = shard.info.kind_names;
    if (names.empty() || std::ssize(names) > most_kinds) return;
    count_ = std::ssize(names);
    have_left_ = names[0] == "left";
    of_ = replicate<std::uint16_t>(comm, shard, shard.kinds);
    linked_.assign(count_ * count_, 0);
    for (Index row = 0; row < shard.rows(); ++row)
        for (const NodeId other : shard.adjacency.columns_of(row))
            linked_[shard.kinds[row] * count_ + of_[other]] = 1;
    comm.reduce_each<std::uint16_t>(linked_, Reduce::max);
}

}  // namespace ucmf
