// A trained model, apart from any one graph. Training gives one, a result file stores it, and
// `predict` and `--init` bring it to another graph. It has all but the weights, which stay in a
// `Learner` or in the file: a table's are spread over the ranks, and too large to copy.
#pragma once

#include "ucmf/context/context.hpp"
#include "ucmf/graph/feature_scaling.hpp"
#include "ucmf/objective/objective.hpp"

namespace ucmf {

struct Predictor {
    Settings settings;
    /// What it learned from: the features, if it uses any, how they were read, and the classes.
    GraphInfo graph;
    FeatureScaling scaling;
    std::shared_ptr<const ContextFit> context;  ///< Null without context.
    Calibration calibration;
    bool caps_weights = false;  ///< Those of very heavy edges.

    bool uses_features() const { return graph.features > 0; }
    bool has_table() const { return settings.has_table(graph.features); }
    /// Whether its answers depend on the training labels nearby.
    bool spreads_labels() const {
        return context || (graph.has_numbers() && !settings.smoothing.is_off());
    }
    bool is_table() const { return has_table() && !uses_features(); }

    /// The settings that a model must share with it to take its weights.
    GivenSettings shape() const;
    Predictor without_features() const;
    /// Its head on a table of its embeddings, which needs neither features nor context.
    Predictor as_table() const;

    /// Gives `block` the model's features, by name where both have names. If it cannot, or a
    /// unit has changed, it throws an InputError that calls the model `name`.
    void fit_features(Graph& block, const std::string& name) const;
    /// Throws an InputError if the model follows relations or a direction, and the graph has edges
    /// without any of those. Returns the names of the relations that it lacks.
    std::vector<std::string> check_relations(const GraphInfo& given, const std::string& name) const;
    /// Numbers the classes of `block` as the model does. New ones come after the model's.
    void renumber_classes(Graph& block) const;
};

}  // namespace ucmf
