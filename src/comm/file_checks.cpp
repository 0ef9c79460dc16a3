#include "ucmf/comm/file_checks.hpp"

#include <fcntl.h>
#include <sys/resource.h>
#include <sys/stat.h>
#include <unistd.h>

#include <cerrno>
#include <cstring>
#include <fstream>

#include "ucmf/comm/shared_file.hpp"
#include "ucmf/core/checksum.hpp"
#include "ucmf/core/error.hpp"
#include "ucmf/core/staged_file.hpp"
#include "ucmf/core/text.hpp"

namespace ucmf {
namespace {

constexpr const char* sharing_advice = "use a file system that all nodes share";

// The same on every client of a shared file system, as the device number is not.
struct FileStamp {
    Index bytes = -1;
    std::uint64_t inode = 0;
    Index seconds = 0;
    Index nanoseconds = 0;

    bool operator==(const FileStamp&) const = default;
    bool is_regular() const { return bytes >= 0; }
};

FileStamp stamp_of(const std::string& path) {
    struct stat status {};
    if (stat(path.c_str(), &status) != 0 || !S_ISREG(status.st_mode)) return {};
    return {status.st_size, status.st_ino, status.st_mtim.tv_sec, status.st_mtim.tv_nsec};
}

std::uint64_t checksum_of_file(const std::string& path) {
    std::ifstream file(path, std::ios::binary);
    std::string piece(1 << 20, '\0');
    std::uint64_t sum = 0;
    while (file.read(piece.data(), std::ssize(piece)).gcount() > 0)
        sum = checksum_of(sum, std::string_view(piece.data(), file.gcount()));
    return sum;
}

}  // namespace

void require_shared_folder(const Communicator& comm, const std::string& path) {
    if (comm.size() == 1) return;
    std::optional<StagedFile> probe;
    std::string probe_path;
    comm.on_root([&] { probe_path = probe.emplace(path).staging_path(); });
    comm.broadcast(probe_path);
    comm.together([&] {
        const int descriptor = open(probe_path.c_str(), O_WRONLY | O_CLOEXEC);
        if (descriptor < 0) {
            const char* cause = std::strerror(errno);
            throw InputError("{} does not see the folder in which rank 0 writes {} ({}); {}",
                             this_rank_and_host(), path, cause, sharing_advice);
        }
        close(descriptor);
    });
}

void require_file_room(const Communicator& comm, const std::string& path, Index bytes) {
    comm.together([&] {
        rlimit limit{};
        if (getrlimit(RLIMIT_FSIZE, &limit) == 0 && limit.rlim_cur < static_cast<rlim_t>(bytes))
            throw InputError("{} will take at least {}, and ulimit -f allows {} only {}", path,
                             format_bytes(bytes), this_rank_and_host(),
                             format_bytes(limit.rlim_cur));
        try {
            if (comm.is_root()) StagedFile(path).reserve(bytes);
        } catch (const RunError& error) {
            throw InputError("{}; it will take at least {}", error.what(), format_bytes(bytes));
        }
    });
}

void require_same_file(const Communicator& comm, const std::string& path) {
    const bool is_a_descriptor = path == "/dev/stdin" || path.starts_with("/dev/fd/");
    if (comm.size() == 1 || is_a_descriptor) return;
    const FileStamp mine = stamp_of(path);
    FileStamp roots = mine;
    comm.broadcast_value(roots);
    if (!roots.is_regular() || !comm.any(mine != roots)) return;

    const auto require = [&](bool holds, const char* fault) {
        comm.together([&] {
            if (!holds)
                throw InputError("{} {} {}, which rank 0 reads; {}", this_rank_and_host(), fault,
                                 path, sharing_advice);
        });
    };
    require(mine.is_regular(), "does not see");
    require(mine.bytes == roots.bytes, "sees a file of another size as");
    const bool is_a_copy = mine != roots;
    const std::uint64_t my_sum = is_a_copy || comm.is_root() ? checksum_of_file(path) : 0;
    std::uint64_t roots_sum = my_sum;
    comm.broadcast_value(roots_sum);
    require(!is_a_copy || my_sum == roots_sum, "sees other content in");
}

}  // namespace ucmf
