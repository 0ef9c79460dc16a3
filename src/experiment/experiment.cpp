#include "ucmf/experiment/experiment.hpp"

#include "ucmf/comm/ledger.hpp"
#include "ucmf/core/error.hpp"
#include "ucmf/core/memory.hpp"
#include "ucmf/core/stopwatch.hpp"

namespace ucmf {

Experiment::Experiment(const Communicator& comm, const Shard& shard, Protocol protocol,
                       MakeLearner make_learner)
    : comm_(comm),
      shard_(shard),
      protocol_(std::move(protocol)),
      make_learner_(std::move(make_learner)) {}

void Experiment::run(const AfterCycle& after_cycle) {
    if (!state_.current && !state_.best) state_.current = start_attempt(protocol_.lane.index, 0);
    while (state_.current) {
        const std::shared_ptr<const RunPlan> plan = state_.current->plan;
        const Index candidate = state_.current->candidate;
        const bool finished = train(*state_.current, after_cycle);
        if (candidate == 0) state_.runs.emplace_back().metrics["train_seconds"] = 0;
        state_.runs.back().metrics["train_seconds"] += state_.current->fit.seconds;
        if (finished) conclude(std::move(state_.current));
        state_.current.reset();
        release_free_memory();

        const Index next_run = plan->run + protocol_.lane.count;
        if (const auto next = plan->race.next_after(candidate, state_.runs.back().standing)) {
            state_.current = start_attempt(plan->run, *next);
        } else if (next_run < protocol_.runs) {
            state_.current = start_attempt(next_run, 0);
        }
    }
    Attempt& best = *state_.best;
    const During evaluation(Phase::evaluation);
    if (!best.evaluation)  // It came from a checkpoint.
        best.evaluation = evaluate(task_of(best), *best.learner, protocol_.extras);
}

Predictor Experiment::predictor(const FeatureScaling& scaling) const {
    const Attempt& best = *state_.best;
    const Predictions& predictions = best.evaluation->predictions;
    Predictor model{best.settings(), shard_.info, scaling,
                    best.context ? best.context->fit : nullptr, predictions.calibration};
    model.settings.smoothing = {predictions.smoothing};
    return model.settings.uses_features(shard_.info.features) ? model : model.without_features();
}

std::shared_ptr<const RunPlan> Experiment::plan_run(Index run) {
    if (latest_plan_ && latest_plan_->run == run) return latest_plan_;
    const During context(Phase::context);
    RunPlan plan{run, split_of(run)};
    if (shard_.info.classes() > 0 && plan.split.training_count == 0)
        throw InputError("the split has no labelled training node");
    const GraphProfile profile =
        profile_graph(comm_, shard_, plan.split, protocol_.given, *protocol_.recipe);
    plan.race = {protocol_.recipe->candidates(protocol_.given, profile), shard_.info.features};
    plan.propagates_labels = profile.propagation_accuracy.has_value();
    return latest_plan_ = std::make_shared<const RunPlan>(std::move(plan));
}

Split Experiment::split_of(Index run) const {
    const Index seed = protocol_.seed + run;
    Split split =
        shard_.info.splits > 0 && !protocol_.split_rule
            ? given_split(comm_, shard_, seed)
            : draw_split(comm_, shard_, protocol_.split_rule.value_or(protocol_.recipe->split),
                         seed, protocol_.earlier_roles);
    if (protocol_.recipe->takes_precautions && shard_.info.classes() > 0) {
        withhold_trained(comm_, shard_, protocol_.trained_before, split);
        const Settings asked = overridden({}, protocol_.given);
        if (model_of(protocol_.given).tuned_as && asked.preset == Preset::tuned &&
            asked.patience > 0)
            borrow_validation(comm_, shard_, protocol_.trained_before, seed, split);
    }
    split.named_positive = protocol_.positive_class;
    return split;
}

std::unique_ptr<Attempt> Experiment::start_attempt(Index run, Index candidate) {
    auto attempt = std::make_unique<Attempt>();
    attempt->plan = plan_run(run);
    attempt->candidate = candidate;
    const OnBehalfOf charged(attempt->name());
    attempt->target_scale = protocol_.earlier_target_scale.value_or(
        TargetScale::fit(comm_, shard_, attempt->split(), attempt->settings().target_scale));
    if (attempt->settings().has_context()) {
        attempt->context =
            protocol_.earlier_context
                ? apply_context(comm_, shard_, attempt->split(), protocol_.earlier_context)
                : fit_context(comm_, shard_, attempt->split(),
                              ContextPlan::for_graph(shard_.info, attempt->settings()),
                              attempt->target_scale);
    }
    const During training(Phase::training);
    attempt->learner = make_learner_(task_of(*attempt));
    return attempt;
}

Task Experiment::task_of(const Attempt& attempt) const {
    Task task = task_of(*attempt.plan, attempt.settings());
    task.settled = protocol_.settled;
    task.target_scale = attempt.target_scale;
    if (attempt.context) task.context = &attempt.context->rows;
    return task;
}

Task Experiment::task_of(const RunPlan& plan, const Settings& settings) const {
    return {comm_, shard_, plan.split, settings,
            static_cast<std::uint64_t>(protocol_.seed + plan.run)};
}

bool Experiment::train(Attempt& attempt, const AfterCycle& after_cycle) {
    const OnBehalfOf charged(attempt.name());
    const During training(Phase::training);
    const Standing leader = attempt.candidate > 0 ? state_.runs.back().standing : Standing();
    std::vector<double> scores = mapped(attempt.fit.history, &Check::val_score);
    Fit fit(task_of(attempt), *attempt.learner, attempt.fit);
    while (!fit.done()) {
        if (attempt.plan->race.drops(attempt.candidate, scores, leader)) return false;
        const std::optional<Check> check = fit.run_cycle(state_.effort);
        if (check) scores.push_back(check->val_score);
        after_cycle(check, fit.done());
    }
    fit.restore_best();
    const ScopedTimer timer(attempt.fit.seconds);
    attempt.learner->finish_training();
    return true;
}

void Experiment::conclude(std::unique_ptr<Attempt> attempt) {
    const OnBehalfOf charged(attempt->name());
    const During evaluation(Phase::evaluation);
    for (const Tensor& tensor : attempt->learner->training_state()) *tensor.values = Matrix();
    attempt->evaluation = evaluate(task_of(*attempt), *attempt->learner, protocol_.extras);
    Assessment assessment = attempt->evaluation->assessment;
    RunRecord& run = state_.runs.back();
    if (!attempt->plan->race.takes_lead(attempt->candidate, assessment.merit, run.standing)) return;
    const bool is_best =
        !state_.best || assessment.merit.beats(
                            state_.runs[state_.best->run() / protocol_.lane.count].standing.merit);
    assessment.metrics["train_seconds"] = run.metrics["train_seconds"];
    run = {{assessment.merit, attempt->fit.best.score}, assessment.metrics};
    if (is_best) state_.best = std::move(attempt);
}

}  // namespace ucmf
