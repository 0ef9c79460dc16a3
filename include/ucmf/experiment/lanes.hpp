#pragma once

#include "ucmf/comm/groups.hpp"
#include "ucmf/experiment/experiment.hpp"

namespace ucmf {

/// Joins the outcomes of lanes into what one lane with all the runs would have given.
class LaneMerger {
public:
    /// Takes one of this group's finished lanes, and keeps its model if that is the best so far.
    void add(std::unique_ptr<Experiment> lane);

    /// Collective over all groups. The group with the best run gets its experiment, with every
    /// run's figures. The others get null.
    std::unique_ptr<Experiment> finish(const Groups& groups);

private:
    struct Run {
        Index number;
        RunRecord record;
        bool is_best_of_lane;

        /// Of equals, the earlier wins.
        bool beats(const Run& other) const;
    };

    std::vector<Run> runs_;
    std::unique_ptr<Experiment> best_;
};

}  // namespace ucmf
