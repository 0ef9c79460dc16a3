#include "ucmf/exchange/route_planner.hpp"

namespace ucmf {
namespace {

// Until all own rows are known, `Demand::rows` holds an own node's local row, and for a ghost the
// complement of its position among the ghosts.
bool is_ghost(std::int32_t row) {
    return row < 0;
}

}  // namespace

// Open addressing in a table sized by the batch, so it stays in cache however large the graph.
void RoutePlanner::Numbering::reset(Index most_keys) {
    const auto size = std::bit_ceil(static_cast<std::uint64_t>(3 * most_keys + 2));
    cells_.assign(size, {0, -1});
    shift_ = 64 - std::countr_zero(size);
}

inline std::int32_t RoutePlanner::Numbering::number(std::uint32_t key, std::int32_t next) {
    std::size_t at = (key * 0x9e3779b97f4a7c15) >> shift_;
    while (cells_[at].number >= 0 && cells_[at].key != key) at = (at + 1) & (cells_.size() - 1);
    if (cells_[at].number < 0) cells_[at] = {key, next};
    return cells_[at].number;
}

void RoutePlanner::plan(std::span<Demand> demands) {
    requests_.clear();
    for (std::int32_t index = 0; index < std::ssize(demands); ++index)
        place_ghosts(demands[index], index);
    sent_.group(requests_, comm_.size(), std::mem_fn(&Request::rank));
    comm_.all_to_all(sent_, received_);
    next_request_ = received_.offsets;
    for (std::int32_t index = 0; index < std::ssize(demands); ++index)
        place_own_rows(demands[index], index);
}

void RoutePlanner::place_ghosts(Demand& demand, std::int32_t index) {
    const Index count = std::ssize(demand.wanted);
    demand.rows.resize(count);
    if (comm_.size() == 1) {
        std::ranges::copy(demand.wanted, demand.rows.begin());
        return demand.route.ghost_offsets.assign(2, 0);
    }
    // Without branches, so that the look-ups of slots overlap.
    const Range own_slots = ownership_.slots_of(comm_.rank());
    remote_.resize(count);
    Index remote_count = 0;
    for (std::int32_t at = 0; at < count; ++at) {
        const Index wanted = demand.wanted[at];
        const NodeId slot = ownership_.slot(static_cast<NodeId>(wanted >> shift_));
        demand.rows[at] =
            static_cast<NodeId>((slot - own_slots.first) << shift_ | (wanted & shift_));
        remote_[remote_count] = {at, slot};
        remote_count += int{!own_slots.has(slot)};
    }
    const auto remote = std::span(remote_).first(remote_count);

    numbering_.reset(remote_count);
    ghosts_.clear();
    for (const auto [at, slot] : remote) {
        const Index wanted = demand.wanted[at];
        const Ownership::Place place = ownership_.place_of_slot(slot);
        const auto row = static_cast<NodeId>(place.row << shift_ | (wanted & shift_));
        const auto next = static_cast<std::int32_t>(ghosts_.size());
        const std::int32_t mention = numbering_.number(static_cast<std::uint32_t>(wanted), next);
        if (mention == next) ghosts_.push_back({place.rank, row, mention});
        demand.rows[at] = mention;
    }

    ghosts_by_owner_.group(ghosts_, comm_.size(), std::mem_fn(&Ghost::rank));
    demand.route.ghost_offsets = ghosts_by_owner_.offsets;
    ghost_of_mention_.resize(ghosts_.size());
    std::int32_t position = 0;
    for (const Ghost& ghost : ghosts_by_owner_.items) {
        ghost_of_mention_[ghost.mention] = position++;
        requests_.push_back({ghost.rank, ghost.row, index});
    }
    for (const Remote& each : remote)
        demand.rows[each.at] = ~ghost_of_mention_[demand.rows[each.at]];
}

void RoutePlanner::place_own_rows(Demand& demand, std::int32_t index) {
    ByRank<std::int32_t>& exports = demand.route.exports;
    exports.items.clear();
    exports.offsets.assign(1, 0);
    for (int rank = 0; rank < comm_.size(); ++rank) {
        for (Index& at = next_request_[rank];
             at < received_.offsets[rank + 1] && received_.items[at].demand == index; ++at)
            exports.items.push_back(received_.items[at].row);
        exports.offsets.push_back(std::ssize(exports.items));
    }

    numbering_.reset(std::ssize(demand.rows) + std::ssize(exports.items));
    demand.own.clear();
    const auto working_row = [&](NodeId row) {
        const auto next = static_cast<std::int32_t>(demand.own.size());
        const std::int32_t number = numbering_.number(row, next);
        if (number == next) demand.own.push_back(row);
        return number;
    };
    for (std::int32_t& row : demand.rows)
        if (!is_ghost(row)) row = working_row(row);
    for (std::int32_t& row : exports.items) row = working_row(row);

    const auto own_count = static_cast<std::int32_t>(demand.own.size());
    for (Index& offset : demand.route.ghost_offsets) offset += own_count;
    for (std::int32_t& row : demand.rows) row = is_ghost(row) ? own_count + ~row : row;
}

}  // namespace ucmf
