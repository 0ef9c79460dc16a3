#include "ucmf/job/request.hpp"

#include "ucmf/comm/memory_check.hpp"
#include "ucmf/core/error.hpp"
#include "ucmf/experiment/cost_estimate.hpp"

namespace ucmf {

Protocol TrainingOptions::protocol(const GraphInfo& graph) const {
    if (graph.edges == 0) throw InputError("{} has no edges", input.input);
    if (communities == 0 && graph.classes() == 0)
        throw InputError(
            "--communities 0 means the number of classes, and the graph has no labels; give a "
            "number");
    Protocol protocol{.given = given, .runs = runs, .seed = seed, .recipe = recipe};
    if (communities >= 0)
        protocol.extras.communities = communities == 0 ? graph.classes() : communities;
    if (protocol.extras.communities > graph.nodes)
        throw InputError("--communities {} is more than the graph's {} nodes",
                         protocol.extras.communities, graph.nodes);
    if (split_ratio.empty() && train_per_class == 0) return protocol;
    if (!input.split.empty())
        throw InputError(
            "--split gives the split, so --split-ratio and --train-per-class cannot draw one");
    protocol.split_rule = recipe->split;
    protocol.split_rule->train_per_class = train_per_class;
    if (!split_ratio.empty()) protocol.split_rule->ratio = parse_split_ratio(split_ratio);
    return protocol;
}

PartitionChoice TrainingOptions::partition_for(const std::string& method, const GraphInfo& graph,
                                               int parts, Index runs_each) const {
    const bool has_choice = method == "auto" && parts > 1;
    const double pairs =
        has_choice ? static_cast<double>(runs_each) * expected_pairs(given, graph, *recipe) : 0;
    return choose_partition(method, graph, parts, pairs, drop_cut_edges);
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
    if (communities >= 0) values["communities"] = communities;
    return values;
}

void scale_features(const Communicator& comm, const FeatureScaling& scaling, Shard& shard) {
    if (!scaling.shifts.empty())
        require_memory(comm, 8 * shard.rows() * shard.info.features,
                       "use --feature-scaling max-abs");
    scaling.apply(shard.features);
}

void remove_features(Graph& block) {
    block.features = SparseRows::empty(block.rows());
    block.info.features = 0;
    block.info.feature_names.clear();
}

}  // namespace ucmf
