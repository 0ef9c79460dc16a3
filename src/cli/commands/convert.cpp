#include "ucmf/cli/commands.hpp"
#include "ucmf/cli/output.hpp"
#include "ucmf/cli/shared_options.hpp"
#include "ucmf/core/text.hpp"
#include "ucmf/formats/native_file.hpp"

namespace ucmf::cli {

void convert(const Invocation& invocation) {
    InputOptions input;
    Output output;
    Options options("convert --input GRAPH --output FILE [OPTIONS]",
                    "Writes a graph with its features, labels and splits as one native file, of\n"
                    "which each rank reads only its own share.",
                    "ucmf_mpi convert --input edges.csv --labels labels.csv --output graph.h5");
    output.add_to(options, "the graph file to write");
    add_input_options(options, input);
    options.require("input");
    options.require("output");
    if (!options.parse(invocation)) return;

    const Communicator& comm = invocation.comm;
    output.check(comm, files_to_read(input));
    rehearse_writing(comm, output.path);
    const Graph block = load_graph(comm, input);
    write_native_graph(comm, output.path, block);
    if (!comm.is_root()) return;
    const GraphInfo& info = block.info;
    if (output.json)
        return print_json({{"nodes", info.nodes},
                           {"edges", info.edges},
                           {"features", info.features},
                           {"classes", info.listed_classes().size()},
                           {"output", output.path}});
    fmt::print("Wrote {}: {}\n", printable(output.path), describe_size(info));
}

}  // namespace ucmf::cli
