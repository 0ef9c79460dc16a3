#include "ucmf/task/settings.hpp"

namespace ucmf {
namespace {

SettingOption integer(const char* name, const char* placeholder, Index Settings::*field,
                      Index least, Index most, const char* help) {
    return {name, placeholder, help,
            [=](Settings& settings, const std::string& text) {
                settings.*field = parse_integer(name, text, least, most);
            },
            [=](const Settings& settings) { return Value(settings.*field); }};
}

SettingOption real(const char* name, const char* placeholder, double Settings::*field, double least,
                   double most, const char* help) {
    return {name, placeholder, help,
            [=](Settings& settings, const std::string& text) {
                settings.*field = parse_real(name, text, least, most);
            },
            [=](const Settings& settings) { return Value(settings.*field); }};
}

// `choices` are in the order of the enumeration.
template <class Enum>
SettingOption choice(const char* name, Enum Settings::*field,
                     const std::vector<std::string_view>& choices, std::string help) {
    for (const std::string_view each : choices)
        help.append(each == choices.front() ? ": " : ", ").append(each);
    return {name, "NAME", help,
            [=](Settings& settings, const std::string& text) {
                settings.*field = static_cast<Enum>(parse_choice(name, text, choices));
            },
            [=](const Settings& settings) {
                return Value(std::string(choices[static_cast<int>(settings.*field)]));
            }};
}

SettingOption or_auto(SettingOption option) {
    option.help.insert(option.help.rfind(": ") + 2, "auto (the default), ");
    option.may_be_auto = true;
    return option;
}

// Which names there are is known to the learners alone.
SettingOption model_name() {
    return {"model", "NAME", "UCMF (the default), an ablation or a baseline",
            [](Settings& settings, const std::string& text) { settings.model = text; },
            [](const Settings& settings) { return Value(settings.model); }};
}

SettingOption smoothing() {
    using enum Smoothing::Choice;
    return {"smoothing", "S",
            "how strongly final predictions are smoothed over the graph, from 0 to 0.99; 'auto' "
            "lets validation choose, and 'quick' asks it only if one step gains",
            [](Settings& settings, const std::string& text) {
                settings.smoothing = text == "auto" ? Smoothing::chosen(by_validation)
                                     : text == "quick"
                                         ? Smoothing::chosen(if_promising)
                                         : Smoothing{parse_real("smoothing", text, 0, 0.99)};
            },
            [](const Settings& settings) {
                if (settings.smoothing.is_fixed()) return Value(settings.smoothing.strength);
                return Value(settings.smoothing.choice == by_validation ? "auto" : "quick");
            }};
}

std::vector<SettingOption> list_options() {
    using S = Settings;
    std::vector<SettingOption> options;
    ModelPart part = ModelPart::every_model;
    const auto add = [&](SettingOption option) {
        options.emplace_back(std::move(option)).part = part;
    };
    add(model_name());
    add(choice("preset", &S::preset, {"default", "paper", "fast"},
               "where the settings below come from unless given"));
    part = ModelPart::embedding;
    add(integer("dim", "D", &S::dim, 1, 1 << 16, "length of an embedding"));
    add(choice("activation", &S::activation, {"linear", "relu", "leaky-relu", "tanh"},
               "of the feature encoder"));
    add(real("encoder-bias", "B", &S::encoder_bias, -10, 10,
             "first value of the feature encoder's bias; 0 for no bias"));
    part = ModelPart::choice_of_input;
    add(or_auto(choice("encoder", &S::encoder, {"features", "table", "both"},
                       "a node's vector comes from its features and context, is a learned row, or "
                       "is half of each")));
    add(integer("refinement", "HOPS", &S::refinement, 0, 1000,
                "without labels, times that a trained table is averaged over neighbours and spread "
                "out again"));
    add(choice("refinement-ending", &S::refinement_ending, {"fixed", "chosen"},
               "whether held-out edges choose how the last hops average, as two sides need"));
    add(choice("precision", &S::precision, {"single", "half"},
               "of the rows that context and refinement store and send, 32 or 16 bits; and of the "
               "factors in classification steps, on a CPU with BF16"));
    part = ModelPart::context;
    add(or_auto(
        choice("context", &S::context, {"none", "always"},
               "whether the encoder also sees a node's neighbours' features and training labels")));
    add(real("context-dropout", "P", &S::context_dropout, 0, 0.99, "dropout on the context"));
    add(choice("context-plan", &S::context_plan, {"full", "lean", "shape"},
               "the full one spreads labels by folds, in up to 81 passes; the lean one needs 2; "
               "shape has only degrees and the like"));
    add(choice("paths", &S::paths, {"none", "chosen"},
               "whether the context also follows single relations and directions"));
    add(integer("ramps", "K", &S::ramps, 0, 64,
                "in the context, each of a few dense features becomes K columns, one for each "
                "quantile; 0 for none"));
    add(choice("context-weights", &S::context_weights, {"use", "ignore"},
               "whether context and smoothing go by the edges' weights"));
    add(integer("pagerank-steps", "N", &S::pagerank_steps, 0, 1000,
                "hops that the lean context also spreads the labels, by folds; 0 for none"));
    add(integer("annealing", "N", &S::annealing, 0, most_cycles,
                "cycles over which the rates of classification steps fall to nearly 0, and "
                "training ends; 0 keeps them"));

    part = ModelPart::structure_steps;
    add(integer("batch-size", "N", &S::batch_size, 1, 1 << 22,
                "edges a structure step, over all ranks"));
    add(integer("structure-batches", "B", &S::structure_batches, 0, 1 << 20,
                "structure steps to one classification step: the paper's b"));
    add(integer("negatives", "K", &S::negatives, 0, 256, "negatives for each edge"));
    add(integer("shared-negatives", "M", &S::shared_negatives, 0, 1 << 16,
                "if positive, this many negatives shared by the batch instead"));
    add(integer("negative-sets", "G", &S::negative_sets, 1, 1 << 10,
                "a batch is hashed into this many sets, each with its own shared negatives"));
    add(real("negative-weight", "W", &S::negative_weight, 0, 1e6,
             "weight of the mean over negatives; K gives the paper's printed sum"));
    add(real("negative-power", "P", &S::negative_power, 0, 1,
             "negatives are drawn by this power of their degree; 0 is uniform"));
    add(real("score-scale", "S", &S::score_scale, 0.01, 100, "factor on every dot product"));
    add(integer("walk-length", "L", &S::walk_length, 1, 1000,
                "positives come from walks of 1 to L hops; 1 is the paper's method"));
    add(real("walk-p", "P", &S::walk_p, 0.01, 100, "node2vec's return parameter"));
    add(real("walk-q", "Q", &S::walk_q, 0.01, 100, "node2vec's in-out parameter"));
    add(real("epochs", "E", &S::epochs, 1e-9, 1e16,
             "passes over the edges where structure is learned alone: without labels, or before "
             "the head is fitted"));
    part = ModelPart::label_batches;
    add(integer("label-batch-size", "N", &S::label_batch_size, 1, Index{1} << 31,
                "most training nodes a classification step, over all ranks"));
    add(choice("label-order", &S::label_order, {"shuffled", "dealt"},
               "training nodes are cut into steps of one size, or hashed into steps of about that "
               "size, which scales to any number"));
    part = ModelPart::co_training;
    add(real("label-learning-rate", "R", &S::label_learning_rate, 0, 1e30,
             "the encoder's rate in classification steps"));
    part = ModelPart::hidden_layer;
    add(integer("hidden", "H", &S::hidden, 1, 1 << 16, "ReLU units in the head"));
    part = ModelPart::self_training;
    add(real("self-training", "W", &S::self_training, 0, 100,
             "weight of the loss on guessed labels; 0 for none"));
    add(real("self-training-smoothing", "S", &S::self_training_smoothing, 0, 0.99,
             "how strongly the guesses are smoothed over the graph"));
    part = ModelPart::every_model;
    add(choice("optimizer", &S::optimizer, {"adam", "row-adagrad"}, "for the encoder's weights"));
    add(real("learning-rate", "R", &S::learning_rate, 1e-12, 1e30, "rate of structure steps"));
    add(real("head-learning-rate", "R", &S::head_learning_rate, 1e-12, 1e30, "the head's rate"));
    add(real("dropout", "P", &S::dropout, 0, 0.99, "dropout in the head"));
    add(real("feature-dropout", "P", &S::feature_dropout, 0, 0.99,
             "dropout on the features in structure steps, and with self-training or context in all "
             "steps"));
    add(real("l2", "L", &S::l2, 0, 1e6, "L2 penalty on the head"));
    add(choice("target-scale", &S::target_scale, {"linear", "log"},
               "on which numbers are learned; predictions are in your own unit either way"));
    add(choice("class-weights", &S::class_weights, {"none", "auto", "balanced"},
               "in the loss; auto lifts the rare classes only"));
    add(integer("max-cycles", "N", &S::max_cycles, 1, most_cycles,
                "most cycles of training; where the head is fitted afterwards, of each phase"));
    add(integer("patience", "N", &S::patience, 0, most_cycles,
                "stop after this many checks without a better validation score; 0 never stops "
                "early and keeps the last model"));
    add(integer("check-every", "N", &S::check_every, 1, most_cycles, "cycles between checks"));
    add(real("averaging", "A", &S::averaging, 0, 0.999,
             "early stopping judges a running average of the weights, which keeps this share of "
             "itself at each check; 0 for none"));
    add(or_auto(choice("select-by", &S::select_by, {"accuracy", "macro-f1", "auc"},
                       "what stopping and the choice among candidates go by")));
    add(choice("featureless-nodes", &S::featureless_nodes, {"alike", "neighbours"},
               "without context, nodes that lack features share one vector, or take their "
               "neighbours' mean"));
    add(smoothing());
    add(integer("smoothing-classes", "K", &S::smoothing_classes, 0, 1 << 16,
                "in smoothing, a node passes on only its K likeliest classes; 0 for all"));
    add(choice("calibration", &S::calibration, {"none", "validation"}, "of the probabilities"));
    return options;
}

}  // namespace

std::span<const SettingOption> setting_options() {
    static const std::vector<SettingOption> options = list_options();
    return options;
}

Settings overridden(Settings settings, const GivenSettings& given) {
    for (const SettingOption& option : setting_options())
        if (const auto found = given.find(option.name); found != given.end())
            option.set(settings, found->second);
    return settings;
}

NamedValues to_values(const Settings& settings) {
    NamedValues values;
    for (const SettingOption& option : setting_options())
        values[option.name] = option.get(settings);
    return values;
}

Epoch::Epoch(Index undirected_edges, Index wanted_batch_size)
    : steps(std::max<Index>(1, (2 * undirected_edges + wanted_batch_size / 2) / wanted_batch_size)),
      batch_size(
          std::max(1.0, 2 * static_cast<double>(undirected_edges) / static_cast<double>(steps))) {}

Index cycles_for_epochs(const Settings& settings, Index undirected_edges) {
    const auto steps = static_cast<double>(Epoch(undirected_edges, settings.batch_size).steps);
    const double cycles =
        std::ceil(settings.epochs * steps /
                  static_cast<double>(std::max<Index>(1, settings.structure_batches)));
    return static_cast<Index>(std::min(cycles, static_cast<double>(settings.max_cycles)));
}

}  // namespace ucmf
