#include "ucmf/formats/input.hpp"

#include <fmt/format.h>

#include "ucmf/formats/file_bytes.hpp"
#include "ucmf/formats/native_file.hpp"
#include "ucmf/formats/planetoid.hpp"
#include "ucmf/formats/variables.hpp"
#include "ucmf/graph/generator.hpp"

namespace ucmf {

using namespace formats;

Graph read_graph(const InputOptions& options, ReadReport& report) {
    GraphParts parts;
    Reading reading{options, parts};
    const std::string& path = options.input;
    if (options.has_side_files()) throw InputError("text files are not read yet");
    if (path == "demo") return generate_graph(Communicator::self(), {});
    if (is_native_graph(path)) return read_native_graph(path);
    if (const std::string prefix = planetoid_prefix(path); !prefix.empty()) {
        read_planetoid(
            prefix, [&](const char* ending) { return read_file(prefix + ending).bytes; }, reading);
    } else {
        within(path, [&] {
            const FileBytes file = read_file(path);
            read_graph_variables(
                file.bytes.starts_with("PK") ? open_npz(file.bytes) : open_mat(path, file.bytes),
                reading);
        });
    }
    return assemble(std::move(parts), options, report);
}

std::vector<std::string> files_to_read(const InputOptions& options) {
    return {options.input, options.features, options.labels, options.split};
}

}  // namespace ucmf
