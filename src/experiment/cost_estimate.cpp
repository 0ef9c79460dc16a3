#include "ucmf/experiment/cost_estimate.hpp"

#include "ucmf/context/context_plan.hpp"

namespace ucmf {
namespace {

Index row_bytes(Index columns) {
    return padded(columns) * Index{sizeof(float)};
}

// With several attempts, the best one so far is kept.
Index attempt_memory(const GraphInfo& graph, const PartLoad& load, const Settings& settings,
                     bool several_attempts) {
    const bool labelled = graph.classes() > 0;
    const Footprint footprint = model_named(settings.model).footprint;
    const bool two_losses = labelled && footprint.co_trains && settings.structure_batches > 0;
    const Index context_columns =
        settings.has_context() ? ContextPlan::for_graph(graph).columns() : 0;
    const Index rows = settings.has_table(graph.features) ? footprint.rows_a_node * load.nodes
                                                          : graph.features + 1 + context_columns;
    const Index weights = rows * row_bytes(settings.dim);
    const Index state = settings.optimizer == Method::adam ? 2 * weights : rows * row_bytes(1);
    const Index copies =
        1 + (labelled && settings.patience > 0 ? (settings.averaging > 0 ? 2 : 1) : 0) +
        (several_attempts ? 1 : 0);
    const Index model = copies * weights + (two_losses ? 2 : 1) * state;

    const Index pairs = settings.batch_size * load.edges / std::max<Index>(1, 2 * graph.edges);
    const Index step =
        4 * std::min(graph.nodes, pairs * settings.vectors_a_pair()) * row_bytes(settings.dim);
    const Index sampler = 30 * std::min(load.edges, std::max<Index>(1 << 20, load.edges / 16)) +
                          (settings.negative_power > 0 ? 3 : 0) * graph.nodes;

    // Propagation holds ghosts, rows for export and a few matrices of own rows.
    const Index classes = row_bytes(graph.classes());
    const bool convolution = footprint.full_batch;
    const Index width = convolution ? row_bytes(settings.dim) + classes : classes;
    const bool propagates = convolution || settings.smoothing != 0 || settings.self_training > 0;
    const Index propagation =
        propagates && labelled ? 4 * load.edges + (2 * load.remote_nodes + 2 * load.nodes) * width
                               : 0;
    const Index full_batch = convolution ? 20 * load.feature_entries + 3 * load.nodes * width : 0;
    const Index context = load.nodes * row_bytes(context_columns);
    return context + model + step + sampler + propagation + full_batch +
           (several_attempts ? 2 : 1) * load.nodes * classes;
}

}  // namespace

Index shard_memory(const GraphInfo& graph, const PartLoad& load) {
    constexpr Index program_bytes = 40 << 20;
    constexpr Index bytes_a_row = 44;  // Three offsets, an id, a name, a label and roles.
    return program_bytes + 4 * graph.nodes + bytes_a_row * load.nodes +
           (graph.weighted ? 8 : 4) * load.edges + 8 * load.feature_entries;
}

Index training_memory(const GraphInfo& graph, const PartLoad& load,
                      std::span<const Candidate> candidates, Index runs) {
    constexpr double least_useful_ceiling = 0.3;
    const bool several_attempts = runs > 1 || candidates.size() > 1;
    Index most = 0;
    Index kept_context = 0;
    for (const Candidate& candidate : candidates) {
        if (&candidate != candidates.data() && candidate.best_possible() < least_useful_ceiling)
            continue;
        most = std::max(most, attempt_memory(graph, load, candidate.settings, several_attempts));
        if (candidate.settings.has_context() && runs > 1)
            kept_context = ContextPlan::for_graph(graph).bytes(load.nodes);
    }
    return most + kept_context;
}

double expected_pairs(const GivenSettings& given, const GraphInfo& graph, const Recipe& recipe) {
    constexpr Index usual_checks = 50;
    const Index labelled = graph.classes() > 0 ? graph.nodes : 0;
    const GraphProfile guess{graph.nodes,
                             graph.edges,
                             graph.features,
                             graph.classes(),
                             graph.target,
                             divide_up(labelled, 10),
                             divide_up(labelled, 5),
                             /*homophily=*/0.5};
    const Settings likeliest = recipe.candidates(given, guess).front().settings;
    const Footprint footprint = model_of(given).footprint;
    const Index until_it_stops =
        std::min(likeliest.max_cycles,
                 likeliest.patience == 0 ? most_cycles : usual_checks * likeliest.check_every);
    const bool stops_early = labelled > 0 && (footprint.co_trains || footprint.full_batch);
    const auto cycles = static_cast<double>(
        stops_early ? until_it_stops : cycles_for_epochs(likeliest, graph.edges));
    // A pass over the graph sends about as much as a pair for each node.
    return cycles * static_cast<double>(footprint.full_batch
                                            ? graph.nodes
                                            : likeliest.structure_batches * likeliest.batch_size);
}

}  // namespace ucmf
