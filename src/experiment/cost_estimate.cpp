#include "ucmf/experiment/cost_estimate.hpp"

namespace ucmf {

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
