// What a job will cost, told before it trains.
#pragma once

#include "ucmf/comm/groups.hpp"
#include "ucmf/experiment/job_traffic.hpp"
#include "ucmf/experiment/memory_estimate.hpp"
#include "ucmf/job/request.hpp"

namespace ucmf {

struct ForecastRequest : TrainingOptions {
    std::vector<int> part_counts{2};
    std::string method;  ///< Empty for all that can take the graph.
};

/// The job under one partition, on as many ranks as that has parts.
struct PartitionForecast {
    std::string method;
    Ownership parts;
    double seconds = 0;  ///< That it took to find them here.
    std::vector<PartLoad> loads;
    std::optional<JobTraffic> traffic;
    MemoryNeed memory;  ///< The largest rank's, from reading to writing.
};

struct Forecast {
    GraphInfo graph;
    std::vector<PartitionForecast> partitions;
};

/// Collective. Reads and partitions the graph. Only the seconds depend on the ranks that do so.
Forecast forecast_job(const Communicator& comm, const ForecastRequest& request);

/// Collective over all ranks. Refuses a job whose runs are like `first`, if their memory or their
/// result cannot fit. `loads` are those of this rank's group.
void require_room(const Groups& groups, const TrainRequest& request, const Experiment& experiment,
                  const RunPlan& first, std::span<const PartLoad> loads);

}  // namespace ucmf
