#pragma once

#include <nlohmann/json.hpp>

#include "ucmf/cli/options.hpp"
#include "ucmf/core/format.hpp"

namespace ucmf::cli {

/// The options that say where a command's results go.
struct Output {
    std::string path;
    bool overwrite = false;
    bool json = false;

    /// Adds --output, --overwrite and --json.
    void add_to(Options& options, const std::string& what_is_written);

    /// Collective. Refuses, before any work is done, an output that exists, cannot be written, or
    /// is one of the command's own `inputs`. No output at all is fine. Every rank must see the
    /// output's folder, and the same inputs.
    void check(const Communicator& comm, const std::vector<std::string>& inputs = {}) const;
};

using Json = nlohmann::ordered_json;

/// Prints to standard output. A file name need not be UTF-8; its stray bytes are replaced.
void print_json(const Json& object);

/// Collective. Writes a tiny HDF5 file beside `path` from all ranks, and removes it. What would
/// fail the real file after all the work thus throws InputError now. An empty path passes.
void rehearse_writing(const Communicator& comm, const std::string& path);

}  // namespace ucmf::cli
