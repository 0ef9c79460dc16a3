// What a whole job will send, from its first exchange to its last.
#pragma once

#include "ucmf/comm/ledger.hpp"
#include "ucmf/experiment/experiment.hpp"
#include "ucmf/experiment/traffic_estimate.hpp"

namespace ucmf {

struct JobTraffic {
    /// Bytes, summed over the parts, as a result's /partition/phases counts them.
    std::map<Phase, double> by_phase;
    std::optional<Traffic> step;  ///< Of a structure step; none unless UCMF co-trains with such.
};

/// Collective. For the experiment's runs, if all are like `plan`, on as many ranks as `parts` has.
/// Nothing for a model whose steps it cannot draw.
std::optional<JobTraffic> estimate_job_traffic(const Experiment& experiment, const RunPlan& plan,
                                               const Ownership& parts);

}  // namespace ucmf
