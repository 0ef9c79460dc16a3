#pragma once

#include "ucmf/experiment/experiment.hpp"
#include "ucmf/hdf5/writer.hpp"
#include "ucmf/partition/quality.hpp"
#include "ucmf/results/result_format.hpp"

namespace ucmf {

/// Where a result comes from.
struct Provenance {
    std::string command_line;
    std::string graph_fingerprint;
    NamedValues config;       ///< The effective options that are not Settings.
    std::vector<bool> blank;  ///< The rows of the shard whose vectors say nothing.
};

/// The rows that have no edges, no features that the model uses, and no `inherited` vector.
std::vector<bool> blank_rows(const Task& task, const std::vector<bool>& inherited);

/// Collective. What `train` and `predict` share: the configuration, ids, embeddings, predictions.
void write_nodes(h5::Writer& file, const Provenance& provenance, const Task& task, Learner& learner,
                 const Predictions& predictions);

/// Collective. What only `train` has: labels, the split, communities, metrics, history, and the
/// partition with its costs. `loads` has one entry for each rank.
void write_training(h5::Writer& file, const Experiment& experiment,
                    std::span<const PartLoad> loads);

using PhaseSeconds = std::array<double, reported_phases.size()>;

/// Collective. From the ledger of the rank that has taken longest so far.
PhaseSeconds slowest_phases(const Communicator& comm, double resumed_seconds);

/// Collective. Writes /phases, with rank 0's time of writing up to now.
void write_phases(h5::Writer& file, PhaseSeconds seconds);

/// Collective. Each rank's costs in the whole job so far, by phase and by candidate.
void write_ledger(h5::Writer& file);

struct MetricColumn {
    MetricKind kind;
    std::vector<double> values;  ///< One for each run.
};

/// Those metrics that were measured.
std::vector<MetricColumn> metric_columns(std::span<const RunRecord> runs);

}  // namespace ucmf
