#pragma once

#include "support/fixtures.hpp"
#include "ucmf/experiment/experiment.hpp"
#include "ucmf/learners/model_kind.hpp"

namespace ucmf::test {

/// Collective. One finished run.
struct Trained {
    Trained(const Communicator& comm, const Graph& graph, const GivenSettings& given,
            const OwnerOf& owner_of = round_robin)
        : shard(shard_of(comm, graph, owner_of)), experiment(comm, shard, {given}, make_learner) {
        experiment.run([](const auto&, bool) {});
    }

    const Attempt& best() const { return *experiment.state().best; }
    Matrix embeddings() const {
        Matrix vectors(shard.rows(), best().settings().dim);
        embed_rows(*best().learner, consecutive({0, shard.rows()}), vectors);
        return vectors;
    }

    Shard shard;
    Experiment experiment;
};

inline Graph without_features(Graph graph) {
    graph.features = SparseRows::empty(graph.rows());
    graph.info.features = 0;
    return graph;
}

/// Collective. A short run must match one rank's, also when a rank has no nodes or no labels.
inline void check_matches_one_rank(const Graph& graph, GivenSettings given) {
    given.insert({{"max-cycles", "3"},
                  {"patience", "0"},
                  {"dim", "22"},
                  {"batch-size", "64"},
                  {"structure-batches", "3"}});
    const Trained oracle(alone(), graph, given);
    // As docs/architecture.md states. Reduced features differ by rounding, which can tip a ReLU.
    const bool reduces_features = oracle.best().settings().has_context() && graph.info.features > 0;
    const double tolerance = reduces_features ? 5e-3 : 1e-3;
    const std::vector<NodeId> training = oracle.best().split().rows_with(Role::train);
    const OwnerOf rank_0_has_nothing = [](NodeId node, int ranks) {
        return ranks == 1 ? 0 : 1 + node % (ranks - 1);
    };
    const OwnerOf rank_0_has_all_labels = [&](NodeId node, int ranks) {
        return std::ranges::binary_search(training, node) ? 0 : node % ranks;
    };
    for (const OwnerOf& owner_of :
         {OwnerOf(round_robin), rank_0_has_nothing, rank_0_has_all_labels}) {
        const Trained run(world(), graph, given, owner_of);
        CHECK(largest_difference(run.embeddings(), own_rows(oracle.embeddings(), run.shard)) <
              tolerance);
        if (graph.info.classes() == 0) continue;
        CHECK(largest_difference(
                  run.best().evaluation->predictions.outputs,
                  own_rows(oracle.best().evaluation->predictions.outputs, run.shard)) < tolerance);
    }
}

}  // namespace ucmf::test
