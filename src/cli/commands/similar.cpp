#include "ucmf/cli/commands.hpp"
#include "ucmf/cli/csv_output.hpp"
#include "ucmf/core/error.hpp"

namespace ucmf::cli {

void similar(const Invocation& invocation) {
    std::vector<std::string> results;
    SimilarRequest request;
    bool all = false;
    AnswerOutput output;
    Options options(
        "similar RESULT --to ID [OPTIONS]",
        "Lists the nodes whose vectors are nearest to a node's by cosine, as CSV with the columns\n"
        "id, neighbour and similarity. The search is exact, unless you say --approximate.",
        "ucmf_mpi similar result.h5 --to 7 --to 12 --top 5");
    options.positional(results);
    options.add("to", "ID", "a node, by your own id; may be given several times", request.ids);
    options.flag("all", "every node instead; the ranks divide them", all);
    options.add("top", "K", "how many to list for each node", request.top, 1);
    options.add("kind", "KIND", "list only nodes of this kind, or of the side left or right",
                request.kind);
    options.flag("approximate",
                 "with --all: far quicker on large graphs, and finds about 97% of the nearest",
                 request.approximate);
    output.add_to(options);
    if (!options.parse(invocation)) return;
    if (results.size() != 1)
        throw InputError("similar takes one result file, not {}; see --help", results.size());
    if (all != request.ids.empty())
        throw InputError("similar takes either --to ID or --all; see --help");
    if (request.approximate && !all)
        throw InputError("--approximate is for --all; a few nodes are quicker without it");

    const Communicator& comm = invocation.comm;
    const AnswerSink sink = output.open(comm, results);
    std::optional<StoredVectors> stored;
    comm.together([&] { stored.emplace(results.front()); });
    constexpr Index many_nodes = 100'000;
    if (all && !request.approximate && stored->nodes() >= many_nodes && comm.is_root())
        fmt::print(stderr,
                   "Note: this compares all pairs of {} nodes; --approximate is far quicker\n",
                   stored->nodes());
    const Answered answered = write_similar(comm, *stored, request, sink);
    comm.on_root([&] { output.finish(answered, "node", "left out"); });
}

}  // namespace ucmf::cli
