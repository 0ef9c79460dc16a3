#include "ucmf/cli/installation.hpp"

namespace ucmf::cli {

namespace fs = std::filesystem;

std::optional<fs::path> jobs_folder() {
    std::error_code failed;
    const fs::path program = fs::canonical("/proc/self/exe", failed);
    if (failed) return std::nullopt;
    for (const char* from_program : {UCMF_JOBS_FROM_BINDIR, "../jobs"}) {
        const fs::path folder = (program.parent_path() / from_program).lexically_normal();
        if (fs::exists(folder / "lib.sh", failed)) return folder;
    }
    return std::nullopt;
}

std::string locate_settings(const std::string& path) {
    std::error_code ignored;
    const auto jobs = jobs_folder();
    if (!jobs || fs::exists(path, ignored)) return path;
    for (const fs::path& folder : {*jobs, jobs->parent_path()})
        if (fs::is_regular_file(folder / path, ignored)) return folder / path;
    return path;
}

}  // namespace ucmf::cli
