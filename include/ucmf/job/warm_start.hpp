#pragma once

#include "ucmf/job/request.hpp"
#include "ucmf/results/stored/stored_model.hpp"
#include "ucmf/results/stored/vector_file.hpp"

namespace ucmf {

/// What becomes of an earlier model on a new graph.
struct Continuation {
    bool becomes_table = false;   ///< Of its embeddings, since it could not compute them again.
    bool carries_absent = false;  ///< The earlier nodes that the graph lacks are added to it.
    bool settles = false;         ///< The earlier nodes' vectors stay as they are.

    /// Of the earlier nodes, `matched` are in the graph and `lacking` are not.
    static Continuation of(const Predictor& earlier, const GraphInfo& graph, Index matched,
                           Index lacking, const Recipe& recipe);
};

/// What `--init` names, an earlier model or its exported vectors, on its way to this job's graph.
/// The functions are collective, and are called in this order.
class WarmStart {
public:
    WarmStart(const Communicator& comm, TrainRequest& request);

    /// Takes over the settings that it fixes, and gives the graph its columns and classes.
    void adapt(TrainRequest& request, Graph& block, const std::string& graph_fingerprint);
    /// Not collective. Tells standard error what `adapt` found.
    void describe() const;
    void complete(Protocol& protocol, const Shard& shard);
    void load_into(const Task& task, Learner& learner) const;

    /// Vectors alone count as a table without classes.
    const Predictor& earlier() const { return earlier_; }
    const std::string& fingerprint() const {
        return model_ ? model_->fingerprint() : vectors_->fingerprint();
    }
    const NodeMatch& match() const { return *match_; }
    Index carried() const { return carried_; }
    /// The rows of the shard that have a vector from it.
    const std::vector<bool>& inherited() const { return inherited_; }

    /// On rank 0, the ids of the nodes whose labels any earlier model was trained on.
    const NodeNames& trained_names() const { return trained_names_; }

private:
    void adopt_shape(TrainRequest& request) const;

    const Communicator& comm_;
    std::string path_;
    const Recipe& recipe_;
    std::optional<StoredModel> model_;
    std::optional<VectorFile> vectors_;
    Predictor earlier_;
    Continuation continuation_;
    NodeMatch match_of_vectors_;
    NodeMatch* match_ = &match_of_vectors_;
    NodeNames trained_names_;
    NodeMatch match_of_trained_;
    Index carried_ = 0;
    bool has_labels_ = false;
    std::vector<bool> inherited_;
};

}  // namespace ucmf
