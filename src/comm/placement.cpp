#include "ucmf/comm/placement.hpp"

#include <sched.h>

#include <bit>

namespace ucmf {

Placement placement_of(const Communicator& comm) {
    std::array<std::uint64_t, 128> allowed{};
    sched_getaffinity(0, sizeof allowed, reinterpret_cast<cpu_set_t*>(allowed.data()));
    const Communicator machine = comm.machine();
    machine.reduce_each<std::uint64_t>(allowed, Reduce::bit_or);
    Index cores = 0;
    for (const std::uint64_t word : allowed) cores += std::popcount(word);
    return {comm.sum<Index>(machine.is_root() ? 1 : 0), comm.sum(machine.is_root() ? cores : 0),
            comm.any(cores > 0 && cores < machine.size())};
}

}  // namespace ucmf
