#pragma once

#include "ucmf/train/learner.hpp"
#include "ucmf/train/smoothing.hpp"

namespace ucmf {

/// Guesses the classes of unlabelled nodes from the model's own predictions, smoothed over the
/// graph, for the classification step to learn from.
class SelfTraining {
public:
    static double refreshes_in(double steps);

    /// Collective.
    explicit SelfTraining(const Task& task);

    /// Collective. Renews the guesses if they are due at this step.
    void refresh(Index step, Learner& learner);
    Matrix& guesses() { return guesses_; }

private:
    void balance_classes();

    Task task_;
    Smoother smoother_;
    std::vector<NodeId> all_rows_;
    std::vector<double> class_counts_;
    std::vector<double> totals_;
    std::vector<float> factors_;
    Matrix predictions_;
    Matrix guesses_;
};

}  // namespace ucmf
