#include "ucmf/cli/training/training_options.hpp"

#include "ucmf/comm/memory_check.hpp"
#include "ucmf/core/error.hpp"
#include "ucmf/core/option_values.hpp"
#include "ucmf/experiment/cost_estimate.hpp"
#include "ucmf/learners/model_kind.hpp"

namespace ucmf::cli {
namespace {

std::string help_of(const SettingOption& setting) {
    std::string help = setting.help;
    if (setting.name != "model") return help;
    for (const ModelKind& kind : model_kinds())
        help.append(&kind == model_kinds().data() ? ": " : ", ").append(kind.name);
    return help;
}

}  // namespace

void TrainingOptions::add_to(Options& options) {
    options.allow_config_file(config_file);
    add_input_options(options, input);
    options.require("input");

    options.section("Experiment");
    options.add("runs", "R", "runs, with seeds S, S+1, ...", runs, 1, 100000);
    options.add("seed", "S", "random seed", seed, 0, Index{1} << 62);
    options.add("split-ratio", "A/B/C",
                "draw training, validation and test nodes in this ratio (default 10/20/70, unless "
                "the graph has a split)",
                [this](const std::string& text) {
                    parse_split_ratio(text);
                    split_ratio = text;
                });
    options.add("train-per-class", "K",
                "draw K training nodes of each class, and divide the rest 2:7", train_per_class, 1);
    options.flag("no-features", "ignore the features and learn a table", no_features);
    options.add(
        "feature-scaling", "NAME", "auto (the default), row-sum, standard, robust, max-abs or none",
        [this](const std::string& text) {
            scaling = static_cast<Scaling>(parse_choice("feature-scaling", text, scaling_names));
        });
    options.add("cut-edges", "NAME",
                "keep (the default), or drop to train each part on its inner edges",
                [this](const std::string& text) {
                    constexpr std::array<std::string_view, 2> choices{"keep", "drop"};
                    drop_cut_edges = parse_choice("cut-edges", text, choices) == 1;
                });
    options.add(
        "hold-out-edges", "SHARE",
        "train without this share of the edges, and score them against as many random non-edges",
        hold_out_edges, 1e-9, 0.9);
    options.add("communities", "K",
                "cluster the embeddings by k-means; 0 for the number of classes", communities, 0);

    options.section("Model");
    for (const SettingOption& setting : setting_options())
        options.add(setting.name, setting.placeholder, help_of(setting),
                    [this, &setting](const std::string& text) {
                        if (setting.may_be_auto && text == "auto") return;
                        Settings checked;
                        setting.set(checked, text);
                        model_named(checked.model);
                        given[setting.name] = to_text(setting.get(checked));
                    });
}

std::vector<std::string> TrainingOptions::files() const {
    std::vector<std::string> paths = files_to_read(input);
    paths.push_back(config_file);
    return paths;
}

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

TableRules TrainingOptions::table_rules() const {
    return recipe->scales_as_table(model_of(given), overridden({}, given).preset)
               ? TableRules::apply
               : TableRules::ignore;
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

}  // namespace ucmf::cli
