#include "ucmf/comm/shared_file.hpp"

#include <fcntl.h>
#include <unistd.h>

#include <cerrno>
#include <cstring>

#include "ucmf/core/error.hpp"

namespace ucmf {

MpiFileName::MpiFileName(const std::string& path)
    : descriptor_(path.find(':') == std::string::npos ? -1
                                                      : open(path.c_str(), O_PATH | O_CLOEXEC)),
      name_(descriptor_ < 0 ? path : fmt::format("/proc/self/fd/{}", descriptor_)) {}

MpiFileName::~MpiFileName() {
    if (descriptor_ >= 0) close(descriptor_);
}

SharedFile::SharedFile(const std::string& path, std::string name) : name_(std::move(name)) {
    const MpiFileName plain(path);
    errno = 0;
    check(MPI_File_open(MPI_COMM_SELF, plain.c_str(), MPI_MODE_WRONLY, MPI_INFO_NULL, &file_));
}

SharedFile::~SharedFile() {
    MPI_File_close(&file_);
}

void SharedFile::write_at(Index offset, std::span<const std::byte> bytes) {
    constexpr std::size_t largest_write = 1 << 30;
    while (!bytes.empty()) {
        const auto count = static_cast<int>(std::min(bytes.size(), largest_write));
        MPI_Status status;
        errno = 0;
        check(MPI_File_write_at(file_, offset, bytes.data(), count, MPI_BYTE, &status));
        // OpenMPI reports a failed write as a success of no bytes.
        int written = 0;
        MPI_Get_count(&status, MPI_BYTE, &written);
        if (written <= 0) check(MPI_ERR_IO);
        offset += written;
        bytes = bytes.subspan(written);
    }
}

void SharedFile::sync() {
    errno = 0;
    check(MPI_File_sync(file_));
}

void SharedFile::check(int status) const {
    if (status == MPI_SUCCESS) return;
    const int cause = errno;  // It says more than MPI's classes of error do.
    std::array<char, MPI_MAX_ERROR_STRING> text{};
    int length = 0;
    MPI_Error_string(status, text.data(), &length);
    throw RunError("cannot write {} from {}: {}", name_, this_rank_and_host(),
                   cause != 0 ? std::strerror(cause) : text.data());
}

std::string this_rank_and_host() {
    int rank = 0;
    MPI_Comm_rank(MPI_COMM_WORLD, &rank);
    std::array<char, MPI_MAX_PROCESSOR_NAME> host{};
    int length = 0;
    MPI_Get_processor_name(host.data(), &length);
    return fmt::format("rank {} on {}", rank, host.data());
}

}  // namespace ucmf
