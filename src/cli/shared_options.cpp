#include "ucmf/cli/shared_options.hpp"

#include "ucmf/core/error.hpp"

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

void add_input_options(Options& options, InputOptions& input) {
    const auto add = [&](const InputFlag& flag) {
        if (const auto* is_on = std::get_if<InputFlag::Switch>(&flag.member))
            return options.flag(flag.name, flag.help, input.**is_on);
        options.add(flag.name, flag.placeholder, flag.help, [&](const std::string& text) {
            if (text.empty()) throw InputError("--{} needs a value", flag.name);
            input.*std::get<InputFlag::Text>(flag.member) = text;
            if (!input.schema.empty()) input.input = input.schema;
        });
    };
    options.section("The graph");
    for (const InputFlag& flag : graph_flags) add(flag);
    options.section("Where the files leave a doubt");
    for (const InputFlag& flag : doubt_flags) add(flag);
}

void add_training_options(Options& options, TrainingOptions& training, std::string& config_file) {
    options.allow_config_file(config_file);
    add_input_options(options, training.input);
    options.require("input");

    options.section("Experiment");
    options.add("runs", "R", "runs, with seeds S, S+1, ...", training.runs, 1, 100000);
    options.add("seed", "S", "random seed", training.seed, 0, Index{1} << 62);
    options.add("split-ratio", "A/B/C",
                "draw training, validation and test nodes in this ratio (default 10/20/70, unless "
                "the graph has a split)",
                [&training](const std::string& text) {
                    parse_split_ratio(text);
                    training.split_ratio = text;
                });
    options.add("train-per-class", "K",
                "draw K training nodes of each class, and divide the rest 2:7",
                training.train_per_class, 1);
    options.flag("no-features", "ignore the features and learn a table", training.no_features);
    options.add("feature-scaling", "NAME",
                "auto (the default), row-sum, standard, robust, max-abs or none",
                [&training](const std::string& text) {
                    training.scaling =
                        static_cast<Scaling>(parse_choice("feature-scaling", text, scaling_names));
                });
    options.add("cut-edges", "NAME",
                "keep (the default), or drop to train each part on its inner edges",
                [&training](const std::string& text) {
                    constexpr std::array<std::string_view, 2> choices{"keep", "drop"};
                    training.drop_cut_edges = parse_choice("cut-edges", text, choices) == 1;
                });
    options.add(
        "hold-out-edges", "SHARE",
        "train without this share of the edges, and score them against as many random non-edges",
        training.hold_out_edges, 1e-9, 0.9);
    options.add("communities", "K",
                "cluster the embeddings by k-means; 0 for the number of classes",
                training.communities, 0);

    options.section("Model");
    for (const SettingOption& setting : setting_options())
        options.add(setting.name, setting.placeholder, help_of(setting),
                    [&training, &setting](const std::string& text) {
                        if (setting.may_be_auto && text == "auto") return;
                        Settings checked;
                        setting.set(checked, text);
                        model_named(checked.model);
                        training.given[setting.name] = to_text(setting.get(checked));
                    });
}

}  // namespace ucmf::cli
