// The current recipe. No one model suits every graph. Co-training on a node's own features wins
// where labels are few and features rich; context wins where labels are many, or the neighbours
// decide; and a table wins where the features are noise. So all three race, and validation chooses.
//
// First come the questions that the recipe asks of a graph, then each candidate with all of its
// settings, and last the line-ups. docs/method.md gives the reasons at length.
#include <bit>

#include "ucmf/context/context_plan.hpp"
#include "ucmf/recipes/recipe.hpp"

namespace ucmf {
namespace {

// From about this many training labels on, context is the likelier winner.
constexpr Index many_labels = 1000;
// From this many on, no rival has been seen to beat it, and it no longer overfits at once.
constexpr Index ample_labels = 5000;
// A graph this large gets many ranks, and each needs enough of a step to outweigh its messages.
constexpr Index large_count = 100'000;
// A pass over the graph that moves this many values takes about 0.1 s.
constexpr Index costly_pass = 200'000'000;
// A row of this many is mostly next to nothing, and too wide to send over every edge.
constexpr Index many_classes = 200;
// With this many labels for each input there is little to overfit, and dropout only hides.
constexpr Index plenty_for_an_input = 100;
constexpr Index ramps_a_feature = 8;
// Within this of 0, neighbours share a class about as often as strangers do.
constexpr double absent_homophily = 0.1;

// An unknown homophily, NaN, raises no doubt.
bool edges_may_mislead(const GraphProfile& graph) {
    return graph.homophily < 0.3;
}

// In a dense graph a few hops reach everywhere, so long walks and strong smoothing only blur.
bool suits_walks(const GraphProfile& graph) {
    constexpr Index dense_mean_degree = 12;
    return 2 * graph.edges < dense_mean_degree * graph.nodes && !edges_may_mislead(graph);
}

// Each refresh of the guesses is a pass over the whole graph, and large graphs have many labels.
bool suits_self_training(const GraphProfile& graph) {
    return graph.nodes <= 50'000 && graph.classes < many_classes && graph.validation_nodes > 0 &&
           objective_of(graph.target).gives_shares();
}

Index power_of_two_under(Index count, Index least, Index most) {
    return std::clamp(static_cast<Index>(std::bit_floor(static_cast<std::uint64_t>(count))), least,
                      most);
}

// On unit vectors the L2 penalty limits the logits. Many labels need less of it, and many classes
// need larger logits.
double penalty_factor(const GraphProfile& graph) {
    const double for_labels =
        std::min(1.0, many_labels / static_cast<double>(graph.training_nodes));
    const double for_classes = std::min(1.0, 10 / static_cast<double>(graph.classes));
    return for_labels * for_classes * for_classes;
}

Settings for_every_candidate(Settings settings, const GraphProfile& graph) {
    settings.featureless_nodes = Featureless::neighbours;
    const bool smoothing_misleads = graph.homophily < 0 && graph.target != Target::number;
    settings.smoothing =
        smoothing_misleads ? Smoothing() : Smoothing::chosen(Smoothing::Choice::by_validation);
    if (graph.training_nodes >= large_count / 2) settings.label_order = LabelOrder::dealt;
    if (graph.classes >= many_classes) settings.smoothing_classes = 16;
    if (graph.classes == 0) return settings;
    settings.select_by = objective_of(graph.target).measure_for(graph);
    settings.class_weights = ClassWeights::automatic;
    settings.calibration = Calibrate::validation;
    return settings;
}

// Vectors from features, which no labels shape. Dropout on the features and tanh, which help to
// classify, would blur communities.
Candidate shared_encoder(Settings settings, const GraphProfile& graph) {
    constexpr Index steps = 1500;  // Shared weights need about this many, whatever the graph.
    settings.batch_size = power_of_two_under(2 * graph.edges / 2048, 256, 16384);
    settings.structure_batches = 5;
    settings.shared_negatives = 32;
    settings.walk_length = suits_walks(graph) ? 6 : 1;
    settings.epochs = epochs_for_pairs(graph, steps * settings.batch_size);
    settings.head_learning_rate = 0.01;
    settings.dropout = 0.3;
    return {settings, /*checks_of_grace=*/12};
}

// UCMF on a node's own features, which also learns from its guesses where it can.
Candidate co_trained(Settings settings, const GraphProfile& graph) {
    const bool walks = suits_walks(graph);
    settings.activation = kernels::Activation::tanh;
    settings.encoder_bias = 0.02;
    settings.batch_size = power_of_two_under(2 * graph.edges / 2048, 256, 16384);
    settings.structure_batches = 2;
    settings.shared_negatives = 32;
    settings.negative_weight = walks ? 0.7 : 1;
    settings.score_scale = walks ? 2 : 1;
    settings.walk_length = walks ? 6 : 1;
    settings.label_batch_size = std::max<Index>(512, settings.batch_size / 2);
    settings.label_learning_rate = 0.0015;
    settings.self_training = suits_self_training(graph) ? 1 : 0;
    settings.self_training_smoothing = walks ? 0.8 : 0.5;
    settings.head_learning_rate = 0.01;
    settings.dropout = 0.3;
    settings.feature_dropout = 0.4;
    settings.l2 = (walks ? 0.005 : 0.002) * penalty_factor(graph);
    settings.max_cycles = 250;
    settings.patience = std::clamp<Index>(graph.nodes / 1000, 10, 20);
    settings.check_every = 4;
    settings.averaging = 0.8;
    return {settings, /*checks_of_grace=*/12};
}

// The same, where the labels barely touch the encoder.
Candidate led_by_edges(const Settings& common, const GraphProfile& graph) {
    Candidate candidate = co_trained(common, graph);
    Settings& settings = candidate.settings;
    settings.structure_batches = 6;
    settings.label_learning_rate = 0.0002;
    settings.self_training = 0;
    if (suits_walks(graph)) return candidate;
    // Neighbours that differ in class can still tell of it, once the pull of the hubs is cancelled.
    settings.negative_power = 1;
    settings.l2 = 5e-4 * penalty_factor(graph);
    settings.patience = 30;  // So weak a signal is slow to show in the validation score.
    return candidate;
}

// The plain MLP, where the structure loss has backed off entirely.
Candidate led_by_labels(Settings settings, const GraphProfile& graph) {
    settings.structure_batches = 0;
    settings.l2 *= penalty_factor(graph);
    return {settings, /*checks_of_grace=*/12};
}

// The values that one pass over the graph moves, with a column for each class.
Index size_of_a_pass(const GraphProfile& graph) {
    return 2 * graph.edges * padded(graph.classes + 1);
}

bool two_hops_reach_few_labels(const GraphProfile& graph) {
    constexpr double enough = 10;
    const auto nodes = static_cast<double>(graph.nodes);
    const double degree = 2 * static_cast<double>(graph.edges) / nodes;
    return degree * degree * static_cast<double>(graph.training_nodes) / nodes < enough;
}

// Without features, context knows only the labels nearby, and a table's long walks may find more.
bool context_suffices(const GraphProfile& graph) {
    if (graph.target == Target::number) return true;
    return graph.training_nodes >= ample_labels &&
           (graph.features > 0 || !two_hops_reach_few_labels(graph));
}

// PageRank takes 4 passes a step. It is worth those where two hops reach few labels, where labels
// are all that there is, or where passes cost little.
Index pagerank_steps_for(const GraphProfile& graph) {
    const bool is_cheap = size_of_a_pass(graph) < costly_pass;
    if (two_hops_reach_few_labels(graph)) return is_cheap ? 10 : 5;
    return graph.features == 0 || is_cheap ? 5 : 0;
}

bool has_few_dense_features(const GraphProfile& graph) {
    return ContextPlan::takes_as_they_are(graph.features, graph.dense_features);
}

void make_context_lean(Settings& settings, const GraphProfile& graph) {
    settings.context_plan = ContextExtent::lean;
    settings.pagerank_steps = pagerank_steps_for(graph);
    settings.precision = Precision::half;
    // Other features have a copy in the context, and so can be dropped freely.
    if (has_few_dense_features(graph)) settings.feature_dropout = 0.1;
    if (!settings.smoothing.is_fixed() && size_of_a_pass(graph) >= costly_pass)
        settings.smoothing.choice = Smoothing::Choice::if_promising;
}

Index labels_an_input(const GraphProfile& graph) {
    return graph.training_nodes / (4 * std::min(graph.features, ContextPlan::widest_block) +
                                   3 * std::min(graph.classes, ContextPlan::widest_block));
}

// Dozens of dense features give each node a context that is soon learnt by heart. Its hops repeat
// each other, and so bear heavy dropout. Of a handful of columns, none can be spared.
void drop_out_dense_context(Settings& settings, const GraphProfile& graph) {
    constexpr Index handful = 32;
    if (!has_few_dense_features(graph) || graph.features <= handful) return;
    const Index labels = labels_an_input(graph);
    if (labels >= plenty_for_an_input) return;
    settings.context_dropout = 2 * labels < plenty_for_an_input ? 0.5 : 0.35;
    settings.feature_dropout = std::min(settings.feature_dropout, 0.2);
}

// A high rate that falls to nothing gets as far as a constant one does in three times the steps.
void anneal_context_model(Settings& settings, const GraphProfile& graph) {
    constexpr double fewest_epochs = 3;
    const bool learns_soon = has_few_dense_features(graph);
    const auto labels = static_cast<double>(graph.training_nodes);
    const auto batch = static_cast<double>(settings.label_batch_size);
    const double samples =
        learns_soon ? std::min(2000 * std::sqrt(labels), 350'000.0) : 3600 * std::sqrt(labels);
    settings.annealing = static_cast<Index>(std::max(samples, fewest_epochs * labels) / batch);
    settings.head_learning_rate = 0.01 * std::min(2.0, std::sqrt(batch / 512));
    settings.label_learning_rate = 2 * settings.head_learning_rate;
    settings.dropout = learns_soon ? 0.1 : 0.25;
    settings.patience = 8;
    settings.averaging = 0;
    if (labels_an_input(graph) < plenty_for_an_input) return;
    settings.dropout = 0.05;
    settings.context_dropout = 0.02;
    if (learns_soon) settings.feature_dropout = 0;
}

// An MLP on what was gathered from a node's surroundings before training. It takes no structure
// steps, and shows its worth at once. It soon learns a few labels by heart, so with those
// validation must find the moment to stop.
Candidate led_by_context(Settings settings, const GraphProfile& graph) {
    settings.encoder_bias = 0.02;
    settings.context = ContextUse::always;
    settings.context_dropout = 0.2;
    settings.structure_batches = 0;
    settings.shared_negatives = 32;  // These two are for a user who asks for such steps.
    settings.learning_rate = 0.001;
    settings.label_batch_size = power_of_two_under(graph.training_nodes / 64, 512, 8192);
    if (graph.training_nodes >= 60'000) settings.label_batch_size *= 2;
    settings.dropout = 0.3;
    settings.feature_dropout = 0.5;
    settings.l2 = 1e-5;
    settings.max_cycles = 200;
    settings.patience = 15;
    settings.check_every = std::max<Index>(4, graph.training_nodes / settings.label_batch_size);
    settings.averaging = 0.8;
    if (graph.training_nodes >= ample_labels || size_of_a_pass(graph) >= costly_pass)
        make_context_lean(settings, graph);
    if (graph.training_nodes >= ample_labels) anneal_context_model(settings, graph);
    if (graph.training_nodes >= many_labels) drop_out_dense_context(settings, graph);
    if (graph.target != Target::number) return {settings, /*checks_of_grace=*/6};
    // Noise on the input shrinks a number towards the mean.
    settings.context_dropout = 0;
    if (has_few_dense_features(graph)) settings.feature_dropout = 0;
    settings.dropout = std::min(settings.dropout, 0.2);
    return {settings};
}

// Ramps make a feature's every step a column. Dropout would blur those, so the penalty must do.
void give_ramps(Settings& settings, const GraphProfile& graph) {
    settings.ramps = ramps_a_feature;
    if (graph.training_nodes < ample_labels || graph.target == Target::number) return;
    settings.context_dropout = 0;
    settings.label_learning_rate /= 4;
    settings.l2 = std::max(settings.l2, 0.006 * penalty_factor(graph));
}

// A dozen columns, which need no dropout, and would be lost among those of the other context.
Candidate led_by_shape(const Settings& common, const GraphProfile& graph) {
    Candidate candidate = led_by_context(common, graph);
    Settings& settings = candidate.settings;
    settings.context_plan = ContextExtent::shape;
    settings.context_dropout = 0;
    settings.feature_dropout = 0;
    candidate.checks_of_grace = most_cycles;  // It starts slowly, and costs next to nothing.
    return candidate;
}

// Passes over a small graph cost next to nothing, so there a direction need not show in advance.
bool direction_may_tell(const GraphProfile& graph) {
    return graph.direction_tells || (graph.directed && size_of_a_pass(graph) < costly_pass / 20);
}

// The likeliest, and then each that differs from it in one point. With ample labels a model
// learns to pass over what does not help, so only what could mislead is tried both ways.
std::vector<Candidate> context_models(const Settings& common, const GraphProfile& graph) {
    const bool suits_ramps = graph.feature_skewness > 1;
    const bool is_skewed = std::abs(graph.target_skewness) > 1.5;
    const bool has_few_labels = graph.training_nodes < ample_labels;
    std::vector<Candidate> all{led_by_context(common, graph)};
    Settings& likeliest = all.front().settings;
    if (graph.relations > 1) likeliest.paths = PathUse::chosen;
    if (suits_ramps) give_ramps(likeliest, graph);
    if (is_skewed) likeliest.target_scale = NumberScale::log;
    const auto vary_if = [&](bool suits, auto field, auto value) {
        if (suits) all.emplace_back(Candidate(all.front())).settings.*field = value;
    };
    vary_if(graph.relations == 1 && direction_may_tell(graph), &Settings::paths, PathUse::chosen);
    vary_if(graph.relations > 1, &Settings::paths, PathUse::none);
    vary_if(graph.feature_skewness && has_few_labels, &Settings::ramps,
            suits_ramps ? 0 : ramps_a_feature);
    vary_if(graph.weighted, &Settings::context_weights, EdgeWeights::ignore);
    vary_if(is_skewed, &Settings::target_scale, NumberScale::linear);
    if (has_few_labels && edges_may_mislead(graph)) {
        Candidate shape = led_by_shape(common, graph);
        shape.settings.target_scale = all.front().settings.target_scale;
        if (graph.directed) shape.settings.paths = PathUse::chosen;
        all.push_back(shape);
    }
    return all;
}

// A step that moves only a fraction of a table's rows does nearly what several smaller ones would.
void enlarge_table_steps(Settings& settings, const GraphProfile& graph) {
    const Index linked = std::min(graph.nodes, 2 * graph.edges);
    if (linked < large_count || settings.preset == Preset::fast) return;
    const Index limit = std::min<Index>(1 << 17, linked / (graph.classes == 0 ? 4 : 8));
    // With labels, a cycle keeps its pairs, and so the two losses their balance.
    while (2 * settings.batch_size <= limit &&
           (graph.classes == 0 || settings.structure_batches > 1)) {
        settings.batch_size *= 2;
        if (graph.classes > 0) settings.structure_batches /= 2;
    }
    // Neighbours that meet the same negatives get the same noise, which no averaging removes.
    constexpr Index nodes_a_pair_of_a_set = 32;
    settings.negative_sets = divide_up(settings.batch_size, linked / nodes_a_pair_of_a_set);
}

// A learned row for each node. With few labels it first learns those by heart, and for long looks
// worse than it will be, so then it is never dropped.
Candidate learned_table(Settings settings, const GraphProfile& graph) {
    const bool walks = suits_walks(graph);
    const bool has_few_labels = graph.training_nodes < many_labels;
    if (graph.features > 0) settings.encoder = EncoderKind::table;
    settings.batch_size = power_of_two_under(2 * graph.edges / 512, 1024, 16384);
    settings.structure_batches = 4;
    settings.shared_negatives = 32;
    settings.negative_power = walks ? 0.5 : 1;
    settings.walk_length = !walks ? 1 : graph.classes > 0 ? 8 : 4;
    settings.epochs = std::max(3.0, epochs_for_pairs(graph, pairs_for_table(graph, 200)));
    settings.label_batch_size = settings.batch_size / 2;
    settings.label_learning_rate = walks ? 0.02 : 0.002;
    settings.optimizer = Method::row_adagrad;
    settings.learning_rate = walks ? 0.1 : 0.2;
    settings.head_learning_rate = 0.01;
    settings.dropout = walks ? 0.3 : 0.5;
    settings.l2 = 5e-4;
    // Without walks, a table with few labels jitters from check to check, and rises slowly.
    const bool jitters = graph.classes > 0 && has_few_labels && !walks;
    settings.patience = jitters ? 60 : 25;
    settings.averaging = jitters ? 0.8 : 0;
    enlarge_table_steps(settings, graph);
    return {settings, /*checks_of_grace=*/has_few_labels ? most_cycles : 12};
}

// A table learns from the edges what label propagation does, and somewhat more.
Candidate co_trained_table(const Settings& common, const GraphProfile& graph) {
    constexpr double errors_left_at_best = 0.75;
    Candidate candidate = learned_table(common, graph);
    candidate.settings.l2 *= penalty_factor(graph);
    if (graph.features > 0 && graph.classes < many_classes &&
        common.select_by == SelectBy::accuracy && graph.target != Target::number)
        candidate.accuracy_ceiling =
            1 - errors_left_at_best * (1 - graph.propagation_accuracy.value_or(0));
    return candidate;
}

// A table that is averaged over neighbours afterwards, beside the features if there are any.
Candidate refined_table(const Settings& common, const GraphProfile& graph) {
    Candidate candidate = learned_table(common, graph);
    Settings& settings = candidate.settings;
    if (graph.features > 0) settings.encoder = EncoderKind::both;
    settings.precision = Precision::half;
    // Refinement can do most of the work, so that a glance at the edges is enough.
    settings.refinement = 14;
    settings.refinement_ending = RefinementEnding::chosen;
    if (settings.preset == Preset::fast) {
        settings.shared_negatives = 16;
        settings.epochs = epochs_for_pairs(graph, pairs_for_table(graph, 10));
    } else if (settings.walk_length == 1) {
        constexpr Index fewest_pairs = 200'000;
        settings.epochs =
            std::max(1.0, epochs_for_pairs(graph, std::max(fewest_pairs, 40 * graph.nodes)));
    } else {
        // On a sparse graph, long walks do better than many hops.
        settings.refinement = 1;
        settings.learning_rate = 0.07;
        settings.epochs = epochs_for_pairs(graph, pairs_for_table(graph, 150));
    }
    return candidate;
}

std::vector<Candidate> line_up_with_labels(const Settings& common, const GraphProfile& graph) {
    std::vector<Candidate> all;
    const auto enter_if = [&](bool suits, auto candidate) {
        if (suits) all.push_back(candidate(common, graph));
    };
    const bool has_features = graph.features > 0;
    // Where neighbours differ more than by chance, a neighbour's class is the worst guess.
    const bool neighbours_differ = graph.homophily < -absent_homophily;
    const bool edges_may_lead = suits_walks(graph) || graph.homophily < absent_homophily;
    const bool edges_may_fail = edges_may_mislead(graph) || std::isnan(graph.homophily);
    const bool context_leads =
        graph.training_nodes >= many_labels || graph.target == Target::number;
    if (context_leads) all = context_models(common, graph);
    enter_if(!has_features, co_trained_table);
    enter_if(has_features && !neighbours_differ, co_trained);
    enter_if(has_features && edges_may_lead && suits_self_training(graph), led_by_edges);
    enter_if(has_features && edges_may_fail, led_by_labels);
    if (!context_leads) std::ranges::copy(context_models(common, graph), std::back_inserter(all));
    enter_if(has_features, co_trained_table);
    return all;
}

// Nothing validates, so the first is trained, unless the user or --init asks for the second.
std::vector<Candidate> line_up_without_labels(const Settings& common, GraphProfile graph) {
    graph.nodes = std::min(graph.nodes, 2 * graph.edges);  // Those without edges need no steps.
    if (graph.features == 0) return {refined_table(common, graph)};
    return {refined_table(common, graph), shared_encoder(common, graph)};
}

std::vector<Candidate> offer_current(const ModelKind& model, const Settings& start,
                                     const GraphProfile& graph) {
    if (!model.is_tuned(start.preset)) return with_light_penalty(model, start, graph);
    const Settings common = for_every_candidate(start, graph);
    std::vector<Candidate> all;
    if (graph.classes == 0) {
        all = line_up_without_labels(common, graph);
    } else if (model.tuned_as == Schedule::co_training) {
        all = line_up_with_labels(common, graph);
    } else {
        all = {graph.features == 0 ? learned_table(common, graph) : shared_encoder(common, graph)};
    }
    // On a large graph, no rival is worth its time once a score is as good as perfect.
    for (Candidate& candidate : all)
        if (graph.nodes >= large_count) candidate.ceiling = 0.999;
    for (Candidate& candidate : all)
        candidate.yields_to_context = context_suffices(graph) && !candidate.settings.has_context();
    return all;
}

// The paper's method and the baselines scale features as their papers do.
bool scales_as_table_now(const ModelKind& model, Preset preset) {
    return model.tuned_as && preset == Preset::tuned;
}

}  // namespace

const Recipe& current_recipe() {
    static const Recipe recipe{.edition = 4,
                               .offer = offer_current,
                               .scales_as_table = scales_as_table_now,
                               .split = {.trains_every_class = true, .scales = true}};
    return recipe;
}

}  // namespace ucmf
