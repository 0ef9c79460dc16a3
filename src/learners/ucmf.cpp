#include "ucmf/learners/ucmf.hpp"

#include "ucmf/context/refinement.hpp"
#include "ucmf/core/error.hpp"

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

std::vector<Settings> paper_settings(Settings settings, const GraphProfile& graph) {
    constexpr Index least_dim = 16;
    constexpr Index dense_mean_degree = 12;
    // Where structure is learned alone, shared weights need about this many, whatever the graph.
    constexpr Index steps_for_shared_weights = 1500;
    if (graph.features > 0) settings.dim = std::max(least_dim, graph.features / 10);
    settings.structure_batches = 2 * graph.edges < dense_mean_degree * graph.nodes ? 15 : 5;
    settings.epochs =
        epochs_for_pairs(graph, graph.features > 0 ? steps_for_shared_weights * settings.batch_size
                                                   : pairs_for_table(graph, 100));
    return {settings};
}

ModelKind ucmf_kind(std::string_view name, Ucmf::Variant variant) {
    const bool co_trains = variant.schedule == Schedule::co_training;
    ModelKind kind{.name = name,
                   .footprint = {.co_trains = co_trains},
                   .tuned_as = variant.schedule,
                   .published = paper_settings};
    if (!co_trains) kind.lacks = {ModelPart::co_training, ModelPart::context};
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
        if (task.settings.encoder == EncoderKind::both) return make_table_and_features(task);
        return std::make_unique<Ucmf>(task, variant);
    };
    return kind;
}

// UCMF without the edges.
ModelKind mlp_kind() {
    ModelKind kind = ucmf_kind("mlp", {.unitises = true, .schedule = Schedule::co_training});
    kind.features = FeatureUse::required;
    kind.needs_labels = true;
    kind.lacks = {ModelPart::choice_of_input, ModelPart::context, ModelPart::structure_steps};
    kind.tuned_as.reset();
    kind.published = [](const Settings& start, const GraphProfile&) { return std::vector{start}; };
    kind.complete = [](Settings& settings, const GivenSettings& given, const GraphProfile& graph) {
        settings.structure_batches = 0;
        share_learning_rate(settings, given);
        complete_schedule(settings, given, graph, Schedule::co_training);
    };
    return kind;
}

}  // namespace

void add_ucmf_kinds(std::vector<ModelKind>& kinds) {
    kinds.push_back(ucmf_kind("ucmf", {.unitises = true, .schedule = Schedule::co_training}));
    kinds.push_back(ucmf_kind("ucmf-c", {.unitises = true, .schedule = Schedule::structure_first}));
    kinds.push_back(ucmf_kind("ucmf-u", {.unitises = false, .schedule = Schedule::co_training}));
    kinds.push_back(ucmf_kind("mf", {.unitises = false, .schedule = Schedule::structure_first}));
    kinds.push_back(mlp_kind());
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
    if (!co_trains_) return;
    label_update_.emplace(
        task.comm, encoder_,
        Optimiser(settings.optimizer, encoder_.weights(), settings.label_learning_rate));
    label_update_->optimiser().anneal(settings.annealing);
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
    encoder_.encode(batch.rows, dropout, vectors_, task_.settings.precision);
    const View gradient = classifier_->start_step(step, batch, vectors_, report);
    if (co_trains_) label_update_->apply(step, batch.rows, vectors_, gradient);
    classifier_->finish_step(step);
}

void Ucmf::finish_training() {
    if (task_.settings.refinement > 0 && task_.settled == nullptr)
        refine_table(task_.comm, task_.shard, Refinement(task_.settings), encoder_.weights());
}

void Ucmf::classify(std::span<const NodeId> rows, View probabilities) {
    classifier_->classify(*this, rows, probabilities);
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
