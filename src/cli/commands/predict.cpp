#include "ucmf/cli/commands.hpp"
#include "ucmf/cli/output.hpp"
#include "ucmf/cli/shared_options.hpp"
#include "ucmf/core/error.hpp"
#include "ucmf/core/text.hpp"
#include "ucmf/core/value.hpp"
#include "ucmf/job/predict_job.hpp"

namespace ucmf::cli {

void predict(const Invocation& invocation) {
    PredictRequest request{invocation.command_line};
    InputOptions& input = request.input;
    Output output;
    Options options(
        "predict --model RESULT --input GRAPH --output FILE [OPTIONS]",
        "Embeds and classifies nodes with a trained model. One that uses features serves for any\n"
        "graph with the same features; give --features alone for nodes that have no edges.",
        "ucmf_mpi predict --model demo.h5 --input demo --output predicted.h5");
    options.add("model", "RESULT", "a result file of train", request.model);
    output.add_to(options, "the file to write");
    options.add("smoothing", "S", "smooth over the graph this strongly, not as the model was",
                request.smoothing, 0, 0.99);
    options.add("stored-labels", "NAME",
                "whether a model with context spreads its training labels over this graph: auto "
                "(the default: if it is the same graph, or grown from it), use or ignore",
                [&](const std::string& text) {
                    constexpr std::array<std::string_view, 3> choices{"auto", "use", "ignore"};
                    request.stored_labels =
                        static_cast<StoredLabels>(parse_choice("stored-labels", text, choices));
                });
    add_input_options(options, input);
    options.require("model");
    options.require("output");
    if (!options.parse(invocation)) return;
    if (input.input.empty() && input.schema.empty() && input.features.empty())
        throw InputError("--input or --features is required; see --help");

    const Communicator& comm = invocation.comm;
    std::vector<std::string> inputs = files_to_read(input);
    inputs.push_back(request.model);
    output.check(comm, inputs);
    rehearse_writing(comm, output.path);
    request.output = output.path;
    const auto [nodes, dim, classes, has_numbers] = run_prediction(comm, request);
    if (!comm.is_root()) return;
    if (output.json)
        return print_json(
            {{"nodes", nodes}, {"dim", dim}, {"classes", classes}, {"output", output.path}});
    fmt::print("Wrote {}: embeddings{} for {}\n", printable(output.path),
               has_numbers   ? " and numbers"
               : classes > 0 ? " and classes"
                             : "",
               number_of(nodes, "node"));
}

}  // namespace ucmf::cli
