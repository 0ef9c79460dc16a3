// The files that come with the program. They are found from the program's own path, so an
// installation can be moved.
#pragma once

#include <filesystem>
#include <optional>
#include <string>

namespace ucmf::cli {

/// The folder of job scripts and settings files: the installed one, or the checkout's jobs/.
std::optional<std::filesystem::path> jobs_folder();

/// `path` itself, unless there is no such file and it names one that comes with the program, as
/// "paper/cora.cfg" and "jobs/paper/cora.cfg" both do.
std::string locate_settings(const std::string& path);

}  // namespace ucmf::cli
