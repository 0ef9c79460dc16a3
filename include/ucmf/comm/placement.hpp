#pragma once

#include "ucmf/comm/communicator.hpp"

namespace ucmf {

/// Where a job's ranks run. Its times say little if they share cores.
struct Placement {
    Index hosts = 0;
    Index cores = 0;            ///< Hardware threads that any rank may use, over all hosts.
    bool shares_cores = false;  ///< Some host has more ranks than those.
};

/// Collective.
Placement placement_of(const Communicator& comm);

}  // namespace ucmf
