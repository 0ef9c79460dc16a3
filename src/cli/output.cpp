#include "ucmf/cli/output.hpp"

#include <filesystem>

#include "ucmf/cli/standard_output.hpp"
#include "ucmf/comm/file_checks.hpp"
#include "ucmf/core/error.hpp"
#include "ucmf/core/staged_file.hpp"
#include "ucmf/hdf5/writer.hpp"

namespace ucmf::cli {

void Output::add_to(Options& options, const std::string& what_is_written) {
    options.add("output", "FILE", what_is_written, [this](const std::string& text) {
        if (text.empty()) throw InputError("--output needs a file name");
        path = text;
    });
    options.flag("overwrite", "replace the output if it exists", overwrite);
    options.flag("json", "print the outcome as one JSON object", json);
}

void Output::check(const Communicator& comm, const std::vector<std::string>& inputs) const {
    for (const std::string& input : inputs) require_same_file(comm, input);
    if (path.empty()) return;
    comm.on_root([&] {
        std::error_code ignored;
        for (const std::string& input : inputs)
            if (std::filesystem::equivalent(path, input, ignored))
                throw InputError("--output {} would replace an input; choose another name", path);
        check_output(path, overwrite);
    });
    require_shared_folder(comm, path);
}

void print_json(const Json& object) {
    FinalOutput output;
    output.add(object.dump(2, ' ', false, Json::error_handler_t::replace) + '\n');
    output.finish();
}

void rehearse_writing(const Communicator& comm, const std::string& path) {
    if (path.empty()) return;
    const std::string trial = path + ".partial";
    try {
        h5::Writer file(comm, trial, {"ucmf_mpi trial", 1, "trial file"});
        const std::vector<std::int32_t> mine{comm.rank()};
        file.write_joined<std::int32_t>("/ranks", mine);
        file.commit();
    } catch (const Error& error) {
        throw InputError("a trial of writing {} failed: {}", path, error.what());
    }
    std::error_code ignored;
    if (comm.is_root()) std::filesystem::remove(trial, ignored);
}

}  // namespace ucmf::cli
