#include "ucmf/core/memory.hpp"

#include <malloc.h>
#include <sys/resource.h>

#include <cstdio>
#include <filesystem>
#include <fstream>

#include "ucmf/core/text.hpp"

namespace ucmf {
namespace {

constexpr Index unlimited = std::numeric_limits<Index>::max();

// The number after `key` in one of Linux's status files, or the file's first if `key` is empty.
std::optional<Index> read_number(const std::filesystem::path& path, const std::string& key = "") {
    std::ifstream file(path);
    for (std::string word; !key.empty() && file >> word && word != key;) {
    }
    Index number = 0;
    return file >> number ? std::optional(number) : std::nullopt;
}

// Any enclosing group may set the limit. Cached files do not count as used, since they can be
// dropped. Shared memory is listed among them, but cannot.
Index room_in_group(const std::string& root, std::filesystem::path group, const char* limit_file,
                    const std::array<const char*, 2>& used_keys) {
    Index room = unlimited;
    for (;; group = group.parent_path()) {
        const std::filesystem::path folder = root / group.relative_path();
        if (auto left = read_number(folder / limit_file)) {
            for (const char* key : used_keys)
                *left -= read_number(folder / "memory.stat", key).value_or(0);
            room = std::min(room, std::max<Index>(0, *left));
        }
        if (!group.has_relative_path()) return room;
    }
}

Index room_in_control_groups() {
    Index room = unlimited;
    std::ifstream groups("/proc/self/cgroup");
    for (std::string line; std::getline(groups, line);) {
        const std::string group = line.substr(line.rfind(':') + 1);
        if (line.starts_with("0::"))
            room = std::min(
                room, room_in_group("/sys/fs/cgroup", group, "memory.max", {"anon", "shmem"}));
        if (line.find(":memory:") != std::string::npos)
            room = std::min(room,
                            room_in_group("/sys/fs/cgroup/memory", group, "memory.limit_in_bytes",
                                          {"total_rss", "total_shmem"}));
    }
    return room;
}

Index room_under(decltype(RLIMIT_AS) resource, const char* used_key) {
    rlimit limit{};
    if (getrlimit(resource, &limit) != 0 || limit.rlim_cur >= rlim_t{unlimited}) return unlimited;
    const Index used = read_number("/proc/self/status", used_key).value_or(0) * 1024;
    return std::max<Index>(0, static_cast<Index>(limit.rlim_cur) - used);
}

Construction innermost_construction{"the working data",
                                    "use more machines, or ask for more memory"};

}  // namespace

Building::Building(const char* what, const char* advice)
    : outer_(std::exchange(innermost_construction, {what, advice})) {}

Building::~Building() {
    innermost_construction = outer_;
}

Construction Building::innermost() {
    return innermost_construction;
}

std::string OutOfMemory::message() const {
    return fmt::format(
        "out of memory while building {}: {} more did not fit on a rank that held up to {}{}; {}",
        construction_.what, format_bytes(bytes_), format_bytes(peak_memory_bytes()),
        memory_left_to_process() == unlimited ? "" : " under ulimit", construction_.advice);
}

// It cannot throw, so destructors and the report of a lack of memory may call it.
Index peak_memory_bytes() {
    std::FILE* status = std::fopen("/proc/self/status", "re");
    if (status == nullptr) return 0;
    long long kibibytes = 0;
    for (std::array<char, 256> line{}; std::fgets(line.data(), line.size(), status) != nullptr;)
        if (std::sscanf(line.data(), "VmHWM: %lld", &kibibytes) == 1) break;
    std::fclose(status);
    return kibibytes * 1024;
}

Index memory_left_on_machine() {
    const auto kibibytes = read_number("/proc/meminfo", "MemAvailable:");
    return std::min(kibibytes ? *kibibytes * 1024 : unlimited, room_in_control_groups());
}

Index memory_left_to_process() {
    return std::min(room_under(RLIMIT_AS, "VmSize:"), room_under(RLIMIT_DATA, "VmData:"));
}

Index available_memory_bytes() {
    return std::min(memory_left_on_machine(), memory_left_to_process());
}

void release_free_memory() {
#ifdef __GLIBC__
    malloc_trim(0);
#endif
}

}  // namespace ucmf
