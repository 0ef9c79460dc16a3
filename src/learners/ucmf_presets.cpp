#include "ucmf/learners/ucmf_presets.hpp"

#include <bit>
#include <cmath>

namespace ucmf {
namespace {

using kernels::Activation;

// In a dense graph a few hops reach everywhere, so long walks and strong smoothing only blur.
constexpr double dense_mean_degree = 12;
// Below this, the edges may mislead more than they help.
constexpr double doubtful_homophily = 0.3;
// Within this of 0, neighbours share a class about as often as strangers do.
constexpr double absent_homophily = 0.1;
// Each refresh of the guesses is a pass over the whole graph, and large graphs have many labels.
constexpr Index most_nodes_for_self_training = 50'000;

// Where structure is learned alone, shared weights need about this many, whatever the graph.
constexpr Index steps_for_shared_weights = 1500;

bool is_sparse(const GraphProfile& graph) {
    return 2 * static_cast<double>(graph.edges) <
           dense_mean_degree * static_cast<double>(graph.nodes);
}

// An unknown homophily, NaN, raises no doubt.
bool edges_may_mislead(const GraphProfile& graph) {
    return graph.homophily < doubtful_homophily;
}

bool suits_walks(const GraphProfile& graph) {
    return is_sparse(graph) && !edges_may_mislead(graph);
}

Index batch_for(const GraphProfile& graph, Index steps_an_epoch, Index least) {
    const auto size = std::bit_floor(static_cast<std::uint64_t>(2 * graph.edges / steps_an_epoch));
    return std::clamp<Index>(static_cast<Index>(size), least, 16384);
}

Settings paper_settings(Settings settings, const GraphProfile& graph) {
    constexpr Index least_dim = 16;
    if (graph.features > 0) settings.dim = std::max(least_dim, graph.features / 10);
    settings.structure_batches = is_sparse(graph) ? 15 : 5;
    settings.epochs =
        epochs_for_pairs(graph, graph.features > 0 ? steps_for_shared_weights * settings.batch_size
                                                   : pairs_for_table(graph, 100));
    return settings;
}

Settings tuned_for_every_graph(Settings settings, const GraphProfile& graph) {
    settings.shared_negatives = 32;
    settings.head_learning_rate = 0.01;
    settings.dropout = 0.3;
    settings.smoothing = graph.homophily < 0 ? 0 : Settings::smoothing_by_validation;
    return settings;
}

Settings tuned_for_table(Settings settings, const GraphProfile& graph) {
    const bool walks = suits_walks(graph);
    settings.batch_size = batch_for(graph, 512, 1024);
    settings.label_batch_size = settings.batch_size / 2;
    settings.structure_batches = 4;
    settings.walk_length = !walks ? 1 : graph.classes > 0 ? 8 : 4;
    settings.negative_power = walks ? 0.5 : 1;
    settings.optimizer = Method::row_adagrad;
    settings.learning_rate = walks ? 0.1 : 0.2;
    settings.label_learning_rate = walks ? 0.02 : 0.002;
    settings.dropout = walks ? 0.3 : 0.5;
    settings.l2 = 5e-4;
    settings.patience = 25;
    settings.epochs = std::max(3.0, epochs_for_pairs(graph, pairs_for_table(graph, 200)));
    return settings;
}

// For embeddings that no labels shape. Dropout and tanh, which help to classify, blur communities.
Settings tuned_for_structure_alone(Settings settings, const GraphProfile& graph) {
    settings.batch_size = batch_for(graph, 2048, 256);
    settings.structure_batches = 5;
    settings.walk_length = suits_walks(graph) ? 6 : 1;
    settings.epochs = epochs_for_pairs(graph, steps_for_shared_weights * settings.batch_size);
    return settings;
}

Settings led_by_edges(Settings settings, const GraphProfile& graph) {
    settings.structure_batches = 6;
    settings.label_learning_rate = 0.0002;
    if (suits_walks(graph)) return settings;
    // Neighbours that differ in class can still tell of it, once the pull of the hubs is cancelled.
    settings.negative_power = 1;
    settings.l2 = 5e-4;
    settings.patience = 30;  // So weak a signal is slow to show in the validation score.
    return settings;
}

// The plain MLP, where the structure loss has backed off entirely.
Settings led_by_labels(const Settings& settings) {
    return {.model = settings.model, .structure_batches = 0, .smoothing = settings.smoothing};
}

std::vector<Candidate> tuned_for_co_training(Settings settings, const GraphProfile& graph) {
    settings.batch_size = batch_for(graph, 2048, 256);
    settings.label_batch_size = std::max<Index>(512, settings.batch_size / 2);
    settings.structure_batches = 2;
    settings.activation = Activation::tanh;
    settings.encoder_bias = 0.02;
    settings.feature_dropout = 0.4;
    settings.label_learning_rate = 0.0015;
    settings.l2 = 0.002;
    settings.averaging = 0.8;
    settings.check_every = 4;
    settings.patience = std::clamp<Index>(graph.nodes / 1000, 10, 20);
    settings.max_cycles = 250;
    if (suits_walks(graph)) {
        settings.walk_length = 6;
        settings.score_scale = 2;
        settings.negative_weight = 0.7;
        settings.l2 = 0.005;
        settings.self_training_smoothing = 0.8;
    }

    const bool self_trains = graph.nodes <= most_nodes_for_self_training &&
                             objective_of(graph.target).gives_shares() &&
                             graph.validation_nodes > 0;
    std::vector<Candidate> candidates{{settings}};
    candidates.front().settings.self_training = self_trains ? 1 : 0;
    if (self_trains && (suits_walks(graph) || graph.homophily < absent_homophily))
        candidates.push_back({led_by_edges(settings, graph)});
    if (edges_may_mislead(graph) || std::isnan(graph.homophily))
        candidates.push_back({led_by_labels(settings)});
    // Where neighbours differ more than by chance, a neighbour's class is the worst guess.
    if (graph.homophily < -absent_homophily) candidates.erase(candidates.begin());
    return candidates;
}

}  // namespace

std::vector<Candidate> first_candidates(const Settings& start, const GraphProfile& graph,
                                        Schedule schedule) {
    if (start.preset == Preset::paper) return {{paper_settings(start, graph)}};
    const Settings tuned = tuned_for_every_graph(start, graph);
    if (graph.features == 0) return {{tuned_for_table(tuned, graph)}};
    if (graph.classes == 0 || schedule == Schedule::structure_first)
        return {{tuned_for_structure_alone(tuned, graph)}};
    return tuned_for_co_training(tuned, graph);
}

}  // namespace ucmf
