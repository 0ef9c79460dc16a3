// What reports need from a result file: everything but the model and the per-node data.
#pragma once

#include "ucmf/analysis/statistics.hpp"
#include "ucmf/core/value.hpp"
#include "ucmf/results/result_format.hpp"

namespace ucmf {

/// The datasets of one group, by name. All have the same length.
using Columns = std::map<std::string, std::vector<double>>;

/// What a partition cost in training.
struct Costs {
    Index edge_cut = 0;
    double cut_share = 0;  ///< Of all edges.
    Index steps = 0;       ///< Over all runs, as are the ranks' bytes and seconds.
    Columns per_rank;

    Index ranks() const { return std::ssize(per_rank.at("nodes")); }
    double total(const std::string& column) const;
    double largest(const std::string& column) const;
    /// Summed over the ranks.
    double per_step(const std::string& column) const;
    /// By how much the busiest rank's nodes and edges exceed the mean: 0.03 is 3%.
    double imbalance() const;
    double communication_share() const;
};

/// What the whole job cost, and where it ran.
struct JobCosts {
    std::string fingerprint;  ///< The same for jobs that differ only in ranks and partition.
    double sent_bytes = 0;    ///< By all ranks.
    double partition_seconds = 0;
    double run_seconds = 0;  ///< From the context to the evaluation, over all runs.
    Index hosts = 0;
    Index cores = 0;
    Index team_size = 0;
    bool shared_cores = false;
};

struct ResultSummary {
    std::string path;
    std::string name;  ///< The path, or as much of it as tells the compared files apart.
    std::string command_line;
    std::string graph_fingerprint;
    Index ranks = 0;
    Index nodes = 0;
    Index edges = 0;
    Index features = 0;
    NamedValues config;
    Columns metrics;              ///< One value a run. None in what `predict` writes.
    Columns history;              ///< One value a check, NaN where not measured.
    std::optional<Costs> costs;   ///< None in what `predict` writes.
    std::optional<JobCosts> job;  ///< Nor in results from before version 3.
    /// Seconds over all runs. Empty in a file that does not have them.
    std::map<std::string, double> phases;

    double job_seconds() const;
    Index runs() const { return metrics.empty() ? 0 : std::ssize(metrics.begin()->second); }
    /// Nothing if it was not measured.
    std::optional<Summary> metric(const std::string& key) const;
    /// Empty if it is not stored.
    std::string option(const std::string& key) const;
};

ResultSummary read_result_summary(const std::string& path);

}  // namespace ucmf
