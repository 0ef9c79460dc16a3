#pragma once

#include "ucmf/cli/input.hpp"
#include "ucmf/experiment/experiment.hpp"
#include "ucmf/graph/feature_scaling.hpp"
#include "ucmf/partition/partition.hpp"

namespace ucmf::cli {

/// The options that decide what is learned. `train` and `partition` share them.
struct TrainingOptions {
    std::string config_file;
    InputOptions input;
    GivenSettings given;
    bool no_features = false;
    Scaling scaling = Scaling::automatic;
    bool drop_cut_edges = false;
    std::string split_ratio;
    Index train_per_class = 0;
    Index runs = 1;
    Index seed = 0;
    Index communities = -1;
    double hold_out_edges = 0;
    const Recipe* recipe = &current_recipe();

    void add_to(Options& options);

    /// The files that an output must not replace.
    std::vector<std::string> files() const;
    /// Throws InputError for what does not suit this graph.
    Protocol protocol(const GraphInfo& graph) const;
    /// Settles `method` for a job whose ranks make `runs_each` runs.
    PartitionChoice partition_for(const std::string& method, const GraphInfo& graph, int parts,
                                  Index runs_each) const;
    /// Whether the graph's features, if it has any, are left unused.
    bool ignores_features() const;
    TableRules table_rules() const;
    /// The effective options other than the input's and the Settings.
    NamedValues config(Scaling used) const;
};

void remove_features(Graph& block);

/// Collective. Refuses a scaling that would fill in more than fits.
void scale_features(const Communicator& comm, const FeatureScaling& scaling, Shard& shard);

}  // namespace ucmf::cli
