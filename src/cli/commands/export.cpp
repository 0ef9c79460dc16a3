#include "ucmf/results/export.hpp"

#include "ucmf/cli/commands.hpp"
#include "ucmf/cli/csv_output.hpp"
#include "ucmf/core/error.hpp"
#include "ucmf/core/text.hpp"

namespace ucmf::cli {

void export_result(const Invocation& invocation) {
    std::vector<std::string> results;
    Output output;
    Export request;
    bool predictions = false;
    bool probabilities = false;
    bool communities = false;
    Options options(
        "export RESULT [OPTIONS] --output FILE",
        "Writes a result's embeddings under your own ids, in the format that the output's name\n"
        "ends in: .npy (with the ids in NAME.ids.txt), .csv, or word2vec text as .txt.",
        "ucmf_mpi export result.h5 --output embeddings.npy");
    options.positional(results);
    options.flag(
        "predictions",
        "write id, class name and probability instead, or id, number and interval, as .csv",
        predictions);
    options.flag("probabilities", "write id and each class's probability instead, as .csv",
                 probabilities);
    options.flag("with-labels", "add the known label and the split to either of those",
                 request.with_labels);
    options.flag("communities", "write id and community instead, as .csv", communities);
    add_verbatim_flag(options, request.verbatim);
    output.add_to(options, "the file to write");
    options.require("output");
    if (!options.parse(invocation)) return;
    if (results.size() != 1)
        throw InputError("export takes one result file, not {}; see --help", results.size());
    if (predictions + probabilities + communities > 1)
        throw InputError(
            "--predictions, --probabilities and --communities each need an export of their own");
    if (request.with_labels && !predictions && !probabilities)
        throw InputError("--with-labels goes with --predictions or --probabilities");

    request.result = results.front();
    request.output = output.path;
    if (predictions) request.content = Export::Content::predictions;
    if (probabilities) request.content = Export::Content::probabilities;
    if (communities) request.content = Export::Content::communities;
    output.check(invocation.comm, results);
    const std::string ids = request.ids_output();
    Output{ids, output.overwrite}.check(invocation.comm, results);
    invocation.comm.on_root([&] {
        const auto [nodes, guarded_texts] = write_export(request);
        warn_of_guarded_texts(guarded_texts);
        if (output.json)
            return print_json({{"nodes", nodes},
                               {"output", output.path},
                               {"ids", ids.empty() ? Json() : Json(ids)}});
        fmt::print("Wrote {}: {}{}\n", printable(output.path), number_of(nodes, "node"),
                   ids.empty() ? "" : ", with their ids in " + printable(ids));
    });
}

}  // namespace ucmf::cli
