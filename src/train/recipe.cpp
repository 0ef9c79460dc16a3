// docs/method.md gives the measurements behind these choices.
#include "ucmf/train/recipe.hpp"

#include <bit>
#include <cmath>

#include "ucmf/analysis/metrics.hpp"
#include "ucmf/core/error.hpp"
#include "ucmf/train/monitor.hpp"

namespace ucmf {
namespace {

using kernels::Activation;

Settings paper_settings(Settings settings, const GraphProfile& graph) {
    constexpr Index least_dim = 16;
    if (graph.features > 0) settings.dim = std::max(least_dim, graph.features / 10);
    settings.structure_batches = 2 * graph.edges > 20 * graph.nodes ? 5 : 15;
    return settings;
}

std::vector<Settings> tuned_settings(Settings settings, const GraphProfile& graph) {
    settings.shared_negatives = 64;
    settings.structure_batches = 5;
    settings.smoothing = Settings::smoothing_by_validation;
    (void)graph;
    return {settings};
}

std::vector<Settings> convolution_settings(Settings settings, const GraphProfile& graph) {
    settings.structure_batches = 0;
    settings.label_batch_size = std::max<Index>(1, graph.training_nodes);
    settings.activation = Activation::relu;
    settings.encoder_bias = 0;
    settings.dim = 16;
    settings.learning_rate = 0.01;
    settings.l2 = 5e-4;
    settings.max_cycles = 200;
    settings.patience = 200;
    if (settings.model == Model::gcn) return {settings};
    settings.dropout = 0;
    if (settings.model == Model::fastgcn) return {settings};

    // SGC trains for a fixed time, and its paper tunes the L2 penalty on validation.
    settings.encoder_bias = 0.01;
    settings.learning_rate = 0.2;
    settings.max_cycles = 100;
    settings.patience = 0;
    settings.check_every = 10;
    std::vector<Settings> candidates;
    for (const double l2 : {2e-5, 2e-6, 1e-5, 4e-5, 8e-5})
        candidates.emplace_back(settings).l2 = l2;
    return candidates;
}

Settings skip_gram_settings(Settings settings, const GraphProfile& graph) {
    const bool line = settings.model == Model::line;
    settings.batch_size = 1024;
    settings.negatives = 5;
    settings.negative_weight = 5;
    settings.negative_power = 0.75;
    settings.walk_length = line ? 1 : 10;
    if (settings.model == Model::node2vec) settings.walk_q = 0.5;
    settings.optimizer = Method::row_adagrad;
    settings.learning_rate = 0.05;
    settings.head_learning_rate = 0.01;
    const double pairs_a_node = 1000;
    settings.epochs =
        pairs_a_node * static_cast<double>(graph.nodes) / static_cast<double>(2 * graph.edges);
    return settings;
}

std::vector<Settings> starting_points(const Settings& chosen, const GraphProfile& graph) {
    const Settings start{.model = chosen.model, .preset = chosen.preset};
    if (convolves(start.model)) return convolution_settings(start, graph);
    if (is_skip_gram(start.model)) return {skip_gram_settings(start, graph)};
    if (start.model == Model::mlp) {
        Settings mlp = start;
        mlp.structure_batches = 0;
        return {mlp};
    }
    if (start.preset == Preset::paper) return {paper_settings(start, graph)};
    return tuned_settings(start, graph);
}

// A check must cost less than the cycles between checks, and a table needs time to visit its rows.
Index cycles_between_checks(const Settings& settings, const GraphProfile& graph) {
    const Index pairs =
        co_trains(settings.model) ? settings.batch_size * settings.structure_batches : 0;
    const Index work = pairs + std::min(settings.label_batch_size, graph.training_nodes);
    const Index validated = std::min(graph.validation_nodes, Monitor::validation_sample);
    const Index visited = graph.features == 0 ? graph.nodes : 0;
    return std::max<Index>(
        1, std::max(validated / 2, pairs > 0 ? visited : visited / 20) / std::max<Index>(1, work));
}

// Fills in what follows from other settings, unless the user gave it.
void derive(Settings& settings, const GivenSettings& given, const GraphProfile& graph) {
    const auto is_open = [&](const char* name) { return !given.contains(name); };
    const bool one_rate = settings.preset == Preset::paper || convolves(settings.model) ||
                          settings.model == Model::mlp;
    if (one_rate && is_open("label-learning-rate"))
        settings.label_learning_rate = settings.learning_rate;
    if (one_rate && !is_skip_gram(settings.model) && is_open("head-learning-rate"))
        settings.head_learning_rate = settings.learning_rate;
    if (!is_open("negatives") && is_open("shared-negatives")) settings.shared_negatives = 0;
    if (settings.model == Model::sgc) settings.dim = graph.classes;
    if (settings.model == Model::mlp || convolves(settings.model)) settings.structure_batches = 0;
    if (convolves(settings.model)) {
        settings.label_batch_size = std::max<Index>(1, graph.training_nodes);
        if (is_open("feature-dropout")) settings.feature_dropout = settings.dropout;
        return;
    }

    if (is_open("check-every")) settings.check_every = cycles_between_checks(settings, graph);
    const bool pretrains = graph.classes == 0 || !co_trains(settings.model);
    if (is_open("max-cycles")) {
        const Index for_labels = settings.max_cycles * settings.check_every;
        settings.max_cycles = most_cycles;
        settings.max_cycles =
            std::max(for_labels, pretrains ? cycles_for_epochs(settings, graph.edges) : 0);
    } else if (pretrains && settings.patience == 0 && is_open("epochs")) {
        // Enough for every cycle asked for.
        settings.epochs = static_cast<double>(settings.max_cycles * settings.structure_batches);
    }
}

void require_learnable(const Settings& settings, const GraphProfile& graph) {
    const std::string model = to_text(to_values(settings).at("model"));
    const bool needs_labels = convolves(settings.model) || settings.model == Model::mlp;
    if (needs_labels && graph.classes == 0)
        throw InputError("--model {} learns from labels, and the graph has none", model);
    if ((settings.model == Model::mlp || settings.model == Model::sgc) && graph.features == 0)
        throw InputError("--model {} needs features", model);
    if (settings.structure_batches == 0 && !needs_labels &&
        (graph.classes == 0 || !co_trains(settings.model)))
        throw InputError("--structure-batches 0 leaves nothing to train the embeddings");
    if (settings.negatives == 0 && settings.shared_negatives == 0)
        throw InputError("--negatives and --shared-negatives cannot both be 0");
    if (settings.model == Model::line && settings.dim % 2 != 0)
        throw InputError("--model line joins two halves, so --dim must be even");
    if (settings.self_training > 0 && graph.multi_label)
        throw InputError("--self-training needs one label a node");
}

}  // namespace

GraphProfile profile_graph(const Communicator& comm, const Shard& shard, const Split& split) {
    std::vector<std::int32_t> known(shard.rows(), -1);
    for (Index row = 0; row < shard.rows(); ++row)
        if (split.roles[row] == Role::train || split.roles[row] == Role::validation)
            known[row] = shard.label(row);
    const GraphInfo& info = shard.info;
    return {info.nodes,
            info.edges,
            info.features,
            info.classes(),
            info.multi_label,
            std::ssize(split.training_nodes),
            split.validation_count,
            info.classes() > 0 ? adjusted_homophily(comm, shard, known) : not_measured};
}

std::vector<Settings> recipe(const GivenSettings& given, const GraphProfile& graph) {
    std::vector<Settings> candidates;
    for (const Settings& start : starting_points(overridden({}, given), graph)) {
        Settings settings = overridden(start, given);
        derive(settings, given, graph);
        require_learnable(settings, graph);
        if (std::ranges::find(candidates, settings) == candidates.end())
            candidates.push_back(settings);
        if (graph.validation_nodes == 0) break;  // Nothing could choose among several.
    }
    return candidates;
}

}  // namespace ucmf
