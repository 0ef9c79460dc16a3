#pragma once

#include "ucmf/comm/communicator.hpp"
#include "ucmf/core/error.hpp"

namespace ucmf {

/// MPI from start to finish. There is one in a process.
class Session {
public:
    Session();
    Session(Session&&) = delete;
    ~Session();

    const Communicator& world() const { return *world_; }

    /// Ends a failed job without a hang. If every rank has failed, rank 0 alone prints its message
    /// and all return its code. A rank that waits for the others in vain prints and aborts the job.
    ExitCode fail(ExitCode code, const std::string& message) const;

private:
    std::optional<Communicator> world_;
    std::optional<Communicator> failures_;  // Apart, as other ranks may be inside a collective.
};

/// The first line of the MPI library's description of itself.
std::string mpi_version();

}  // namespace ucmf
