#pragma once

#include "ucmf/exchange/route_planner.hpp"
#include "ucmf/train/learner.hpp"

namespace ucmf {

/// Measures a model during training on fixed, hashed samples, at a cost that does not grow with
/// the graph. Every function is collective.
class Monitor {
public:
    static constexpr Index validation_sample = 5000;

    explicit Monitor(const Task& task);

    Verdict validate(Learner& learner);
    /// The mean cosine distance between the ends of an edge.
    double neighbour_distance(Learner& learner);

private:
    Task task_;
    Outputs validation_;
    Demand edge_ends_;
    Exchange exchange_;
    Matrix vectors_;
};

/// One row of the training history. Checkpoints store the fields in this order.
struct Check {
    double cycle = 0;
    double seconds = 0;
    double structure_loss = not_measured;
    double classification_loss = not_measured;
    double val_accuracy = not_measured;
    double neighbour_distance = not_measured;
    double val_score = not_measured;  ///< The merit's.
};

/// How far the training of one model has come.
struct FitState {
    Index cycles = 0;
    Index idle_checks = 0;
    double seconds = 0;
    Merit best;
    std::vector<Check> history;
    std::vector<Matrix> average_parameters;  ///< Empty without averaging.
    std::vector<Matrix> best_parameters;     ///< Empty until a check has found a best model.
};

/// The part of one rank's training that is steps, and neither checks nor setting up.
/// Checkpoints store the fields in this order.
struct Effort {
    double steps = 0;  ///< Structure steps; cycles for a model that has none.
    double exchange_bytes = 0;
    double allreduce_bytes = 0;
    double compute_seconds = 0;
    double communication_seconds = 0;
};

/// Trains one model with early stopping. Every function is collective.
class Fit {
public:
    Fit(const Task& task, Learner& learner, FitState& state);

    bool done() const;
    /// Returns the check that followed the cycle, if one did.
    std::optional<Check> run_cycle(Effort& effort);
    /// Leaves the best model in the learner.
    void restore_best();

private:
    bool check_follows(Index cycle) const;
    Check check(const CycleReport& report);
    void update_average();
    void keep_if_best(const Merit& merit);

    Task task_;
    Learner& learner_;
    FitState& state_;
    Monitor monitor_;
    Index last_cycle_;
};

}  // namespace ucmf
