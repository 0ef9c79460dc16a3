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

}  // namespace ucmf
