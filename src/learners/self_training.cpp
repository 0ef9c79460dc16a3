#include "ucmf/learners/self_training.hpp"

#include "ucmf/comm/ledger.hpp"

namespace ucmf {
namespace {

constexpr Index first_refresh = 30;  // Earlier predictions are mostly wrong.
constexpr Index refresh_interval = 15;

}  // namespace

double SelfTraining::refreshes_in(double steps) {
    return std::max(0.0, std::ceil((steps - first_refresh) / refresh_interval));
}

SelfTraining::SelfTraining(const Task& task)
    : task_(task),
      smoother_(task.comm, task.shard, task.settings.smoothing_classes),
      all_rows_(consecutive({0, task.shard.rows()})),
      class_counts_(task.shard.info.classes(), 0),
      predictions_(task.shard.rows(), task.shard.info.classes()),
      guesses_(task.shard.rows(), task.shard.info.classes()) {
    // A training set is often balanced by design, so the validation nodes are counted too.
    for (const Role role : {Role::train, Role::validation})
        for (const NodeId row : task.split.rows_with(role)) ++class_counts_[task.shard.label(row)];
    task.comm.reduce_each(std::span(class_counts_));
}

void SelfTraining::refresh(Index step, Learner& learner) {
    if (step < first_refresh || step % refresh_interval != 0) return;
    const During guessing(Phase::guessing);
    classify_rows(learner, all_rows_, predictions_);
    for (const NodeId row : all_rows_)
        if (task_.split.roles[row] == Role::train)
            objective_of(task_).set_targets(task_, row, predictions_.row(row));
    smoother_.smooth(predictions_, task_.settings.self_training_smoothing, guesses_);
    for (float& probability : guesses_.view().storage()) probability *= probability;  // Sharpens.
    balance_classes();
}

// Left alone, the large classes would take over. Rows are scaled to sum to 1 and columns to the
// known class shares, in turn.
void SelfTraining::balance_classes() {
    constexpr int balancing_rounds = 4;
    const Index classes = guesses_.columns();
    factors_.assign(classes, 1);
    for (int round = 0; round < balancing_rounds; ++round) {
        totals_.assign(classes, 0);
        for (const NodeId row : all_rows_) {
            float* guess = guesses_[row];
            float sum = 1e-30F;
            for (Index label = 0; label < classes; ++label) {
                guess[label] *= factors_[label];
                sum += guess[label];
            }
            for (Index label = 0; label < classes; ++label) {
                guess[label] /= sum;
                totals_[label] += guess[label];
            }
        }
        task_.comm.reduce_each(std::span(totals_));
        for (Index label = 0; label < classes; ++label)
            factors_[label] = static_cast<float>(class_counts_[label] / (totals_[label] + 1e-6));
    }
}

}  // namespace ucmf
