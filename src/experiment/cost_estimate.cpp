#include "ucmf/experiment/cost_estimate.hpp"

namespace ucmf {

Index expected_cycles(const Settings& settings, const GraphInfo& graph) {
    constexpr Index usual_checks = 50;
    const Footprint footprint = model_named(settings.model).footprint;
    if (graph.classes() == 0 || !(footprint.co_trains || footprint.full_batch))
        return cycles_for_epochs(settings, graph.edges);
    return std::min(settings.max_cycles,
                    settings.patience == 0 ? most_cycles : usual_checks * settings.check_every);
}

double expected_pairs(const GivenSettings& given, const GraphInfo& graph, const Recipe& recipe) {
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
    const auto cycles = static_cast<double>(expected_cycles(likeliest, graph));
    // A pass over the graph sends about as much as a pair for each node.
    return cycles * static_cast<double>(footprint.full_batch
                                            ? graph.nodes
                                            : likeliest.structure_batches * likeliest.batch_size);
}

}  // namespace ucmf
