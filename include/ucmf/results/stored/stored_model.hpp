#pragma once

#include "ucmf/experiment/experiment.hpp"
#include "ucmf/graph/feature_scaling.hpp"
#include "ucmf/hdf5/writer.hpp"
#include "ucmf/results/stored/landmarks.hpp"
#include "ucmf/results/stored/node_match.hpp"
#include "ucmf/train/learner.hpp"

namespace ucmf {

/// Collective. Writes `/model`.
void write_model(h5::Writer& file, const Shard& shard, const Attempt& attempt,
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
    Target target() const { return target_; }
    bool uses_features() const { return features_ > 0; }
    bool has_context() const { return has_context_; }
    bool has_table() const { return has_table_; }
    bool is_table() const { return has_table() && !uses_features(); }
    /// Of the graph that it was trained on.
    Index edges() const { return edges_; }
    const Calibration& calibration() const { return calibration_; }
    /// How its files were read, for InputOptions.
    const std::string& reading() const { return reading_; }
    /// Collective.
    std::shared_ptr<const ContextFit> context_plan() const;

    /// Tells it from other models.
    const std::string& fingerprint() const { return fingerprint_; }

    /// Gives the graph the model's columns, by name where both have names, or throws InputError.
    void fit_features(Graph& block) const;
    /// From now on it is a table of its embeddings, which needs neither features nor context.
    void become_table();
    /// Collective. Finds the model's nodes in the graph by id.
    NodeMatch& match_nodes(const Graph& block);
    /// Collective, after `match_nodes`. The rows for which its table has a vector that says
    /// something.
    std::vector<bool> known_rows(const Shard& shard) const;
    /// Collective, after `match_nodes`. Each row's role when the model was trained.
    std::vector<Role> earlier_roles(const Shard& shard) const;
    /// Collective, after `match_nodes`, for a model with context.
    Kinship kinship(const Shard& shard) const;
    /// Collective, after `match_nodes`. The labels that it was trained on, by the shard's rows.
    SparseRows training_labels(const Shard& shard) const;
    /// Numbers the graph's classes as the model does. New ones come after the model's.
    void renumber_classes(Graph& block) const;
    /// Collective, for a table after `match_nodes`. What the model lacks keeps its first values.
    void load_into(const Shard& shard, Learner& learner) const;

private:
    void order_columns(Graph& block) const;

    const Communicator& comm_;
    std::optional<h5::Reader> file_;
    std::string fingerprint_;
    GivenSettings settings_;
    FeatureScaling scaling_;
    std::vector<std::string> class_names_;
    Target target_ = Target::one_class;
    bool has_context_ = false;
    bool has_table_ = false;
    bool became_table_ = false;
    Index edges_ = 0;
    Calibration calibration_;
    std::string reading_;
    Index features_ = 0;
    std::vector<std::string> feature_names_;
    NodeMatch match_;
};

}  // namespace ucmf
