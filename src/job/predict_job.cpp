#include "ucmf/job/predict_job.hpp"

#include "ucmf/comm/ledger.hpp"
#include "ucmf/comm/progress.hpp"
#include "ucmf/core/error.hpp"
#include "ucmf/core/memory.hpp"
#include "ucmf/core/text.hpp"
#include "ucmf/results/result_writer.hpp"
#include "ucmf/results/stored/stored_model.hpp"
#include "ucmf/text/words.hpp"

namespace ucmf {
namespace {

// The classes are the model's; the graph's own labels play no part.
void adopt_classes(const Predictor& model, Graph& block) {
    block.labels = SparseRows::empty(block.rows());
    block.roles.clear();
    block.info.splits = 0;
    block.info.class_names = model.graph.class_names;
    block.info.target = model.graph.target;
}

// Collective. The features are not yet scaled.
void warn_of_stray_features(const Communicator& comm, const Predictor& model, const Shard& shard) {
    constexpr Index most_shown = 5;
    const std::vector<StrayFeature> strays = find_stray_features(comm, shard, model.scaling.ranges);
    if (!comm.is_root()) return;
    const std::vector<std::string>& names = shard.info.feature_names;
    for (Index at = 0; at < std::min(most_shown, std::ssize(strays)); ++at) {
        const auto& [column, found] = strays[at];
        const FeatureRange& seen = model.scaling.ranges[column];
        fmt::print(stderr,
                   "Warning: {} lies far outside what the model saw: it runs from {:g} to {:g}, "
                   "and in training from {:g} to {:g}; if its unit or meaning has changed, the "
                   "answers are wrong\n",
                   names.empty() ? fmt::format("feature {}", column + 1)
                                 : "the column " + text::in_quotes(names[column]),
                   found.least, found.most, seen.least, seen.most);
    }
    if (const Index more = std::ssize(strays) - most_shown; more > 0)
        fmt::print(stderr, "Warning: the same goes for {}\n", number_of(more, "more column"));
}

std::string why_nodes_are_strangers(Kinship kinship) {
    if (kinship == Kinship::no_common_ids) return "none of these nodes has an id that it knows";
    return fmt::format(
        "these nodes have its ids but other {}, so they seem to be another graph's "
        "(--stored-labels use says that they are not)",
        kinship == Kinship::other_edges ? "edges" : "features");
}

// Collective. Whether what the model stores by node id is about these nodes. If not, it says so.
bool knows_these_nodes(const Communicator& comm, const StoredModel& stored, StoredLabels rule,
                       const Shard& shard) {
    const Predictor& model = stored.predictor();
    if (model.is_table() ||
        (model.context && model.context->plan.shape != Shape::none && !model.graph.has_numbers()))
        return true;
    if (rule == StoredLabels::ignore || !(model.spreads_labels() || model.has_table()))
        return false;
    const Kinship kinship = stored.kinship(shard);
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
std::vector<bool> complete_table(const Task& task, const StoredModel& stored, bool knows_nodes,
                                 Learner& learner) {
    const std::vector<bool> known =
        knows_nodes ? stored.known_rows(task.shard) : std::vector(task.shard.rows(), false);
    std::vector<bool> blank = start_from_neighbours(task, learner, known, Unreached::set_to_zero);
    if (stored.predictor().uses_features()) return blank_rows(task, blank);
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

Predicted run_prediction(const Communicator& comm, PredictRequest request) {
    StoredModel stored(comm, request.model);
    Predictor model = stored.predictor();
    if (request.smoothing >= 0) model.settings.smoothing = {request.smoothing};
    stored.pass_on_reading(request.input);

    const Building building("the graph and its predictions",
                            "convert it first and use more machines");
    Graph block = load_graph(comm, request.input);
    Provenance provenance{request.command_line, fmt::format("{:016x}", fingerprint(comm, block)),
                          input_config(request.input)};
    if (!model.uses_features()) remove_features(block);
    if ((model.has_table() || model.spreads_labels()) && stored.match_nodes(block).matched() == 0 &&
        model.is_table())
        throw InputError(
            "no node of this graph has an id that is in {}, which holds only a vector for each of "
            "its own; train a new model, with --encoder features if it is to go by features",
            request.model);
    model.fit_features(block, request.model);
    if (const auto lacking = model.check_relations(block.info, request.model);
        !lacking.empty() && comm.is_root())
        fmt::print(stderr, "Warning: the model does less well without the relations {}\n",
                   printable(text::quoted_list(lacking)));
    adopt_classes(model, block);
    tame_weights(comm, model.caps_weights, /*tells=*/true, block);
    Ownership ownership =
        partition_graph(comm, block, in_place_if_even(comm, block, comm.size()), comm.size(), 0);
    Shard shard = distribute(comm, std::move(block), std::move(ownership));
    warn_of_stray_features(comm, model, shard);
    scale_features(comm, model.scaling, shard);

    const bool knows_nodes = knows_these_nodes(comm, stored, request.stored_labels, shard);
    if (knows_nodes && model.spreads_labels() && model.graph.classes() > 0)
        shard.labels = stored.training_labels(shard);
    const Split split = split_by_labels(comm, shard);
    std::optional<Progress> progress(comm);
    const Context context =
        model.context ? apply_context(comm, shard, split, model.context) : Context();
    progress.reset();
    const Task task{comm,
                    shard,
                    split,
                    model.settings,
                    /*seed=*/0,
                    model.context ? &context.rows : nullptr,
                    /*trains=*/false,
                    /*settled=*/nullptr,
                    model.calibration.numbers.scale};
    const std::unique_ptr<Learner> learner = make_learner(task);
    stored.load_into(shard, *learner);
    provenance.blank = model.has_table() ? complete_table(task, stored, knows_nodes, *learner)
                                         : blank_rows(task, {});
    progress.emplace(comm);
    const During writing(Phase::writing);
    h5::Writer file(comm, request.output, result_file);
    write_nodes(file, provenance, task, *learner, predict(task, *learner, &model.calibration));
    file.commit();
    return {shard.info.nodes, model.settings.dim, std::ssize(shard.info.listed_classes()),
            shard.info.has_numbers()};
}

}  // namespace ucmf
