#include "ucmf/experiment/inference.hpp"

#include "ucmf/comm/ledger.hpp"
#include "ucmf/context/neighbour_fill.hpp"
#include "ucmf/train/residuals.hpp"
#include "ucmf/train/smoothing.hpp"

namespace ucmf {
namespace {

constexpr std::array smoothing_strengths{0.5, 0.8, 0.9};

// The rows that have edges, and about which the encoder sees nothing.
std::vector<bool> unseen_rows(const Task& task) {
    const Shard& shard = task.shard;
    const Settings& settings = task.settings;
    std::vector<bool> unseen(shard.rows(), false);
    if (settings.featureless_nodes == Featureless::alike || settings.has_context() ||
        settings.has_table(shard.info.features))
        return unseen;
    for (Index row = 0; row < shard.rows(); ++row)
        unseen[row] = shard.features.length(row) == 0 && shard.usable_edges().length(row) > 0;
    return unseen;
}

// Enough to choose a number or two by, in a matrix that stays small however many the classes.
Index validation_nodes_to_ask(const Task& task) {
    return std::clamp<Index>(10'000'000 / task.shard.info.classes(), 2000, 20'000);
}

// Collective. Tries rising strengths until one does worse than the best so far; 0 if none helps.
double strength_by_validation(const Task& task, Smoother& smoother, ConstView outputs) {
    Outputs validation = Outputs::of(task.settings.smoothing_classes > 0
                                         ? task.validation_rows(validation_nodes_to_ask(task))
                                         : task.split.rows_with(Role::validation),
                                     outputs);
    const auto score = [&] { return objective_of(task).judge(task, validation, {}).merit.score; };
    std::vector<Matrix> smoothed = smoother.preview(outputs, smoothing_strengths, validation.rows);
    double best_score = score();
    double best = 0;
    for (std::size_t at = 0; at < smoothed.size(); ++at) {
        validation.values = std::move(smoothed[at]);
        const double found = score();
        if (found < best_score) break;
        if (found > std::exchange(best_score, found)) best = smoothing_strengths[at];
    }
    return best;
}

// Collective. Whether the validation nodes gain by more than luck from their neighbours' outputs,
// which costs a small part of one pass.
bool one_step_gains(const Task& task, ConstView outputs) {
    const Index most_nodes = validation_nodes_to_ask(task);
    const std::vector<NodeId> rows = task.validation_rows(most_nodes);
    const Outputs own = Outputs::of(rows, outputs);
    const Matrix around = average_around(task.comm, task.shard, rows, outputs);
    const auto score = [&](float weight) {
        Outputs mixed{rows};
        mixed.values.assign(own.values);
        kernels::blend(around, weight, 1 - weight, mixed.values);
        return objective_of(task).judge(task, mixed, {}).merit.score;
    };
    const double plain = score(0);
    // Smoothing changes the answer for a few nodes in a hundred, so by luck alone the score moves
    // by about this much.
    const double luck =
        0.25 / std::sqrt(static_cast<double>(std::min(most_nodes, task.split.validation_count)));
    return std::max(score(0.2F), score(0.4F)) > plain + 2 * luck;
}

bool smooths(const Task& task) {
    const Smoothing asked = task.settings.smoothing;
    return asked.is_fixed() ? asked.strength > 0 : task.split.validation_count > 0;
}

// Collective.
void smooth_predictions(const Task& task, Predictions& predictions) {
    const Smoothing asked = task.settings.smoothing;
    if (!smooths(task)) return;
    const During smoothing(Phase::smoothing);
    if (asked.choice == Smoothing::Choice::if_promising &&
        !one_step_gains(task, predictions.outputs))
        return;
    Smoother smoother(task.comm, task.shard, task.settings.smoothing_classes,
                      task.settings.context_weights);
    predictions.smoothing = !asked.is_fixed()
                                ? strength_by_validation(task, smoother, predictions.outputs)
                                : asked.strength;
    if (predictions.smoothing > 0) smoother.smooth(predictions.outputs, predictions.smoothing);
}

// Collective.
Calibration calibration_by_validation(const Task& task, ConstView outputs) {
    if (task.settings.calibration == Calibrate::none || task.split.validation_count == 0) return {};
    return objective_of(task).fit_calibration(
        task, Outputs::of(task.validation_rows(validation_nodes_to_ask(task)), outputs));
}

// Collective.
void finish_numbers(const Task& task, const Calibration* stored, Predictions& predictions) {
    double share = 0;
    if (smooths(task)) {
        const During smoothing(Phase::smoothing);
        const bool is_stored = stored != nullptr && stored->numbers.residual_share > 0;
        share = add_spread_residuals(
            task, is_stored ? std::optional(stored->numbers.residual_share) : std::nullopt,
            predictions);
    }
    predictions.calibration =
        stored != nullptr
            ? *stored
            : objective_of(task).fit_calibration(
                  task, Outputs::of(task.validation_rows(validation_nodes_to_ask(task)),
                                    predictions.outputs));
    predictions.calibration.numbers.residual_share = share;
}

}  // namespace

Predictions predict(const Task& task, Learner& learner, const Calibration* stored) {
    learner.prepare_inference();
    if (!task.has_labels()) return {};
    Predictions predictions{Matrix(task.shard.rows(), task.shard.info.classes())};
    classify_rows(learner, consecutive({0, task.shard.rows()}), predictions.outputs);
    std::vector<bool> unseen = unseen_rows(task);
    fill_from_neighbours(task.comm, task.shard, unseen, predictions.outputs);
    if (task.shard.info.has_numbers()) {
        finish_numbers(task, stored, predictions);
        return predictions;
    }
    smooth_predictions(task, predictions);
    predictions.calibration =
        stored != nullptr ? *stored : calibration_by_validation(task, predictions.outputs);
    objective_of(task).calibrate(predictions.calibration, predictions.outputs);
    return predictions;
}

Embeddings::Embeddings(const Task& task, Learner& learner)
    : learner_(learner), dim_(task.settings.dim) {
    std::vector<bool> unseen = unseen_rows(task);
    if (!task.comm.any(std::ranges::count(unseen, true) > 0)) return;
    of({0, task.shard.rows()});
    holds_all_ = true;
    fill_from_neighbours(task.comm, task.shard, unseen, vectors_);
    std::vector<float> inverse_norms(vectors_.rows());
    kernels::finish_rows({.unitise = learner.unitises()}, vectors_, inverse_norms.data());
}

ConstView Embeddings::of(Range rows) {
    if (holds_all_) return vectors_.slice(rows.first, rows.size());
    vectors_.reshape(rows.size(), dim_);
    embed_rows(learner_, consecutive(rows), vectors_);
    return vectors_;
}

void Embeddings::gather(std::span<const NodeId> rows, View out) {
    if (holds_all_) return kernels::gather_rows(vectors_, rows, out);
    embed_rows(learner_, rows, out);
}

}  // namespace ucmf
