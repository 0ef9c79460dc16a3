// Which ranks form a team. Launchers deal a machine's ranks to its sockets in turn, so consecutive
// ranks are often far apart, and reading another socket's memory is slow.
#pragma once

#include "ucmf/core/types.hpp"

namespace ucmf {

struct Locality {
    static constexpr int unknown = -1;

    int machine = 0;  ///< Any number that only the ranks of one machine have in common.
    int socket = unknown;
};

/// The socket to which this process is bound; unknown if it may run on several.
int bound_socket();

/// For each rank, the number of its team. All teams have one size, at most `limit`, and none spans
/// machines. As few as possible span sockets. A machine on which some rank's socket is unknown has
/// teams of consecutive ranks.
std::vector<int> form_teams(std::span<const Locality> ranks, int limit);

/// The size of the teams that divide `ranks` evenly.
int largest_team(int ranks, int limit);

}  // namespace ucmf
