#pragma once

#include "ucmf/cli/training/train_request.hpp"
#include "ucmf/results/stored/stored_model.hpp"
#include "ucmf/results/stored/vector_file.hpp"

namespace ucmf::cli {

/// What `--init` names, an earlier model or its exported vectors, on its way to this job's graph.
/// The functions are collective, and are called in this order.
class StartingPoint {
public:
    StartingPoint(const Communicator& comm, const std::string& path, const Recipe& recipe);

    void inherit_reading(InputOptions& input) const;
    /// Takes over the settings that it fixes, and gives the graph its columns and classes. For a
    /// table, the graph also gains the nodes that it lacks.
    void adapt(TrainRequest& request, Graph& block);
    /// Not collective. Tells standard error what `adapt` found.
    void describe() const;
    void complete(Protocol& protocol, const Shard& shard);
    void load_into(const Task& task, Learner& learner) const;

    /// The model, unless it is vectors alone.
    const StoredModel* model() const { return model_ ? &*model_ : nullptr; }
    const std::string& fingerprint() const;
    const NodeMatch& match() const { return *match_; }
    Index carried() const { return carried_; }
    /// The rows of the shard that have a vector from it.
    const std::vector<bool>& inherited() const { return inherited_; }

private:
    bool is_table() const { return vectors_ || model_->is_table(); }
    bool lacks_earlier_edges(const GraphInfo& graph) const;
    void adopt_shape(TrainRequest& request) const;

    const Communicator& comm_;
    std::string path_;
    bool grows_;
    std::optional<StoredModel> model_;
    std::optional<VectorFile> vectors_;
    NodeMatch match_of_vectors_;
    NodeMatch* match_ = &match_of_vectors_;
    Index carried_ = 0;
    bool settles_ = false;
    std::vector<bool> inherited_;
};

}  // namespace ucmf::cli
