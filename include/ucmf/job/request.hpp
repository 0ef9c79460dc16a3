// What a user asked for, with what follows from it for a graph.
#pragma once

#include "ucmf/experiment/experiment.hpp"
#include "ucmf/formats/load_graph.hpp"
#include "ucmf/partition/partition.hpp"

namespace ucmf {

/// The options that decide what is learned. `train` and `partition` share them.
struct TrainingOptions {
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
    std::string positive_class;  ///< Empty for the rarer.
    const Recipe* recipe = &current_recipe();

    /// Throws InputError for what does not suit this graph.
    Protocol protocol(const GraphInfo& graph) const;
    /// Settles `method` for a job whose ranks make `runs_each` runs.
    /// Collective.
    PartitionChoice partition_for(const Communicator& comm, const std::string& method,
                                  const Graph& block, int parts, Index runs_each) const;
    /// Whether the graph's features, if it has any, are left unused.
    bool ignores_features() const;
    /// The effective options other than the input's and the Settings.
    NamedValues config(Scaling used) const;
};

struct TrainRequest : TrainingOptions {
    std::string command_line;
    std::string output;  ///< Empty for none, as are `init` and `checkpoint`.
    bool overwrite = false;
    std::string partition = "auto";
    Index run_groups = 1;
    std::string init;
    std::string checkpoint;
    double checkpoint_interval = 600;
};

/// Collective. Brings the edges' weights into range, and `caps` very heavy ones or warns of them.
void tame_weights(const Communicator& comm, bool caps, bool tells, Graph& block);

void remove_features(Graph& block);

/// Collective. Refuses a scaling that would fill in more than fits.
void scale_features(const Communicator& comm, const FeatureScaling& scaling, Shard& shard);

}  // namespace ucmf
