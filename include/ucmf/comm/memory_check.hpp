#pragma once

#include <initializer_list>

#include "ucmf/comm/communicator.hpp"
#include "ucmf/core/memory.hpp"

namespace ucmf {

/// Bytes that one rank needs, of which it may share some with its team.
struct MemoryNeed {
    double rank_bytes = 0;   ///< All that it reaches, as its peak memory and `ulimit` count them.
    double share_bytes = 0;  ///< Summed over a machine's ranks, these count shared memory once.

    static MemoryNeed own(double bytes) { return {bytes, bytes}; }
    static MemoryNeed shared(double bytes, int team_size) { return {bytes, bytes / team_size}; }
    /// For things that are held one after another.
    static MemoryNeed most_of(std::initializer_list<MemoryNeed> needs);

    MemoryNeed operator+(const MemoryNeed& other) const {
        return {rank_bytes + other.rank_bytes, share_bytes + other.share_bytes};
    }
    MemoryNeed operator*(double count) const { return {rank_bytes * count, share_bytes * count}; }
};

/// Collective. Throws InputError if this rank's `need` exceeds its own limit, or if the ranks on
/// some machine need more than it has free. The innermost `Building` says for what, and gives the
/// advice unless there is a better one here.
void require_memory(const Communicator& comm, MemoryNeed need, const std::string& advice = "");
/// Collective. Likewise, for bytes that are not shared.
void require_memory(const Communicator& comm, Index bytes, const std::string& advice = "");

}  // namespace ucmf
