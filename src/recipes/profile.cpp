#include "ucmf/analysis/graph_statistics.hpp"
#include "ucmf/context/dependence.hpp"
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

// Collective. The largest skewness among a few dense features, of those that have more than two
// values: for just two, the kurtosis is its square and 1.
std::optional<double> skewness_of_few_features(const Communicator& comm, const Shard& shard) {
    constexpr Index most_features = 32;
    constexpr Index powers = 5;
    const Index width = shard.info.features;
    if (!shard.info.dense_features || width > most_features) return {};
    const auto moments_about = [&](const std::vector<double>& earlier) {
        std::vector<double> sums(powers * width, 0.0);
        shard.features.for_each([&](Index column, float value) {
            double term = 1;
            for (double& sum : std::span(sums).subspan(powers * column, powers))
                sum += std::exchange(term, term * (value - earlier[powers * column + 1]));
        });
        comm.reduce_each<double>(sums);
        return tabulate(powers * width,
                        [&](Index at) { return sums[at] / sums[at - at % powers]; });
    };
    const std::vector<double> moments =
        moments_about(moments_about(std::vector(powers * width, 0.0)));
    std::optional<double> largest;
    for (Index column = 0; column < width; ++column) {
        const double* moment = &moments[powers * column];
        const double skewness = std::abs(moment[3]) / std::pow(moment[2], 1.5);
        if (moment[4] / (moment[2] * moment[2]) > 1.001 * (skewness * skewness + 1))
            largest = std::max(largest.value_or(0), skewness);
    }
    return largest;
}

// Collective. Of the training and validation nodes, and -1 for the others. Numbers count as two
// classes, below and above a typical one.
std::vector<std::int32_t> known_classes(const Communicator& comm, const Shard& shard,
                                        const Split& split) {
    const TargetScale scale = TargetScale::fit(comm, shard, split, NumberScale::log);
    return tabulate(shard.rows(), [&](Index row) -> std::int32_t {
        if (split.roles[row] != Role::train && split.roles[row] != Role::validation) return -1;
        return shard.info.has_numbers() ? scale.standardised(shard.number(row)) > 0
                                        : shard.label(row);
    });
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
    const GraphInfo& info = shard.info;
    GraphProfile profile{info.nodes,  info.edges,           info.features,          info.classes(),
                         info.target, split.training_count, split.validation_count, not_measured};
    profile.dense_features = info.dense_features;
    if (info.classes() == 0) return profile;
    profile.homophily = adjusted_homophily(comm, shard, known_classes(comm, shard, split));
    profile.feature_skewness = skewness_of_few_features(comm, shard);
    profile.weighted = info.weighted;
    profile.relations = info.relations.count();
    profile.directed = info.relations.has_direction();
    profile.direction_tells = profile.directed && direction_tells(comm, shard, split);
    if (info.has_numbers()) profile.target_skewness = skewness_of_targets(comm, shard, split);
    const std::vector<Index>& counts = split.known_by_class;
    profile.commonest_share = static_cast<double>(std::ranges::max(counts)) /
                              std::accumulate(counts.begin(), counts.end(), 0.0);
    if (split.validation_count > 0 && info.nodes <= most_nodes_for_propagation &&
        depends_on_propagation(recipe, given, profile))
        profile.propagation_accuracy = propagation_accuracy(comm, shard, split);
    return profile;
}

}  // namespace ucmf
