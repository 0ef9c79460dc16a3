// No one model suits every graph. Co-training on a node's own features wins where labels are few
// and features rich; context wins where labels are many, or the neighbours decide; and a table wins
// where the features are noise. So all three are candidates, and validation chooses.
#include "ucmf/learners/default_recipe.hpp"

#include <algorithm>
#include <bit>
#include <cmath>

namespace ucmf {
namespace {

// From about this many training labels on, context is the likelier winner.
constexpr double many_labels = 1000;
// From this many on, there is little to overfit.
constexpr Index plenty_of_labels = 30'000;
constexpr double few_classes = 10;
// At best, of those of label propagation.
constexpr double errors_left_by_a_table = 0.75;

bool has_many_labels(const GraphProfile& graph) {
    return static_cast<double>(graph.training_nodes) >= many_labels;
}

// On unit vectors the penalty limits the logits. Many labels need less of it, and many classes
// need larger logits.
Settings fitted_to_labels(Settings settings, const GraphProfile& graph) {
    const double for_labels =
        std::min(1.0, many_labels / static_cast<double>(graph.training_nodes));
    const double for_classes = std::min(1.0, few_classes / static_cast<double>(graph.classes));
    settings.l2 *= for_labels * for_classes * for_classes;
    return settings;
}

Settings led_by_context(const Settings& start, const GraphProfile& graph) {
    Settings settings = start;
    settings.context = ContextUse::always;
    settings.activation = kernels::Activation::leaky_relu;
    settings.encoder_bias = 0.02;
    settings.structure_batches = 0;
    settings.shared_negatives = 32;
    settings.label_batch_size = std::clamp<Index>(
        static_cast<Index>(std::bit_floor(static_cast<std::uint64_t>(graph.training_nodes / 64))),
        512, 8192);
    settings.learning_rate = 0.001;
    settings.label_learning_rate = 0.005;
    settings.head_learning_rate = 0.005;
    const bool has_plenty = graph.training_nodes >= plenty_of_labels;
    settings.dropout = has_plenty ? 0.1 : 0.3;
    settings.feature_dropout = 0.5;
    settings.context_dropout = has_plenty ? 0.1 : 0.2;
    settings.l2 = 1e-5;
    settings.averaging = 0.8;
    settings.check_every =
        std::clamp<Index>(graph.training_nodes / settings.label_batch_size, 4, 32);
    settings.patience = 15;
    settings.max_cycles = 200;
    settings.smoothing = graph.homophily < 0 ? 0 : Settings::smoothing_by_validation;
    return settings;
}

GraphProfile ignoring_features(GraphProfile graph) {
    graph.features = 0;
    return graph;
}

// A table learns from the edges what label propagation does, and somewhat more.
Candidate without_features(const Settings& start, const GraphProfile& graph) {
    Candidate table =
        first_candidates(start, ignoring_features(graph), Schedule::co_training).front();
    table.settings = fitted_to_labels(table.settings, graph);
    table.settings.encoder = EncoderKind::table;
    if (objective_of(graph.target).measure_for(graph) == SelectBy::accuracy)
        table.ceiling = 1 - errors_left_by_a_table * (1 - graph.propagation_accuracy);
    return table;
}

// The refinement does most of the work, so a glance at the edges is enough.
Settings hurried(Settings settings, const GraphProfile& graph) {
    settings.refinement = 14;
    settings.shared_negatives = 16;
    settings.walk_length = std::min<Index>(settings.walk_length, 4);
    settings.epochs = epochs_for_pairs(graph, pairs_for_table(graph, 10));
    return settings;
}

// The second, for a model that --init fixes, is the shared encoder.
std::vector<Candidate> without_labels(const Settings& start, GraphProfile graph,
                                      Schedule schedule) {
    graph.nodes = std::min(graph.nodes, 2 * graph.edges);  // Those without edges need no steps.
    Settings table = first_candidates(start, ignoring_features(graph), schedule).front().settings;
    // Long walks have done for a sparse graph what many hops would.
    table.refinement = table.walk_length > 1 ? 1 : 8;
    if (start.preset == Preset::fast) table = hurried(table, graph);
    if (graph.features == 0) return {{table}};
    table.encoder = EncoderKind::both;
    return {{table}, first_candidates(start, graph, schedule).front()};
}

// A large graph gets many ranks, and each needs enough of a step to outweigh its messages.
constexpr Index large_count = 100'000;

// A step that moves only a fraction of a table's rows does nearly what several smaller ones would.
Settings with_larger_table_steps(Settings settings, const GraphProfile& graph) {
    const Index nodes_a_pair = graph.classes == 0 ? 4 : 8;
    constexpr Index largest_batch = 1 << 17;
    const Index linked = std::min(graph.nodes, 2 * graph.edges);
    if (linked < large_count || settings.preset == Preset::fast) return settings;
    const Index limit = std::min(largest_batch, linked / nodes_a_pair);
    // With labels, a cycle keeps its pairs, and so the two losses their balance.
    while (2 * settings.batch_size <= limit &&
           (graph.classes == 0 || settings.structure_batches > 1)) {
        settings.batch_size *= 2;
        if (graph.classes > 0) settings.structure_batches /= 2;
    }
    // Neighbours that meet the same negatives get the same noise, which no averaging removes.
    constexpr Index nodes_a_pair_of_a_set = 32;
    settings.negative_sets = divide_up(settings.batch_size, linked / nodes_a_pair_of_a_set);
    return settings;
}

Settings with_larger_label_steps(Settings settings, const GraphProfile& graph) {
    if (graph.training_nodes < 2 * plenty_of_labels) return settings;
    settings.label_batch_size *= 2;
    settings.check_every /= 2;
    settings.label_learning_rate = settings.head_learning_rate = 0.008;
    return settings;
}

void fit_to_size(Candidate& candidate, const GraphProfile& graph) {
    constexpr double as_good_as_perfect = 0.999;
    Settings& settings = candidate.settings;
    if (graph.training_nodes >= large_count) settings.label_order = LabelOrder::dealt;
    if (settings.has_context()) settings = with_larger_label_steps(settings, graph);
    if (settings.has_table(graph.features)) settings = with_larger_table_steps(settings, graph);
    if (graph.nodes >= large_count)
        candidate.ceiling = std::min(candidate.ceiling, as_good_as_perfect);
}

// Context shows its worth at once. A table with few labels first learns those by heart, and for
// long looks worse than it will be.
Index grace_for(const Settings& settings, const GraphProfile& graph) {
    if (settings.has_context()) return 6;
    if (!settings.has_table(graph.features)) return 12;
    return has_many_labels(graph) ? 12 : most_cycles;
}

}  // namespace

std::vector<Candidate> default_candidates(const Settings& start, const GraphProfile& graph,
                                          Schedule schedule, Edition edition) {
    std::vector<Candidate> candidates = graph.classes == 0
                                            ? without_labels(start, graph, schedule)
                                            : first_candidates(start, graph, schedule);
    if (graph.classes > 0 && schedule == Schedule::co_training) {
        for (Candidate& candidate : candidates)
            candidate.settings = fitted_to_labels(candidate.settings, graph);
        candidates.insert(has_many_labels(graph) ? candidates.begin() : candidates.end(),
                          {led_by_context(start, graph)});
        if (graph.features > 0) candidates.push_back(without_features(start, graph));
    }
    for (Candidate& candidate : candidates) {
        candidate.checks_of_grace = grace_for(candidate.settings, graph);
        Settings& settings = candidate.settings;
        settings.featureless_nodes = Featureless::neighbours;
        if (edition >= Edition::for_many_ranks) fit_to_size(candidate, graph);
        if (graph.classes == 0) continue;
        // Without walks, a table with few labels jitters from check to check, and rises slowly.
        if (settings.has_table(graph.features) && settings.walk_length == 1 &&
            !has_many_labels(graph)) {
            settings.averaging = 0.8;
            settings.patience = 60;
        }
        settings.select_by = objective_of(graph.target).measure_for(graph);
        settings.class_weights = ClassWeights::automatic;
        settings.calibration = Calibrate::validation;
    }
    return candidates;
}

}  // namespace ucmf
