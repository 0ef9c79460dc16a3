#include "ucmf/learners/full_batch.hpp"

#include "ucmf/learners/schedule.hpp"

namespace ucmf {
namespace {

// The convolutions' papers set their penalties on graphs this sparse, with this few labels.
constexpr Index most_mean_degree_as_published = 6;
constexpr Index most_labels_a_class_as_published = 20;
constexpr Index checks_for_a_trailing_penalty = 40;

}  // namespace

Settings gcn_settings(Settings start) {
    start.activation = kernels::Activation::relu;
    start.encoder_bias = 0;
    start.dim = 16;
    start.learning_rate = 0.01;
    start.l2 = 5e-4;
    start.max_cycles = 200;
    start.patience = 200;
    return start;
}

// Features whose rows sum to 1, averaged over many neighbours, differ little from node to node.
// Only large weights tell them apart, and the published penalties forbid those. More labels, too,
// call for less of a penalty.
void offer_light_penalty(const Settings& light, const GraphProfile& graph, Edition edition,
                         std::vector<Candidate>& candidates) {
    if (edition == Edition::first || graph.features == 0) return;
    if (2 * graph.edges > most_mean_degree_as_published * graph.nodes) {
        candidates.insert(candidates.begin(), {light});
    } else if (graph.training_nodes > most_labels_a_class_as_published * graph.classes) {
        candidates.push_back({light});
    } else {
        return;
    }
    for (Candidate& candidate : candidates)
        candidate.checks_of_grace = checks_for_a_trailing_penalty;
}

ModelKind full_batch_kind(std::string_view name) {
    ModelKind kind{.name = name, .needs_labels = true, .footprint = {.full_batch = true}};
    kind.unused_settings = with_input_settings(with_structure_settings(
        {"hidden", "label-batch-size", "label-order", "self-training", "label-learning-rate"}));
    kind.complete = [](Settings& settings, const GivenSettings& given, const GraphProfile& graph) {
        share_learning_rate(settings, given);
        settings.structure_batches = 0;
        settings.label_batch_size = std::max<Index>(1, graph.training_nodes);
        if (is_open(given, "feature-dropout")) settings.feature_dropout = settings.dropout;
    };
    return kind;
}

}  // namespace ucmf
