#include "ucmf/cli/commands.hpp"
#include "ucmf/cli/csv_output.hpp"
#include "ucmf/core/error.hpp"

namespace ucmf::cli {

void similar(const Invocation& invocation) {
    std::vector<std::string> results;
    std::vector<std::string> ids;
    bool all = false;
    Index top = 10;
    AnswerOutput output;
    Options options(
        "similar RESULT --to ID [OPTIONS]",
        "Lists the nodes whose vectors are nearest to a node's by cosine, as CSV with the columns\n"
        "id, neighbour and similarity. The search is exact.",
        "ucmf_mpi similar result.h5 --to 7 --to 12 --top 5");
    options.positional(results);
    options.add("to", "ID", "a node, by your own id; may be given several times", ids);
    options.flag("all", "every node instead; the ranks divide them", all);
    options.add("top", "K", "how many to list for each node", top, 1);
    output.add_to(options);
    if (!options.parse(invocation)) return;
    if (results.size() != 1)
        throw InputError("similar takes one result file, not {}; see --help", results.size());
    if (all != ids.empty()) throw InputError("similar takes either --to ID or --all; see --help");

    const Communicator& comm = invocation.comm;
    const AnswerSink sink = output.open(comm, results);
    std::optional<StoredVectors> stored;
    comm.together([&] { stored.emplace(results.front()); });
    const Answered answered = write_similar(comm, *stored, ids, top, sink);
    comm.on_root([&] { output.finish(answered, "node", "left out"); });
}

}  // namespace ucmf::cli
