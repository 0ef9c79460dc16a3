#include "ucmf/train/fit.hpp"

#include "ucmf/comm/ledger.hpp"
#include "ucmf/core/error.hpp"

namespace ucmf {
namespace {

constexpr Index checks_in_pretraining = 50;

// Collective over the team. Calls `change(values, copy)` on the rows of each copy that this rank
// looks after. The team shares the copies of what it shares.
template <class Change>
void change_copies(const Team& team, const Tensors& parameters, std::vector<Matrix>& copies,
                   Change change) {
    for (std::size_t at = 0; at < parameters.size(); ++at) {
        const Matrix& values = *parameters[at].values;
        if (at == copies.size())
            copies.push_back(values.is_shared() ? team.zeros(values.rows(), values.columns())
                                                : Matrix(values.rows(), values.columns()));
        const Range rows = team.rows_to_write(copies[at]);
        change(values.slice(rows.first, rows.size()), copies[at].slice(rows.first, rows.size()));
    }
    team.meet();
}

// Does nothing if there are no copies.
void swap_values(const Tensors& parameters, std::vector<Matrix>& copies) {
    for (std::size_t at = 0; at < copies.size(); ++at)
        std::swap(*parameters[at].values, copies[at]);
}

}  // namespace

Fit::Fit(const Task& task, Learner& learner, FitState& state)
    : task_(task),
      learner_(learner),
      state_(state),
      monitor_(task),
      last_cycle_(learner.pretraining_cycles() +
                  (task.has_labels() ? task.settings.max_cycles : 0)) {}

bool Fit::done() const {
    const Index patience = task_.settings.patience;
    return state_.cycles >= last_cycle_ || (patience > 0 && state_.idle_checks >= patience);
}

std::optional<Check> Fit::run_cycle(Effort& effort) {
    const Stopwatch watch;
    const bool checked = check_follows(state_.cycles);
    const Cost before = ledger().of(Phase::training);
    const double waited_before = ledger().total().waiting_seconds;
    const CycleReport report = learner_.train_cycle(state_.cycles++, checked);

    const Cost after = ledger().of(Phase::training);
    const double waited = ledger().total().waiting_seconds - waited_before;
    effort.communication_seconds += waited;
    effort.compute_seconds += watch.seconds() - waited;
    effort.steps += task_.settings.structure_batches == 0 ? 1 : report.structure_steps;
    effort.exchange_bytes += after.row_bytes - before.row_bytes;
    effort.allreduce_bytes += after.gradient_bytes - before.gradient_bytes;

    if (checked) state_.history.push_back(check(report));
    state_.seconds += watch.seconds();
    if (!checked) return {};
    state_.history.back().seconds = state_.seconds;
    return state_.history.back();
}

void Fit::restore_best() {
    swap_values(learner_.parameters(), state_.best_parameters);
    state_.best_parameters.clear();
    state_.average_parameters.clear();
}

bool Fit::check_follows(Index cycle) const {
    const Index pretraining = learner_.pretraining_cycles();
    const Index completed = cycle + 1;
    if (completed == pretraining || completed == last_cycle_) return true;
    if (completed < pretraining)
        return completed % divide_up(pretraining, checks_in_pretraining) == 0;
    return (completed - pretraining) % task_.settings.check_every == 0;
}

Check Fit::check(const CycleReport& report) {
    // Every rank sees the same value, so all of them throw.
    const auto finite = [this](double value) {
        if (std::isfinite(value)) return value;
        throw RunError(
            "training diverged: the loss is not finite at cycle {}; lower --learning-rate",
            state_.cycles);
    };
    Check check{.cycle = static_cast<double>(state_.cycles)};
    if (report.structure_loss)
        check.structure_loss = finite(task_.comm.sum(*report.structure_loss));
    if (report.classification_loss)
        check.classification_loss = finite(task_.comm.sum(*report.classification_loss));
    const bool validates = report.classification_loss && task_.split.validation_count > 0;
    const bool stops_early = validates && task_.settings.patience > 0;
    if (stops_early && task_.settings.averaging > 0) update_average();

    swap_values(learner_.parameters(), state_.average_parameters);
    learner_.prepare_inference();
    check.neighbour_distance = finite(monitor_.neighbour_distance(learner_));
    if (validates) {
        const Verdict verdict = monitor_.validate(learner_);
        finite(verdict.merit.loss);
        check.val_accuracy = verdict.accuracy;
        check.val_score = verdict.merit.score;
        if (stops_early) keep_if_best(verdict.merit);
    }
    swap_values(learner_.parameters(), state_.average_parameters);
    return check;
}

// Averaging removes the jitter of the minibatches, which early stopping would otherwise chase.
void Fit::update_average() {
    std::vector<Matrix>& averages = state_.average_parameters;
    const bool is_first = averages.empty();
    const auto kept = static_cast<float>(task_.settings.averaging);
    const auto blend_in = [&](ConstView values, View average) {
        if (is_first) return copy(values, average);
        kernels::blend(values, 1 - kept, kept, average);
    };
    change_copies(task_.comm.team(), learner_.parameters(), averages, blend_in);
}

void Fit::keep_if_best(const Merit& merit) {
    state_.idle_checks = merit.score > state_.best.score ? 0 : state_.idle_checks + 1;
    if (!merit.beats(state_.best)) return;
    state_.best = merit;
    change_copies(task_.comm.team(), learner_.parameters(), state_.best_parameters, copy);
}

}  // namespace ucmf
