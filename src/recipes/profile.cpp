#include "ucmf/analysis/graph_statistics.hpp"
#include "ucmf/recipes/recipe.hpp"
#include "ucmf/train/smoothing.hpp"

namespace ucmf {
namespace {

// Larger graphs bring so many labels that context does what a table would, far sooner.
constexpr Index most_nodes_for_propagation = 200'000;

// Collective.
double propagation_accuracy(const Communicator& comm, const Shard& shard, const Split& split) {
    constexpr double strength = 0.9;
    constexpr float trace = 1e-12F;  // Nodes that no label reaches get the commonest class.
    Matrix labels(shard.rows(), shard.info.classes());
    for (Index row = 0; row < shard.rows(); ++row)
        for (Index label = 0; label < labels.columns(); ++label)
            labels[row][label] = trace * static_cast<float>(split.known_by_class[label]) /
                                 static_cast<float>(shard.info.nodes);
    for (const NodeId row : split.rows_with(Role::train))
        for (const std::int32_t label : shard.labels.columns_of(row)) labels[row][label] = 1;
    Matrix spread;
    Smoother(comm, shard).smooth(labels, strength, spread);
    const Settings by_accuracy;
    const Task task{comm, shard, split, by_accuracy, /*seed=*/0};
    return objective_of(task)
        .judge(task, Outputs::of(split.rows_with(Role::validation), spread), {})
        .merit.score;
}

bool depends_on_propagation(const Recipe& recipe, const GivenSettings& given, GraphProfile graph) {
    const auto ceilings = [&](double accuracy) {
        graph.propagation_accuracy = accuracy;
        const std::vector<Candidate> all = recipe.candidates(given, graph);
        return mapped(std::span(all).subspan(1),
                      &Candidate::best_possible);  // The first always trains.
    };
    return ceilings(0) != ceilings(1);
}

}  // namespace

GraphProfile profile_graph(const Communicator& comm, const Shard& shard, const Split& split,
                           const GivenSettings& given, const Recipe& recipe) {
    std::vector<std::int32_t> known(shard.rows(), -1);
    for (Index row = 0; row < shard.rows(); ++row)
        if (split.roles[row] == Role::train || split.roles[row] == Role::validation)
            known[row] = shard.label(row);
    const GraphInfo& info = shard.info;
    GraphProfile profile{info.nodes,  info.edges,           info.features,          info.classes(),
                         info.target, split.training_count, split.validation_count, not_measured};
    profile.dense_features = info.dense_features;
    if (info.classes() == 0) return profile;
    profile.homophily = adjusted_homophily(comm, shard, known);
    const std::vector<Index>& counts = split.known_by_class;
    profile.commonest_share = static_cast<double>(std::ranges::max(counts)) /
                              std::accumulate(counts.begin(), counts.end(), 0.0);
    if (split.validation_count > 0 && info.nodes <= most_nodes_for_propagation &&
        depends_on_propagation(recipe, given, profile))
        profile.propagation_accuracy = propagation_accuracy(comm, shard, split);
    return profile;
}

}  // namespace ucmf
