#pragma once

#include "ucmf/core/packed_rows.hpp"
#include "ucmf/core/value.hpp"
#include "ucmf/graph/shard.hpp"
#include "ucmf/kernels/rows.hpp"
#include "ucmf/model/optimiser.hpp"

namespace ucmf {

enum class Preset { tuned, paper, fast };
enum class ContextUse { none, always };
enum class ContextExtent { full, lean, shape };
enum class PathUse { none, chosen };
enum class RefinementEnding { fixed, chosen };
enum class NumberScale { linear, log };
enum class EncoderKind { features, table, both };
enum class SelectBy { accuracy, macro_f1, auc };
enum class ClassWeights { none, automatic, balanced };
/// How training nodes fall into an epoch's steps: every rank shuffles them all, or each deals its
/// own.
enum class LabelOrder { shuffled, dealt };
enum class Calibrate { none, validation };
/// What becomes of the nodes that have edges and no features.
enum class Featureless { alike, neighbours };

/// How strongly final predictions are smoothed over the graph.
struct Smoothing {
    enum class Choice {
        fixed,
        by_validation,
        if_promising,  ///< By validation too, but only if one step gains there.
    };

    double strength = 0;  ///< If it is fixed.
    Choice choice = Choice::fixed;

    static constexpr Smoothing chosen(Choice how) { return {0, how}; }
    bool is_fixed() const { return choice == Choice::fixed; }
    bool is_off() const { return is_fixed() && strength == 0; }
    bool operator==(const Smoothing&) const = default;
};

/// What reads a setting. A model that lacks the part makes no use of its settings.
enum class ModelPart {
    every_model,
    embedding,        ///< A hidden vector for each node.
    choice_of_input,  ///< Between features and a table.
    context,
    structure_steps,
    label_batches,
    co_training,  ///< Labels train the encoder too.
    hidden_layer,
    self_training,
};

constexpr Index most_cycles = 1'000'000'000;

/// Everything that shapes one model and its training. `setting_options` describes each field.
/// The values here are the paper preset's; a new field's must leave older results unchanged.
struct Settings {
    std::string model = "ucmf";
    Preset preset = Preset::tuned;

    // The embedding, and what it is computed from.
    Index dim = 128;
    kernels::Activation activation = kernels::Activation::leaky_relu;
    double encoder_bias = 0.1;
    EncoderKind encoder = EncoderKind::features;
    Index refinement = 0;
    RefinementEnding refinement_ending = RefinementEnding::fixed;
    ContextUse context = ContextUse::none;
    double context_dropout = 0;
    ContextExtent context_plan = ContextExtent::full;
    Index pagerank_steps = 0;
    PathUse paths = PathUse::none;
    Index ramps = 0;
    EdgeWeights context_weights = EdgeWeights::use;
    Precision precision = Precision::single;

    // Structure steps.
    Index batch_size = 256;
    Index structure_batches = 15;
    Index negatives = 16;
    Index shared_negatives = 0;
    Index negative_sets = 1;
    double negative_weight = 1;
    double negative_power = 0;
    double score_scale = 1;
    Index walk_length = 1;
    double walk_p = 1;
    double walk_q = 1;
    double epochs = 20;

    // Classification steps.
    Index label_batch_size = 1024;
    LabelOrder label_order = LabelOrder::shuffled;
    double label_learning_rate = 0.005;
    Index annealing = 0;
    Index hidden = 128;
    double self_training = 0;
    double self_training_smoothing = 0.5;

    // Every model's optimisation, stopping and predictions.
    Method optimizer = Method::adam;
    double learning_rate = 0.005;
    double head_learning_rate = 0.005;
    double dropout = 0.5;
    double feature_dropout = 0;
    double l2 = 2e-4;
    NumberScale target_scale = NumberScale::linear;
    ClassWeights class_weights = ClassWeights::none;
    Index max_cycles = 1000;
    Index patience = 50;
    Index check_every = 1;
    double averaging = 0;
    SelectBy select_by = SelectBy::accuracy;
    Featureless featureless_nodes = Featureless::alike;
    Smoothing smoothing;
    Index smoothing_classes = 0;
    Calibrate calibration = Calibrate::none;

    bool has_context() const { return context == ContextUse::always; }
    /// Whether each node has a learned row of its own, on a graph with that many `features`.
    bool has_table(Index features) const {
        return encoder != EncoderKind::features || (features == 0 && !has_context());
    }
    bool uses_features(Index features) const {
        return features > 0 && encoder != EncoderKind::table;
    }
    /// The floats that smoothing passes on for a node.
    Index smoothed_columns(Index classes) const {
        return smoothing_classes > 0 && smoothing_classes < classes ? 2 * smoothing_classes
                                                                    : classes;
    }
    /// The negatives drawn for each pair: none where the batch shares them.
    Index own_negatives() const { return shared_negatives > 0 ? 0 : negatives; }
    /// The vectors that a pair needs: its two ends and its own negatives.
    Index vectors_a_pair() const { return 2 + own_negatives(); }

    bool operator==(const Settings&) const = default;
};

/// One field of Settings as a command-line option and as an attribute in files.
struct SettingOption {
    std::string name;
    std::string placeholder;
    std::string help;
    std::function<void(Settings&, const std::string&)> set;  ///< May throw InputError.
    std::function<Value(const Settings&)> get;
    bool may_be_auto = false;  ///< Also takes "auto", which is the same as not giving it.
    ModelPart part = ModelPart::every_model;
};

std::span<const SettingOption> setting_options();

/// Options as the user typed them, by name.
using GivenSettings = std::map<std::string, std::string>;

/// Whether the recipe may choose this setting.
inline bool is_open(const GivenSettings& given, const char* name) {
    return !given.contains(name);
}

/// Names that are not settings are ignored.
Settings overridden(Settings settings, const GivenSettings& given);

NamedValues to_values(const Settings& settings);

/// The mean number of pairs in a structure step, and how many steps use each edge once each way.
struct Epoch {
    Epoch(Index undirected_edges, Index wanted_batch_size);
    Index steps;
    double batch_size;
};

/// The cycles that `epochs` take, at most `max_cycles`, for models that learn from structure alone.
Index cycles_for_epochs(const Settings& settings, Index undirected_edges);

}  // namespace ucmf
