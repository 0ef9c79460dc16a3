#include "ucmf/learners/ucmf.hpp"

#include "ucmf/context/refinement.hpp"
#include "ucmf/core/error.hpp"
#include "ucmf/learners/default_recipe.hpp"
#include "ucmf/learners/table_and_features.hpp"
#include "ucmf/learners/ucmf_presets.hpp"

namespace ucmf {
namespace {

Encoder make_encoder(const Task& task, bool unitise) {
    const Settings& settings = task.settings;
    const Random random = task.random(Purpose::encoder_weights);
    if (settings.has_table(task.shard.info.features))
        return Encoder::from_table(task.shard, settings.dim, {.unitise = unitise}, 1, random);
    return Encoder::from_features(task.shard, settings.dim, {settings.activation, unitise},
                                  static_cast<float>(settings.encoder_bias), random, task.context);
}

ModelKind ucmf_kind(std::string_view name, Ucmf::Variant variant) {
    const bool co_trains = variant.schedule == Schedule::co_training;
    ModelKind kind{.name = name, .footprint = {.co_trains = co_trains}};
    if (!co_trains) kind.unused_settings = {"label-learning-rate", "context", "context-dropout"};
    kind.candidates = [=](const Settings& start, const GraphProfile& graph, Edition edition) {
        return edition == Edition::first || start.preset == Preset::paper
                   ? first_candidates(start, graph, variant.schedule)
                   : default_candidates(start, graph, variant.schedule, edition);
    };
    kind.complete = [=](Settings& settings, const GivenSettings& given, const GraphProfile& graph) {
        if (settings.preset == Preset::paper) share_learning_rate(settings, given);
        if (!variant.unitises && is_open(given, "refinement")) settings.refinement = 0;
        if (settings.refinement > 0 && (graph.classes > 0 || !settings.has_table(graph.features))) {
            if (!is_open(given, "refinement"))
                throw InputError(
                    "--refinement is for a table without labels; see --no-labels and "
                    "--no-features");
            settings.refinement = 0;
        }
        complete_schedule(
            settings, given, graph,
            settings.encoder == EncoderKind::both ? Schedule::structure_first : variant.schedule);
    };
    kind.make = [=](const Task& task) -> std::unique_ptr<Learner> {
        if (task.settings.encoder == EncoderKind::both)
            return std::make_unique<TableAndFeatures>(task);
        return std::make_unique<Ucmf>(task, variant);
    };
    return kind;
}

// UCMF without the edges.
ModelKind mlp_kind() {
    ModelKind kind = ucmf_kind("mlp", {.unitises = true, .schedule = Schedule::co_training});
    kind.features = FeatureUse::required;
    kind.needs_labels = true;
    kind.unused_settings = with_input_settings(with_structure_settings({}));
    kind.candidates = [](const Settings& start, const GraphProfile&, Edition) {
        return std::vector<Candidate>{{start}};
    };
    kind.complete = [](Settings& settings, const GivenSettings& given, const GraphProfile& graph) {
        settings.structure_batches = 0;
        share_learning_rate(settings, given);
        complete_schedule(settings, given, graph, Schedule::co_training);
    };
    return kind;
}

}  // namespace

std::vector<ModelKind> Ucmf::kinds() {
    return {ucmf_kind("ucmf", {.unitises = true, .schedule = Schedule::co_training}),
            ucmf_kind("ucmf-c", {.unitises = true, .schedule = Schedule::structure_first}),
            ucmf_kind("ucmf-u", {.unitises = false, .schedule = Schedule::co_training}),
            ucmf_kind("mf", {.unitises = false, .schedule = Schedule::structure_first}),
            mlp_kind()};
}

Ucmf::Ucmf(const Task& task, Variant variant)
    : task_(task),
      unitises_(variant.unitises),
      co_trains_(variant.schedule == Schedule::co_training && task.has_labels()),
      pretraining_cycles_(co_trains_ ? 0 : cycles_for_epochs(task.settings, task.shard.info.edges)),
      encoder_(make_encoder(task, variant.unitises)),
      labels_(task) {
    const Settings& settings = task.settings;
    if (task.has_labels()) classifier_.emplace(task);
    if (!task.trains) return;
    encoder_.settle(task.settled);
    if (settings.structure_batches > 0) structure_.emplace(task, encoder_);
    if (task.has_labels() && settings.self_training > 0) self_training_.emplace(task);
    if (co_trains_)
        label_update_.emplace(
            task.comm, encoder_,
            Optimiser(settings.optimizer, encoder_.weights(), settings.label_learning_rate));
}

// Co-training alternates b structure steps with one classification step. Without it, structure is
// learned first, and the head is then fitted to frozen embeddings.
CycleReport Ucmf::train_cycle(Index cycle, bool measure) {
    CycleReport report;
    const bool pretraining = cycle < pretraining_cycles_;
    if (structure_ && (co_trains_ || pretraining)) structure_->run_cycle(cycle, measure, report);
    if (!pretraining) take_classification_step(cycle - pretraining_cycles_, report);
    return report;
}

void Ucmf::take_classification_step(Index step, CycleReport& report) {
    if (self_training_) self_training_->refresh(step, *this);
    const LabelBatch& batch =
        labels_.draw(step, self_training_ ? &self_training_->guesses() : nullptr);
    // Guesses teach nothing to the model that made them, unless its input is disturbed.
    const bool disturbs = self_training_ || task_.settings.has_context();
    const InputDropout dropout =
        disturbs ? input_dropout(task_, task_.random(Purpose::label_dropout).fork(step))
                 : InputDropout();
    vectors_.reshape(std::ssize(batch.rows), encoder_.dim());
    encoder_.encode(batch.rows, dropout, vectors_);
    const View gradient = classifier_->start_step(step, batch, vectors_, report);
    if (co_trains_) label_update_->apply(step, batch.rows, vectors_, gradient);
    classifier_->finish_step(step);
}

void Ucmf::finish_training() {
    if (task_.settings.refinement > 0 && task_.settled == nullptr)
        refine_table(task_.comm, task_.shard, task_.settings.refinement, encoder_.weights());
}

void Ucmf::embed(std::span<const NodeId> rows, View out) {
    encoder_.encode(rows, InputDropout(), out);
}

void Ucmf::classify(std::span<const NodeId> rows, View probabilities) {
    vectors_.reshape(std::ssize(rows), encoder_.dim());
    embed(rows, vectors_);
    classifier_->classify(vectors_, probabilities);
}

Tensors Ucmf::parameters() {
    Tensors tensors{tensor_of("encoder", encoder_)};
    if (classifier_) classifier_->add_parameters(tensors);
    return tensors;
}

Tensors Ucmf::training_state() {
    Tensors state;
    const Tensor weights = tensor_of("encoder", encoder_);
    if (structure_) add_state(state, "structure", weights, structure_->optimiser());
    if (label_update_) add_state(state, "label", weights, label_update_->optimiser());
    if (classifier_) classifier_->add_training_state(state);
    if (self_training_) state.push_back({"guesses", &self_training_->guesses(), 1});
    return state;
}

}  // namespace ucmf
