#include <algorithm>
#include <array>

#include "ucmf/cli/commands.hpp"
#include "ucmf/cli/json.hpp"
#include "ucmf/cli/output.hpp"
#include "ucmf/cli/training/training_options.hpp"
#include "ucmf/core/error.hpp"
#include "ucmf/core/memory.hpp"
#include "ucmf/core/option_values.hpp"
#include "ucmf/core/text.hpp"
#include "ucmf/learners/model_kind.hpp"
#include "ucmf/partition/partition.hpp"
#include "ucmf/results/result_format.hpp"
#include "ucmf/results/result_writer.hpp"
#include "ucmf/results/stored/new_nodes.hpp"
#include "ucmf/results/stored/stored_model.hpp"

namespace ucmf::cli {
namespace {

// The classes are the model's; the graph's own labels play no part.
void adopt_classes(const StoredModel& model, Graph& block) {
    block.labels = SparseRows::empty(block.rows());
    block.roles.clear();
    block.info.splits = 0;
    block.info.class_names = model.class_names();
    block.info.target = model.target();
}

enum class StoredLabels { automatic, use, ignore };

std::string why_nodes_are_strangers(Kinship kinship) {
    if (kinship == Kinship::no_common_ids) return "none of these nodes has an id that it knows";
    return fmt::format(
        "these nodes have its ids but other {}, so they seem to be another graph's "
        "(--stored-labels use says that they are not)",
        kinship == Kinship::other_edges ? "edges" : "features");
}

// Collective. Whether what the model stores by node id is about these nodes. If not, it says so.
bool knows_these_nodes(const Communicator& comm, const StoredModel& model, StoredLabels rule,
                       const Shard& shard) {
    if (model.is_table()) return true;
    if (rule == StoredLabels::ignore || !(model.has_context() || model.has_table())) return false;
    const Kinship kinship = model.kinship(shard);
    if (kinship == Kinship::same_nodes ||
        (rule == StoredLabels::use && kinship != Kinship::no_common_ids))
        return true;
    if (!model.uses_features())
        throw InputError(
            "the model classifies by its training labels alone, and {}; train a new model on this "
            "graph",
            why_nodes_are_strangers(kinship));
    if (!comm.is_root()) return false;
    if (shard.info.edges == 0) {
        fmt::print(stderr,
                   "Warning: the model does less well without edges; it goes by these nodes' "
                   "features alone\n");
    } else {
        fmt::print(stderr, "Warning: the model does less well without its {}: {}\n",
                   model.has_table() ? "learned vectors" : "training labels",
                   why_nodes_are_strangers(kinship));
    }
    return false;
}

// Collective. Returns the rows that are blank.
std::vector<bool> complete_table(const Task& task, const StoredModel& model, bool knows_nodes,
                                 Learner& learner) {
    const std::vector<bool> known =
        knows_nodes ? model.known_rows(task.shard) : std::vector(task.shard.rows(), false);
    std::vector<bool> blank = start_from_neighbours(task, learner, known, Unreached::set_to_zero);
    if (model.uses_features()) return blank_rows(task, blank);
    blank.flip();
    const Index count = task.comm.sum<Index>(std::ranges::count(blank, true));
    if (count > 0 && task.comm.is_root())
        fmt::print(stderr,
                   "Warning: no path leads from {} to a node that the model knows, so their "
                   "vectors and classes say nothing; train with --init to learn them\n",
                   number_of(count, "node"));
    return blank;
}

// Collective. Every node that has a label trains.
Split split_by_labels(const Communicator& comm, const Shard& shard) {
    std::vector<Role> roles(shard.rows());
    for (Index row = 0; row < shard.rows(); ++row)
        roles[row] = shard.label(row) >= 0 ? Role::train : Role::none;
    return split_from_roles(comm, shard, std::move(roles));
}

}  // namespace

void predict(const Invocation& invocation) {
    std::string model_path;
    double smoothing = -1;
    StoredLabels stored_labels = StoredLabels::automatic;
    InputOptions input;
    Output output;
    Options options(
        "predict --model RESULT --input GRAPH --output FILE [OPTIONS]",
        "Embeds and classifies nodes with a trained model. One that uses features serves for any\n"
        "graph with the same features; give --features alone for nodes that have no edges.",
        "ucmf_mpi predict --model demo.h5 --input demo --output predicted.h5");
    options.add("model", "RESULT", "a result file of train", model_path);
    output.add_to(options, "the file to write");
    options.add("smoothing", "S", "smooth over the graph this strongly, not as the model was",
                smoothing, 0, 0.99);
    options.add("stored-labels", "NAME",
                "whether a model with context spreads its training labels over this graph: auto "
                "(the default: if it is the same graph, or grown from it), use or ignore",
                [&](const std::string& text) {
                    constexpr std::array<std::string_view, 3> choices{"auto", "use", "ignore"};
                    stored_labels =
                        static_cast<StoredLabels>(parse_choice("stored-labels", text, choices));
                });
    add_input_options(options, input);
    options.require("model");
    options.require("output");
    if (!options.parse(invocation)) return;
    if (input.input.empty() && input.features.empty())
        throw InputError("--input or --features is required; see --help");

    const Communicator& comm = invocation.comm;
    std::vector<std::string> inputs = files_to_read(input);
    inputs.push_back(model_path);
    output.check(comm, inputs);
    StoredModel model(comm, model_path);
    Settings settings = overridden({}, model.settings());
    if (smoothing >= 0) settings.smoothing = smoothing;

    input.earlier_reading = model.reading();
    inherit_reading(model.settings(), input);
    const Building building("the graph and its predictions",
                            "convert it first and use more machines");
    Graph block = load_graph(comm, input);
    Provenance provenance{invocation.command_line, fmt::format("{:016x}", fingerprint(comm, block)),
                          input_config(input)};
    if (!model.uses_features()) remove_features(block);
    if ((model.has_table() || model.has_context()) && model.match_nodes(block).matched() == 0 &&
        model.is_table())
        throw InputError(
            "no node of this graph has an id that is in {}, which holds only a vector for each of "
            "its own; train a new model, with --encoder features if it is to go by features",
            model_path);
    model.fit_features(block);
    adopt_classes(model, block);
    Ownership ownership = partition_graph(comm, block, PartitionChoice{"random"}, comm.size(), 0);
    Shard shard = distribute(comm, std::move(block), std::move(ownership));
    scale_features(comm, model.scaling(), shard);

    const bool knows_nodes = knows_these_nodes(comm, model, stored_labels, shard);
    if (knows_nodes && model.has_context() && !model.class_names().empty())
        shard.labels = model.training_labels(shard);
    const Split split = split_by_labels(comm, shard);
    std::optional<Context> context;
    if (model.has_context()) context = apply_context(comm, shard, split, model.context_plan());
    const Task task{.comm = comm,
                    .shard = shard,
                    .split = split,
                    .settings = settings,
                    .seed = 0,
                    .context = context ? &context->rows : nullptr,
                    .trains = false};
    const std::unique_ptr<Learner> learner = make_learner(task);
    model.load_into(shard, *learner);
    provenance.blank = model.has_table() ? complete_table(task, model, knows_nodes, *learner)
                                         : blank_rows(task, {});
    h5::Writer file(comm, output.path, result_file);
    write_nodes(file, provenance, task, *learner,
                ucmf::predict(task, *learner, &model.calibration()));
    file.commit();

    if (!comm.is_root()) return;
    const GraphInfo& graph = shard.info;
    if (output.json)
        return print_json({{"nodes", graph.nodes},
                           {"dim", settings.dim},
                           {"classes", graph.classes()},
                           {"output", output.path}});
    fmt::print("Wrote {}: embeddings{} for {}\n", printable(output.path),
               task.has_labels() ? " and classes" : "", number_of(graph.nodes, "node"));
}

}  // namespace ucmf::cli
