#pragma once

#include "ucmf/experiment/inference.hpp"
#include "ucmf/experiment/predictor.hpp"
#include "ucmf/experiment/race.hpp"
#include "ucmf/train/fit.hpp"

namespace ucmf {

/// The runs `index`, `index + count` and so on, which one group of ranks makes in turn.
struct Lane {
    Index index = 0;
    Index count = 1;
};

/// What is to be trained, and how often.
struct Protocol {
    GivenSettings given;
    Index runs = 1;
    Index seed = 0;
    std::optional<SplitRule> split_rule;  ///< Unset: the graph's own split, else the recipe's.
    std::optional<Index> positive_class;
    Extras extras;
    const Recipe* recipe = &current_recipe();
    Lane lane;
    /// These five are from the model that training goes on from, for this rank's rows.
    std::vector<Role> earlier_roles;
    std::vector<bool> trained_before;  ///< By that model, or by one that it came from.
    std::shared_ptr<const ContextFit> earlier_context;
    std::optional<TargetScale> earlier_target_scale;
    const std::vector<bool>* settled = nullptr;
};

/// One run's split, and what the recipe offers for it.
struct RunPlan {
    Index run = 0;
    Split split;
    Race race;
    bool propagates_labels = false;  ///< To judge the table's chances.
};

/// One model: one run's split and seed, with one of the recipe's candidate settings.
struct Attempt {
    Index candidate = 0;
    std::shared_ptr<const RunPlan> plan;
    TargetScale target_scale;
    std::optional<Context> context;
    std::unique_ptr<Learner> learner;
    FitState fit;
    std::optional<Evaluation> evaluation;  ///< Set when its training is over.

    std::string name() const { return plan->race.name_of(candidate); }
    Index run() const { return plan->run; }
    Index candidates() const { return std::ssize(plan->race.candidates); }
    const Split& split() const { return plan->split; }
    const Settings& settings() const { return plan->race.candidates.at(candidate).settings; }
};

/// A run's figures, which are those of its best attempt so far.
struct RunRecord {
    Standing standing;
    Metrics metrics;
};

struct ExperimentState {
    std::unique_ptr<Attempt> current;  ///< Null once all are done.
    std::unique_ptr<Attempt> best;     ///< Of those that are done, by validation.
    std::vector<RunRecord> runs;       ///< The lane's.
    Effort effort;
    double resumed_seconds = 0;  ///< Of training, before this process took over.
};

using AfterCycle = std::function<void(const std::optional<Check>&, bool is_last)>;
using MakeLearner = std::function<std::unique_ptr<Learner>(const Task&)>;

/// Trains every candidate of its lane's runs, and keeps the best. Every function is collective.
class Experiment {
public:
    Experiment(const Communicator& comm, const Shard& shard, Protocol protocol,
               MakeLearner make_learner);

    /// `after_cycle` sees a state from which the experiment can be resumed.
    void run(const AfterCycle& after_cycle);

    /// Not collective. After `run`: the best model, whose features had this `scaling`.
    Predictor predictor(const FeatureScaling& scaling) const;

    std::shared_ptr<const RunPlan> plan_run(Index run);
    std::unique_ptr<Attempt> start_attempt(Index run, Index candidate);
    Task task_of(const Attempt& attempt) const;
    /// Without any context.
    Task task_of(const RunPlan& plan, const Settings& settings) const;

    ExperimentState& state() { return state_; }
    const ExperimentState& state() const { return state_; }
    const Protocol& protocol() const { return protocol_; }
    const Communicator& comm() const { return comm_; }
    const Shard& shard() const { return shard_; }

private:
    Split split_of(Index run) const;
    /// False if it was dropped.
    bool train(Attempt& attempt, const AfterCycle& after_cycle);
    void conclude(std::unique_ptr<Attempt> attempt);

    const Communicator& comm_;
    const Shard& shard_;
    Protocol protocol_;
    MakeLearner make_learner_;
    std::shared_ptr<const RunPlan> latest_plan_;
    ExperimentState state_;
};

}  // namespace ucmf
