#include "ucmf/train/self_training.hpp"

#include <cmath>
#include <numeric>

#include "ucmf/model/class_loss.hpp"

namespace ucmf {
namespace {

const Index first_refresh = 20;
const Index refresh_interval = 10;
const double teacher_smoothing = 0.8;
const double sharpness = 2;
const double least_confidence = 0;
const int balancing_rounds = 3;

}  // namespace

SelfTraining::SelfTraining(const Task& task)
    : task_(task),
      smoother_(task.comm, task.shard),
      all_rows_(consecutive_rows({0, task.shard.rows()})),
      predictions_(task.shard.rows(), task.shard.info.classes()),
      guesses_(task.shard.rows(), task.shard.info.classes()) {}

void SelfTraining::refresh(Index step, Learner& learner) {
    if (step < first_refresh || step % refresh_interval != 0) return;
    classify_rows(learner, all_rows_, predictions_);
    for (const NodeId row : all_rows_)
        if (task_.split.roles[row] == Role::train)
            set_targets(predictions_.row(row), task_.shard.labels.columns_of(row));
    smoother_.smooth(predictions_, teacher_smoothing, guesses_);
    sharpen();
}

void SelfTraining::sharpen() {
    const Index classes = guesses_.columns();
    std::vector<double> prior(classes, 0);
    for (const NodeId row : all_rows_)
        if (task_.split.roles[row] == Role::train) prior[task_.shard.label(row)] += 1;
    task_.comm.reduce_each(std::span(prior));
    std::vector<float> factors(classes, 1);
    for (const NodeId row : all_rows_)
        for (float& v : guesses_.row(row)) v = std::pow(v, (float)sharpness);
    for (int round = 0; round <= balancing_rounds; ++round) {
        std::vector<double> totals(classes, 0);
        for (const NodeId row : all_rows_) {
            float sum = 1e-30F;
            float* g = guesses_[row];
            for (Index c = 0; c < classes; ++c) sum += g[c] *= factors[c];
            for (Index c = 0; c < classes; ++c) totals[c] += g[c] /= sum;
        }
        task_.comm.reduce_each(std::span(totals));
        for (Index c = 0; c < classes; ++c) factors[c] = prior[c] / (totals[c] + 1e-6);
    }
    for (const NodeId row : all_rows_)
        if (std::ranges::max(guesses_.row(row)) < least_confidence)
            set_zero(guesses_.slice(row, 1));
}

}  // namespace ucmf
