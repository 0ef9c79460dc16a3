#pragma once

#include "ucmf/graph/split.hpp"
#include "ucmf/model/feature_batch.hpp"
#include "ucmf/task/settings.hpp"
#include "ucmf/task/target_scale.hpp"

namespace ucmf {

/// All that a recipe may adapt to. Test labels have no part in it.
struct GraphProfile {
    Index nodes = 0;
    Index edges = 0;
    Index features = 0;
    Index classes = 0;
    Target target = Target::one_class;
    Index training_nodes = 0;
    Index validation_nodes = 0;
    double homophily = 0;        ///< Adjusted, among training and validation nodes; NaN if unknown.
    double commonest_share = 0;  ///< Of the training and validation labels.
    /// The validation accuracy of plain label propagation, where it is measured.
    std::optional<double> propagation_accuracy;
    bool dense_features = false;
    std::optional<double> feature_skewness;  ///< The largest, if there are a few measurements.
    bool weighted = false;
    Index relations = 1;
    bool directed = false;
    bool direction_tells = false;  ///< The known labels show it in their edges' direction.
    double target_skewness = 0;
};

/// What a model is trained on, and how. What it refers to must outlive the model.
struct Task {
    const Communicator& comm;
    const Shard& shard;
    const Split& split;
    const Settings& settings;
    std::uint64_t seed;
    const ContextRows* context = nullptr;  ///< Set if the settings ask for context.
    bool trains = true;                    ///< If not, the model needs no samplers or optimisers.
    /// Rows of a table that must stay as they are, since the graph lacks their earlier edges.
    const std::vector<bool>* settled = nullptr;
    TargetScale target_scale;

    Random random(Purpose purpose) const { return {seed, purpose}; }
    bool has_labels() const { return shard.info.classes() > 0; }
    /// This rank's part of a fixed, hashed sample of about `most` validation nodes.
    std::vector<NodeId> validation_rows(Index most) const {
        const Random draws = random(Purpose::validation_sample);
        std::vector<NodeId> rows = split.rows_with(Role::validation);
        std::erase_if(rows, [&](NodeId row) {
            return draws.below(split.validation_count, shard.nodes[row]) >= most;
        });
        return rows;
    }
};

}  // namespace ucmf
