// All that the rest of the program knows about a model. Nothing outside this folder tests a name.
#pragma once

#include "ucmf/train/learner.hpp"

namespace ucmf {

enum class Schedule {
    co_training,      ///< Structure steps and classification steps take turns.
    structure_first,  ///< The head is fitted afterwards, to frozen embeddings.
};

double epochs_for_pairs(const GraphProfile& graph, Index pairs);

/// A table's rows must each be visited often enough, and a tiny graph still needs many steps.
Index pairs_for_table(const GraphProfile& graph, Index pairs_a_node);

/// Gives every loss `learning_rate`, unless it was given its own.
void share_learning_rate(Settings& settings, const GivenSettings& given);

/// Spaces the checks and limits the cycles, unless those were given. Throws InputError if
/// nothing would train the embeddings.
void complete_schedule(Settings& settings, const GivenSettings& given, const GraphProfile& graph,
                       Schedule schedule);

enum class FeatureUse { optional, required, ignored };

/// What a model's memory and traffic follow from.
struct Footprint {
    double rows_a_node = 1;   ///< Of its table, if it has one.
    bool co_trains = false;   ///< Structure and labels take turns, each with its optimiser state.
    bool full_batch = false;  ///< Every step propagates over the whole graph.
    /// It trains against a row for each node, whatever its encoder.
    bool has_context_table = false;
};

struct ModelKind {
    std::string_view name;
    FeatureUse features = FeatureUse::optional;
    bool needs_labels = false;
    std::vector<ModelPart> lacks;
    Footprint footprint;
    /// Set for UCMF and its ablations, which a recipe tunes unless the preset is the paper's.
    std::optional<Schedule> tuned_as;
    /// The settings of its own paper, likeliest first. `start` has the model and the preset.
    std::function<std::vector<Settings>(Settings start, const GraphProfile&)> published;
    /// For a convolution: published settings, changed to have little or no L2 penalty.
    std::function<Settings(Settings)> lightened;
    /// Fills in what follows from other settings, unless it was given. May throw InputError.
    std::function<void(Settings&, const GivenSettings&, const GraphProfile&)> complete;
    /// Collective. The model, untrained; its `parameters()` are what files store.
    std::function<std::unique_ptr<Learner>(const Task&)> make;

    bool has(ModelPart part) const { return std::ranges::count(lacks, part) == 0; }
    bool is_tuned(Preset preset) const { return tuned_as && preset != Preset::paper; }
};

/// In the order of --help.
std::span<const ModelKind> model_kinds();

/// Throws InputError for an unknown name.
const ModelKind& model_named(std::string_view name);

/// The model that these options name, or the default.
const ModelKind& model_of(const GivenSettings& given);

/// The given settings that mean nothing to the given model.
std::vector<std::string> unused_settings(const GivenSettings& given);

/// Collective. The model that the task's settings name, untrained.
std::unique_ptr<Learner> make_learner(const Task& task);

/// Each family's source file has one of these, for `model_kinds` to call.
void add_ucmf_kinds(std::vector<ModelKind>& kinds);
void add_convolution_kinds(std::vector<ModelKind>& kinds);
void add_sgc_kind(std::vector<ModelKind>& kinds);
void add_skip_gram_kinds(std::vector<ModelKind>& kinds);
void add_planetoid_kind(std::vector<ModelKind>& kinds);

}  // namespace ucmf
