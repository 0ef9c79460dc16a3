#include "ucmf/comm/session.hpp"

#include <sys/statvfs.h>
#include <unistd.h>

#include <chrono>
#include <cstdio>
#include <cstdlib>

#include "ucmf/core/text.hpp"

namespace ucmf {
namespace {

constexpr int keep_users_value = 0;

// A process that no launcher started is the only rank. OpenMPI would still start a daemon and
// probe the network for it, which takes longer than training on a small graph.
void spare_a_lone_process_the_network() {
    constexpr std::array launcher_signs{"OMPI_COMM_WORLD_SIZE", "PMIX_RANK", "PMI_RANK",
                                        "SLURM_STEP_ID"};
    if (std::ranges::any_of(launcher_signs, [](auto name) { return std::getenv(name); })) return;
    setenv("OMPI_MCA_ess_singleton_isolated", "1", keep_users_value);
    // Lone processes would share one session folder, and one that ends removes it under another.
    setenv("OMPI_MCA_orte_create_session_dirs", "0", keep_users_value);
    setenv("OMPI_MCA_pml", "ob1", keep_users_value);
    setenv("OMPI_MCA_btl", "self", keep_users_value);
    setenv("HWLOC_COMPONENTS", "-gl,-opencl,-pci,-linuxio", keep_users_value);
}

// With room to spare for what MPI itself is about to put there.
bool shm_has_room() {
    constexpr double least_bytes = 16 << 20;
    struct statvfs shm {};
    if (access("/dev/shm", W_OK) != 0 || statvfs("/dev/shm", &shm) != 0) return false;
    const bool is_unlimited = shm.f_blocks == 0;
    return is_unlimited || static_cast<double>(shm.f_bavail * shm.f_frsize) >= least_bytes;
}

}  // namespace

Session::Session() {
    spare_a_lone_process_the_network();
    // OpenMPI prepares a shared file pointer, which we never use, for each file that it opens. Its
    // other components put files of their own beside ours, which outlive a killed job. But
    // `sm` needs a semaphore in /dev/shm, and fails the whole file without one.
    setenv("OMPI_MCA_sharedfp", shm_has_room() ? "sm" : "lockedfile", keep_users_value);
    MPI_Init(nullptr, nullptr);
    world_.emplace(MPI_COMM_WORLD);
    failures_.emplace(MPI_COMM_WORLD);
}

Session::~Session() {
    failures_.reset();
    world_.reset();
    MPI_Finalize();
}

ExitCode Session::fail(ExitCode code, const std::string& message) const {
    std::string shown = printable(message);
    for (std::size_t at = 0; (at = shown.find(further_line, at)) != std::string::npos;)
        shown.replace(at, further_line.size(), "\n  ");
    if (!failures_->all_arrive_soon()) {
        fmt::print(stderr, "ucmf_mpi: rank {}: {}\n", failures_->rank(), shown);
        MPI_Abort(MPI_COMM_WORLD, static_cast<int>(code));
    }
    if (failures_->is_root()) fmt::print(stderr, "ucmf_mpi: {}\n", shown);
    failures_->broadcast_value(code);
    return code;
}

std::string mpi_version() {
    std::array<char, MPI_MAX_LIBRARY_VERSION_STRING> text{};
    int length = 0;
    MPI_Get_library_version(text.data(), &length);
    std::string description = text.data();
    std::ranges::replace(description, '\t', ' ');
    return description.substr(0, description.find_first_of(",\n"));
}

}  // namespace ucmf
