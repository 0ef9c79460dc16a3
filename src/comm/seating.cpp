#include "ucmf/comm/seating.hpp"

#include <sched.h>

#include <fstream>
#include <set>

#include "ucmf/core/format.hpp"

namespace ucmf {
namespace {

int socket_of_cpu(int cpu) {
    std::ifstream file(
        fmt::format("/sys/devices/system/cpu/cpu{}/topology/physical_package_id", cpu));
    int socket = 0;
    return file >> socket && socket >= 0 ? socket : Locality::unknown;
}

int common_divisor(const auto& counts) {
    int common = 0;
    for (const auto& [place, count] : counts) common = std::gcd(common, count);
    return common;
}

}  // namespace

int bound_socket() {
    cpu_set_t allowed;
    if (sched_getaffinity(0, sizeof allowed, &allowed) != 0) return Locality::unknown;
    std::set<int> sockets;
    for (int cpu = 0; cpu < CPU_SETSIZE && sockets.size() < 2; ++cpu)
        if (CPU_ISSET(cpu, &allowed)) sockets.insert(socket_of_cpu(cpu));
    return sockets.size() == 1 ? *sockets.begin() : Locality::unknown;
}

int largest_team(int ranks, int limit) {
    int size = std::min(ranks, limit);
    while (ranks % size != 0) --size;
    return size;
}

std::vector<int> form_teams(std::span<const Locality> ranks, int limit) {
    std::set<int> unbound_machines;
    for (const Locality& rank : ranks)
        if (rank.socket == Locality::unknown) unbound_machines.insert(rank.machine);
    const auto place_of = [&](int rank) {
        const auto [machine, socket] = ranks[rank];
        return std::pair(machine, unbound_machines.contains(machine) ? 0 : socket);
    };

    std::vector<int> order(ranks.size());
    std::iota(order.begin(), order.end(), 0);
    std::map<int, int> on_machine;
    std::map<std::pair<int, int>, int> on_socket;
    for (const int rank : order) {
        ++on_machine[ranks[rank].machine];
        ++on_socket[place_of(rank)];
    }
    // Somewhat smaller teams are worth it if each then fits a socket; much smaller ones are not.
    const int largest = largest_team(common_divisor(on_machine), limit);
    const int fitting = largest_team(common_divisor(on_socket), limit);
    const int size = fitting > 1 && 2 * fitting >= largest ? fitting : largest;

    std::ranges::stable_sort(order, {}, place_of);
    std::vector<int> teams(ranks.size());
    for (int at = 0; at < std::ssize(order); ++at) teams[order[at]] = at / size;
    return teams;
}

}  // namespace ucmf
