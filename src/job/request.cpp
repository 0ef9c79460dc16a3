#include "ucmf/job/request.hpp"

#include "ucmf/comm/memory_check.hpp"
#include "ucmf/core/error.hpp"
#include "ucmf/core/text.hpp"
#include "ucmf/experiment/cost_estimate.hpp"
#include "ucmf/graph/edge_weights.hpp"
#include "ucmf/text/words.hpp"

namespace ucmf {
namespace {

Index number_of_positive(const GraphInfo& graph, const std::string& name) {
    const std::vector<std::string>& names = graph.class_names;
    if (names.size() != 2 || !objective_of(graph.target).gives_shares())
        throw InputError("--positive-class needs two classes and one label a node");
    if (name != names[0] && name != names[1])
        throw InputError("--positive-class {} is neither of the classes, {} and {}",
                         text::in_quotes(name), text::in_quotes(names[0]),
                         text::in_quotes(names[1]));
    return name == names[0] ? 0 : 1;
}

}  // namespace

Protocol TrainingOptions::protocol(const GraphInfo& graph) const {
    if (graph.edges == 0) throw InputError("{} has no edges", input.input);
    if (communities == 0 && graph.listed_classes().empty())
        throw InputError(
            "--communities 0 means the number of classes, and the graph has no labels that are "
            "classes; give a "
            "number");
    Protocol protocol{.given = given, .runs = runs, .seed = seed, .recipe = recipe};
    if (communities >= 0)
        protocol.extras.communities = communities == 0 ? graph.classes() : communities;
    if (protocol.extras.communities > graph.nodes)
        throw InputError("--communities {} is more than the graph's {} nodes",
                         protocol.extras.communities, graph.nodes);
    if (!positive_class.empty())
        protocol.positive_class = number_of_positive(graph, positive_class);
    if (train_per_class > 0 && graph.has_numbers())
        throw InputError(
            "--train-per-class needs classes, and the labels are numbers; use --split-ratio");
    if (split_ratio.empty() && train_per_class == 0) return protocol;
    if (!input.split.empty())
        throw InputError(
            "--split gives the split, so --split-ratio and --train-per-class cannot draw one");
    protocol.split_rule = recipe->split;
    protocol.split_rule->train_per_class = train_per_class;
    if (!split_ratio.empty()) protocol.split_rule->ratio = parse_split_ratio(split_ratio);
    return protocol;
}

PartitionChoice TrainingOptions::partition_for(const Communicator& comm, const std::string& method,
                                               const Graph& block, int parts,
                                               Index runs_each) const {
    const GraphInfo& graph = block.info;
    const bool has_choice = method == "auto" && parts > 1;
    const double pairs =
        has_choice ? static_cast<double>(runs_each) * expected_pairs(given, graph, *recipe) : 0;
    const PartitionChoice choice = choose_partition(method, graph, parts, pairs, drop_cut_edges);
    return has_choice && choice.method == "random" ? in_place_if_even(comm, block, parts, choice)
                                                   : choice;
}

bool TrainingOptions::ignores_features() const {
    return no_features || overridden({}, given).preset == Preset::fast ||
           model_of(given).features == FeatureUse::ignored;
}

NamedValues TrainingOptions::config(Scaling used) const {
    NamedValues values{{"runs", runs},
                       {"seed", seed},
                       {"no-features", ignores_features() ? "true" : "false"},
                       {"feature-scaling", name_of(used)},
                       {"cut-edges", drop_cut_edges ? "drop" : "keep"}};
    if (!split_ratio.empty()) values["split-ratio"] = split_ratio;
    if (train_per_class > 0) values["train-per-class"] = train_per_class;
    if (hold_out_edges > 0) values["hold-out-edges"] = hold_out_edges;
    if (!positive_class.empty()) values["positive-class"] = positive_class;
    if (communities >= 0) values["communities"] = communities;
    return values;
}

void scale_features(const Communicator& comm, const FeatureScaling& scaling, Shard& shard) {
    if (!scaling.shifts.empty() && !shard.info.dense_features)
        require_memory(comm, 4 * shard.rows() * shard.info.features,
                       "use --feature-scaling max-abs");
    scaling.apply(shard);
}

void tame_weights(const Communicator& comm, bool caps, bool tells, Graph& block) {
    const HeavyEdges heavy = find_heavy_edges(comm, block);
    if (heavy.count > 0 && tells && comm.is_root())
        fmt::print(stderr,
                   "{}: {:.1f}% of all weight is on {} of {}, so {}; --ignore-weights treats all "
                   "edges alike\n",
                   caps ? "Note" : "Warning", 100 * heavy.weight_share, heavy.count,
                   number_of(block.info.edges, "edge"),
                   caps ? fmt::format("weights are capped at {:g}", heavy.cap)
                        : "the others are seldom trained on");
    if (caps) cap_weights(heavy, block);
    bring_weights_into_range(comm, block);
}

void remove_features(Graph& block) {
    block.features = SparseRows::empty(block.rows());
    block.info.features = 0;
    block.info.dense_features = false;
    block.info.feature_names.clear();
}

}  // namespace ucmf
