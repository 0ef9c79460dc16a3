// All that `train` does between its options and its summary.
#pragma once

#include "ucmf/job/request.hpp"
#include "ucmf/results/result_writer.hpp"

namespace ucmf {

/// A finished job, as the group of ranks with its best run saw it.
struct TrainingOutcome {
    Predictor model;
    Split split;
    Index candidates = 0;
    Index best_run = 0;
    std::vector<RunRecord> runs;
    std::optional<Index> positive_class;
    PartitionChoice partition;
    Index edge_cut = 0;
    Index groups = 1;
    std::vector<Effort> efforts;  ///< Of each rank in the group.
    Index peak_memory_bytes = 0;  ///< Of its fullest rank.
    Index sent_bytes = 0;         ///< By all of its ranks, in the whole job.
    /// How the nodes of --init were matched, if there was one.
    std::map<std::string, Index> node_counts;
};

/// Collective. Reads and partitions the graph, trains or resumes, and writes the result. One rank
/// gets the outcome. The destinations must have been checked.
std::optional<TrainingOutcome> run_training(const Communicator& world, TrainRequest request);

}  // namespace ucmf
