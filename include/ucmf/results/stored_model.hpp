#pragma once

#include "ucmf/graph/feature_scaling.hpp"
#include "ucmf/hdf5/writer.hpp"
#include "ucmf/train/learner.hpp"

namespace ucmf {

/// Collective. Writes `/model`.
void write_model(h5::Writer& file, const Shard& shard, Learner& learner,
                 const FeatureScaling& scaling);

/// The model in a result file, on its way to another graph.
class StoredModel {
public:
    /// Collective.
    StoredModel(const Communicator& comm, const std::string& path);

    /// Every setting that it was trained with.
    const GivenSettings& settings() const { return settings_; }
    /// Those that a model must share with it to take its weights.
    GivenSettings shape_settings() const;
    const FeatureScaling& scaling() const { return scaling_; }
    const std::vector<std::string>& class_names() const { return class_names_; }
    bool multi_label() const { return multi_label_; }
    bool is_table() const { return features_ == 0; }

    /// Collective. Gives the graph the model's feature count, and finds a table's nodes in it by
    /// id. Throws InputError if the features differ, or if there are new nodes and `needs_all`.
    void fit_to(Graph& block, bool needs_all);
    /// Numbers the graph's classes as the model does. New ones come after the model's.
    void renumber_classes(Graph& block) const;
    /// Collective, after `fit_to`. What the model lacks keeps its first values.
    void load_into(const Shard& shard, Learner& learner) const;

private:
    void match_nodes(const Graph& block, bool needs_all);

    const Communicator& comm_;
    std::optional<h5::Reader> file_;
    GivenSettings settings_;
    FeatureScaling scaling_;
    std::vector<std::string> class_names_;
    bool multi_label_ = false;
    Index features_ = 0;
    std::vector<NodeId> node_of_row_;
};

}  // namespace ucmf
