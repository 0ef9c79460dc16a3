#include "ucmf/cli/commands.hpp"
#include "ucmf/cli/output.hpp"
#include "ucmf/comm/memory_check.hpp"
#include "ucmf/core/text.hpp"
#include "ucmf/formats/native_file.hpp"
#include "ucmf/graph/generator.hpp"

namespace ucmf::cli {

void generate(const Invocation& invocation) {
    GeneratorSettings settings;
    Output output;
    Options options(
        "generate [OPTIONS] --output FILE",
        "Makes a labelled graph with communities, skewed degrees and sparse features that depend\n"
        "on the class. The graph is the same on any rank count.",
        "ucmf_mpi generate --nodes 100000 --edges 1000000 --features 1000 --classes 10 "
        "--output graph.h5");
    options.add("nodes", "N", "nodes", settings.nodes, 2);
    options.add("edges", "M", "distinct undirected edges", settings.edges, 1, Index{1} << 40);
    options.add("features", "F", "features, of which a node has about 20; 0 for none",
                settings.features, 0);
    options.add("classes", "C", "classes", settings.classes, 1, 1 << 16);
    options.add("homophily", "H", "share of the edges drawn within a class", settings.homophily, 0,
                1);
    options.add("seed", "S", "random seed", settings.seed, 0);
    output.add_to(options, "the graph file to write");
    options.require("output");
    if (!options.parse(invocation)) return;

    const Communicator& comm = invocation.comm;
    output.check(comm);
    const Building building("the graph", "use more machines, or fewer --nodes or --edges");
    const Index bytes_a_node = settings.features > 0 ? 210 : 50;
    require_memory(comm, (bytes_a_node * settings.nodes + 8 * settings.edges) / comm.size());
    write_native_graph(comm, output.path, generate_graph(comm, settings));
    if (!comm.is_root()) return;
    if (output.json)
        return print_json({{"nodes", settings.nodes},
                           {"edges", settings.edges},
                           {"features", settings.features},
                           {"classes", settings.classes},
                           {"output", output.path}});
    fmt::print("Wrote {}: {} nodes, {} edges, {} features, {} classes\n", printable(output.path),
               settings.nodes, settings.edges, settings.features, settings.classes);
}

}  // namespace ucmf::cli
