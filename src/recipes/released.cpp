// The recipes of released versions, for their checkpoints alone. Never change what they give: a
// test pins it. The reasons for these values were the current recipe's, and are not repeated here.
#include <bit>

#include "ucmf/recipes/recipe.hpp"

namespace ucmf {
namespace edition_1 {
namespace {

bool walks_on(const GraphProfile& graph) {
    return 2 * graph.edges < 12 * graph.nodes && !(graph.homophily < 0.3);
}

Index floor_within(Index count, Index least, Index most) {
    return std::clamp(static_cast<Index>(std::bit_floor(static_cast<std::uint64_t>(count))), least,
                      most);
}

Settings for_table(Settings settings, const GraphProfile& graph) {
    const bool walks = walks_on(graph);
    settings.batch_size = floor_within(2 * graph.edges / 512, 1024, 16384);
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

std::vector<Candidate> for_co_training(Settings settings, const GraphProfile& graph) {
    const bool walks = walks_on(graph);
    settings.label_batch_size = std::max<Index>(512, settings.batch_size / 2);
    settings.structure_batches = 2;
    settings.activation = kernels::Activation::tanh;
    settings.encoder_bias = 0.02;
    settings.feature_dropout = 0.4;
    settings.label_learning_rate = 0.0015;
    settings.l2 = walks ? 0.005 : 0.002;
    settings.averaging = 0.8;
    settings.check_every = 4;
    settings.patience = std::clamp<Index>(graph.nodes / 1000, 10, 20);
    settings.max_cycles = 250;
    settings.score_scale = walks ? 2 : 1;
    settings.negative_weight = walks ? 0.7 : 1;
    settings.self_training_smoothing = walks ? 0.8 : 0.5;

    const bool guesses =
        graph.nodes <= 50'000 && graph.target == Target::one_class && graph.validation_nodes > 0;
    std::vector<Candidate> all;
    if (!(graph.homophily < -0.1))
        all.emplace_back(Candidate{settings}).settings.self_training = guesses ? 1 : 0;
    settings.structure_batches = 6;
    settings.label_learning_rate = 0.0002;
    if (!walks) {
        settings.negative_power = 1;
        settings.l2 = 5e-4;
        settings.patience = 30;
    }
    if (guesses && (walks || graph.homophily < 0.1)) all.push_back({settings});
    if (!(graph.homophily >= 0.3))
        all.push_back(
            {{.model = settings.model, .structure_batches = 0, .smoothing = settings.smoothing}});
    return all;
}

std::vector<Candidate> offer(const ModelKind& model, const Settings& start,
                             const GraphProfile& graph) {
    if (!model.is_tuned(start.preset)) return as_published(model, start, graph);
    Settings settings = start;
    settings.shared_negatives = 32;
    settings.head_learning_rate = 0.01;
    settings.dropout = 0.3;
    settings.smoothing =
        graph.homophily < 0 ? Smoothing() : Smoothing::chosen(Smoothing::Choice::by_validation);
    if (graph.features == 0) return {{for_table(settings, graph)}};
    settings.batch_size = floor_within(2 * graph.edges / 2048, 256, 16384);
    settings.walk_length = walks_on(graph) ? 6 : 1;
    if (graph.classes > 0 && model.tuned_as == Schedule::co_training)
        return for_co_training(settings, graph);
    settings.structure_batches = 5;
    settings.epochs = epochs_for_pairs(graph, 1500 * settings.batch_size);
    return {{settings}};
}

}  // namespace
}  // namespace edition_1

namespace edition_3 {
namespace {

Candidate first_table(const ModelKind& model, const Settings& start, GraphProfile graph) {
    graph.features = 0;
    return edition_1::offer(model, start, graph).front();
}

SelectBy measure_for(const GraphProfile& graph) {
    if (graph.target != Target::one_class) return SelectBy::accuracy;
    if (graph.classes == 2)
        return graph.commonest_share > 0.65 ? SelectBy::auc : SelectBy::accuracy;
    return graph.commonest_share > 0.75 ? SelectBy::macro_f1 : SelectBy::accuracy;
}

Settings for_context(Settings settings, const GraphProfile& graph) {
    const Index labels = graph.training_nodes;
    const Index batch = edition_1::floor_within(labels / 64, 512, 8192);
    const Index enlargement = labels >= 60'000 ? 2 : 1;
    settings.context = ContextUse::always;
    settings.encoder_bias = 0.02;
    settings.structure_batches = 0;
    settings.shared_negatives = 32;
    settings.label_batch_size = enlargement * batch;
    settings.learning_rate = 0.001;
    settings.label_learning_rate = settings.head_learning_rate = enlargement > 1 ? 0.008 : 0.005;
    settings.dropout = labels >= 30'000 ? 0.1 : 0.3;
    settings.feature_dropout = 0.5;
    settings.context_dropout = labels >= 30'000 ? 0.1 : 0.2;
    settings.l2 = 1e-5;
    settings.averaging = 0.8;
    settings.check_every = std::clamp<Index>(labels / batch, 4, 32) / enlargement;
    settings.patience = 15;
    settings.max_cycles = 200;
    settings.smoothing =
        graph.homophily < 0 ? Smoothing() : Smoothing::chosen(Smoothing::Choice::by_validation);
    return settings;
}

std::vector<Candidate> with_labels(const ModelKind& model, const Settings& start,
                                   const GraphProfile& graph) {
    std::vector<Candidate> all = edition_1::offer(model, start, graph);
    if (model.tuned_as != Schedule::co_training) return all;
    if (graph.features > 0) {
        all.emplace_back(first_table(model, start, graph)).settings.encoder = EncoderKind::table;
        if (measure_for(graph) == SelectBy::accuracy)
            all.back().ceiling = 1 - 0.75 * (1 - graph.propagation_accuracy.value_or(0));
    }
    const double for_labels = std::min(1.0, 1000 / static_cast<double>(graph.training_nodes));
    const double for_classes = std::min(1.0, 10 / static_cast<double>(graph.classes));
    for (Candidate& candidate : all)
        candidate.settings.l2 *= for_labels * for_classes * for_classes;
    all.insert(
        graph.training_nodes >= 1000 ? all.begin() : all.end() - (graph.features > 0 ? 1 : 0),
        {for_context(start, graph)});
    return all;
}

std::vector<Candidate> without_labels(const ModelKind& model, const Settings& start,
                                      GraphProfile graph) {
    graph.nodes = std::min(graph.nodes, 2 * graph.edges);
    Settings settings = first_table(model, start, graph).settings;
    settings.refinement = settings.walk_length > 1 ? 1 : 8;
    if (start.preset == Preset::fast) {
        settings.refinement = 14;
        settings.shared_negatives = 16;
        settings.epochs = epochs_for_pairs(graph, pairs_for_table(graph, 10));
    }
    if (graph.features == 0) return {{settings}};
    settings.encoder = EncoderKind::both;
    return {{settings}, edition_1::offer(model, start, graph).front()};
}

void fit_table(Candidate& candidate, const GraphProfile& graph) {
    Settings& settings = candidate.settings;
    if (graph.training_nodes < 1000) candidate.checks_of_grace = most_cycles;
    if (graph.training_nodes < 1000 && graph.classes > 0 && settings.walk_length == 1) {
        settings.averaging = 0.8;
        settings.patience = 60;
    }
    const Index linked = std::min(graph.nodes, 2 * graph.edges);
    if (linked < 100'000 || settings.preset == Preset::fast) return;
    const Index limit = std::min<Index>(1 << 17, linked / (graph.classes == 0 ? 4 : 8));
    for (; 2 * settings.batch_size <= limit && settings.structure_batches > 1;
         settings.batch_size *= 2)
        if (graph.classes > 0) settings.structure_batches /= 2;
    settings.negative_sets = divide_up(settings.batch_size, linked / 32);
}

std::vector<Candidate> offer(const ModelKind& model, const Settings& start,
                             const GraphProfile& graph) {
    if (!model.is_tuned(start.preset)) return with_light_penalty(model, start, graph);
    auto all =
        graph.classes > 0 ? with_labels(model, start, graph) : without_labels(model, start, graph);
    for (Candidate& candidate : all) {
        Settings& settings = candidate.settings;
        candidate.checks_of_grace = settings.has_context() ? 6 : 12;
        if (settings.has_table(graph.features)) fit_table(candidate, graph);
        if (graph.nodes >= 100'000) candidate.ceiling = std::min(candidate.ceiling, 0.999);
        if (graph.training_nodes >= 100'000) settings.label_order = LabelOrder::dealt;
        settings.featureless_nodes = Featureless::neighbours;
        if (graph.classes == 0) continue;
        settings.select_by = measure_for(graph);
        settings.class_weights = ClassWeights::automatic;
        settings.calibration = Calibrate::validation;
    }
    return all;
}

bool scales_as_table(const ModelKind& model, Preset preset) {
    return model.has(ModelPart::choice_of_input) && preset == Preset::tuned;
}

}  // namespace
}  // namespace edition_3

const Recipe* recipe_of_edition(Index edition) {
    static const Recipe first{.edition = 1,
                              .offer = edition_1::offer,
                              .scales_as_table = [](const ModelKind&, Preset) { return false; },
                              .refines_when_fast = false,
                              .grows_tables = false,
                              .takes_precautions = false,
                              .knows_numbers = false};
    static const Recipe third{.edition = 3,
                              .offer = edition_3::offer,
                              .scales_as_table = edition_3::scales_as_table,
                              .split = {.trains_every_class = true, .scales = true},
                              .takes_precautions = false,
                              .knows_numbers = false};
    if (edition == 1) return &first;
    // The second was never released, and is the third on all but large graphs.
    if (edition == 2 || edition == 3) return &third;
    return edition == current_recipe().edition ? &current_recipe() : nullptr;
}

}  // namespace ucmf
