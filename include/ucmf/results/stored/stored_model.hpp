#pragma once

#include "ucmf/experiment/predictor.hpp"
#include "ucmf/formats/input.hpp"
#include "ucmf/results/stored/landmarks.hpp"
#include "ucmf/results/stored/node_match.hpp"
#include "ucmf/train/learner.hpp"

namespace ucmf {

/// Collective. Writes `/model`. The settings and class names are left to `write_nodes`.
void write_predictor(h5::Writer& file, const Shard& shard, const Predictor& model,
                     const Tensors& weights);
Predictor read_predictor(const h5::Reader& file);
/// The same for `/model/context`.
void write_context_fit(h5::Writer& file, const ContextFit& fit);
ContextFit read_context_fit(const h5::Reader& file, Index features, const TargetScale& scale);

/// Collective. Rank 0's `names`, from `trained_names` of the model that training went on from.
void write_trained_before(h5::Writer& file, const NodeNames& names);

/// A result file's model, with what the file says about each of its nodes. Every function that
/// takes a shard is collective, and comes after `match_nodes`.
class StoredModel {
public:
    /// Collective.
    StoredModel(const Communicator& comm, const std::string& path);

    const Predictor& predictor() const { return predictor_; }
    /// Tells it from other models.
    const std::string& fingerprint() const { return fingerprint_; }
    /// Has new files read as its own were.
    void pass_on_reading(InputOptions& input) const;

    /// On rank 0, the ids of the nodes whose labels it was trained on, or a model that it came
    /// from. Collective.
    NodeNames trained_names() const;
    /// Whether it never trained on the edges that this share and seed hold out of that graph.
    bool held_out_edges(const std::string& graph_fingerprint, double share, Index seed) const;

    /// Collective. Finds the model's nodes in the graph by id.
    NodeMatch& match_nodes(const Graph& block);
    /// The rows for which its table has a vector that says something.
    std::vector<bool> known_rows(const Shard& shard) const;
    /// Each row's role when the model was trained.
    std::vector<Role> earlier_roles(const Shard& shard) const;
    /// For a model with context or both kinds of input.
    Kinship kinship(const Shard& shard) const;
    /// The labels that it was trained on, by the shard's rows.
    SparseRows training_labels(const Shard& shard) const;

    enum class Encoding { as_stored, table_of_embeddings };
    /// What the model lacks keeps its first values.
    void load_into(const Shard& shard, Learner& learner,
                   Encoding encoding = Encoding::as_stored) const;

private:
    const Communicator& comm_;
    std::optional<h5::Reader> file_;
    std::string fingerprint_;
    GivenSettings config_;
    Predictor predictor_;
    NodeMatch match_;
};

/// The text of every attribute of `/config`.
GivenSettings read_stored_config(const h5::Reader& file);

enum class Unreached { keep_first_values, set_to_zero };

/// Collective. Gives each row of the learner's tables that is not `known` the mean of its
/// neighbours'. Returns which rows now have a vector, of their own or from their neighbours.
std::vector<bool> start_from_neighbours(const Task& task, Learner& learner,
                                        const std::vector<bool>& known, Unreached unreached);

}  // namespace ucmf
