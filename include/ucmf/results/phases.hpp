#pragma once

#include <array>

#include "ucmf/hdf5/writer.hpp"

namespace ucmf {

/// The attributes of /phases, in the order in which a job goes through them.
inline constexpr std::array reported_phases{"reading",  "partitioning", "context",
                                            "training", "evaluation",   "writing"};
using PhaseSeconds = std::array<double, reported_phases.size()>;

/// Collective. From the ledger of the rank that has taken longest so far.
PhaseSeconds slowest_phases(const Communicator& comm);

/// Collective. Writes /phases, with rank 0's time of writing up to now.
void write_phases(h5::Writer& file, PhaseSeconds seconds);

}  // namespace ucmf
