#include <cmath>

#include "support/training.hpp"
#include "ucmf/kernels/scores.hpp"
#include "ucmf/train/smoothing.hpp"

namespace ucmf::test {
namespace {

TEST_CASE("the rank count and the partition do not change the answer") {
    const Graph graph = generate_graph(alone(), small_graph);
    Graph weighted = graph;
    weighted.info.weighted = true;
    for (NodeId node = 0; node < graph.rows(); ++node)
        for (const NodeId other : graph.adjacency.columns_of(node))
            weighted.adjacency.values.push_back(static_cast<float>(1 + node * other % 7));
    const std::vector<GivenSettings> variants{
        {{"preset", "paper"}},
        {{"preset", "paper"}, {"model", "mf"}, {"negative-power", "1"}, {"label-batch-size", "5"}},
        {{"walk-length", "4"},
         {"label-order", "dealt"},
         {"label-batch-size", "5"},
         {"feature-dropout", "0.5"},
         {"smoothing", "0.8"}},
        {{"model", "ucmf-u"},
         {"negative-sets", "5"},
         {"walk-length", "3"},
         {"walk-p", "2"},
         {"walk-q", "0.5"}}};
    for (const GivenSettings& given : variants) {
        check_matches_one_rank(graph, given);
        check_matches_one_rank(without_features(weighted), given);
    }
}

TEST_CASE("nor do they with weights that are reduced in several pieces, or with guessed labels") {
    check_matches_one_rank(generate_graph(alone(), {200, 600, 3000, 3}), {{"dim", "100"}});
    check_matches_one_rank(
        generate_graph(alone(), small_graph),
        {{"self-training", "1"}, {"max-cycles", "62"}, {"structure-batches", "1"}});
}

TEST_CASE("nor with context, with or without features and structure steps") {
    const Graph graph = generate_graph(alone(), {200, 600, 300, 3});
    check_matches_one_rank(graph, {{"context", "always"}, {"dim", "100"}, {"smoothing", "0.5"}});
    check_matches_one_rank(without_features(graph),
                           {{"context", "always"}, {"structure-batches", "0"}, {"smoothing", "0"}});
}

TEST_CASE("nor with dense features, which train as the same ones do when sparse") {
    const Graph sparse = generate_graph(alone(), small_graph);
    Graph dense = sparse;
    dense.info.dense_features = true;
    dense.features.make_dense(dense.info.features);
    check_matches_one_rank(dense, {{"context", "always"}, {"structure-batches", "0"}});
    check_matches_one_rank(dense, {{"context", "none"}});
    const GivenSettings whole_batches{
        {"model", "gcn"}, {"feature-dropout", "0"}, {"max-cycles", "3"}};
    CHECK(largest_difference(Trained(world(), dense, whole_batches).embeddings(),
                             Trained(world(), sparse, whole_batches).embeddings()) < 1e-4);
}

TEST_CASE("a few rows get the weighted mean over their neighbours, or keep their own") {
    const Shard shard = shard_of(world(), graph_of(4, {{0, 1}, {0, 2}}, {1, 3}));
    Matrix values(shard.rows(), 1);
    for (Index row = 0; row < shard.rows(); ++row)
        *values[row] = static_cast<float>(shard.nodes[row] + 1);
    const Matrix means = average_around(world(), shard, consecutive({0, shard.rows()}), values);
    const std::array<float, 4> expected{2.75, 1, 1, 4};
    for (Index row = 0; row < shard.rows(); ++row) CHECK(*means[row] == expected[shard.nodes[row]]);
}

// Nothing is given, so the settings are those that users get.
TEST_CASE("nor for any candidate of the default recipe") {
    const Graph unlike = generate_graph(
        alone(), {.nodes = 900, .edges = 5000, .features = 200, .classes = 3, .homophily = 0});
    Graph unlabelled = unlike;
    unlabelled.labels = SparseRows::empty(unlike.rows());
    unlabelled.info.class_names.clear();
    const auto after_3_cycles = [](Experiment& experiment, Index candidate) {
        const std::unique_ptr<Attempt> attempt = experiment.start_attempt(0, candidate);
        for (Index cycle = 0; cycle < 3; ++cycle) attempt->learner->train_cycle(cycle, false);
        attempt->learner->finish_training();
        attempt->learner->prepare_inference();
        Matrix vectors(experiment.shard().rows(), attempt->settings().dim);
        embed_rows(*attempt->learner, consecutive({0, vectors.rows()}), vectors);
        return vectors;
    };
    Index candidates = 0;
    for (const Graph& graph : {unlike, without_features(unlike), unlabelled}) {
        const Shard whole = shard_of(alone(), graph);
        const Shard shard = shard_of(world(), graph);
        Experiment oracle(alone(), whole, {}, make_learner);
        Experiment experiment(world(), shard, {}, make_learner);
        for (Index at = 0; at < std::ssize(oracle.plan_run(0)->race.candidates); ++at, ++candidates)
            CHECK(largest_difference(after_3_cycles(experiment, at),
                                     own_rows(after_3_cycles(oracle, at), shard)) < 1e-3);
    }
    CHECK(candidates == 6 + 3 + 1);
}

TEST_CASE("without labels, every node gets a unit vector, isolated ones too") {
    const Trained run(world(), graph_of(5, {{0, 1}, {1, 2}}), {{"max-cycles", "5"}});
    const Matrix vectors = run.embeddings();
    for (std::int32_t row = 0; row < vectors.rows(); ++row) {
        float squared_norm = 0;
        kernels::dot_pairs(vectors, std::array{kernels::RowPair{row, row}}, &squared_norm);
        CHECK(squared_norm == doctest::Approx(1));
    }
}

TEST_CASE("training stops after its patience and keeps the best model") {
    const Trained run(world(), generate_graph(alone(), small_graph),
                      {{"preset", "paper"}, {"patience", "4"}, {"check-every", "1"}});
    const std::vector<Check>& history = run.best().fit.history;
    const auto best = std::ranges::max_element(history, {}, &Check::val_accuracy);
    CHECK(history.end() - best == 5);
    CHECK(run.best().evaluation->assessment.metrics["val_accuracy"] == best->val_accuracy);
}

TEST_CASE("test labels do not affect the model") {
    Graph graph = generate_graph(alone(), small_graph);
    const GivenSettings given{{"max-cycles", "70"}, {"dim", "16"}, {"structure-batches", "1"}};
    const Trained honest(alone(), graph, given);
    for (const NodeId node : honest.best().split().rows_with(Role::test))
        graph.labels.columns[node] = 0;
    const Trained blinded(alone(), graph, given);
    CHECK(largest_difference(honest.best().evaluation->predictions.outputs,
                             blinded.best().evaluation->predictions.outputs) == 0);
}

// The pair {i, j} is a positive twice an epoch, and a negative 2·k·di·dj / |G| times, so its loss
// is least where σ(−x) = k·di·dj / |G| · σ(x), at x = log(|G| / (k·di·dj)). Pairs without an edge
// only fall. With self pairs left out, the diagonal of the Gram matrix is free, so n dimensions can
// meet all of these at once.
TEST_CASE("plain factorisation converges to the paper's shifted matrix") {
    const Graph graph = graph_of(6, {{0, 1}, {0, 2}, {0, 3}, {1, 2}, {3, 4}, {4, 5}, {0, 4}});
    constexpr double k = 2;
    const Trained run(alone(), graph,
                      {{"preset", "paper"},
                       {"model", "mf"},
                       {"dim", "16"},
                       {"negative-power", "1"},
                       {"negatives", "64"},
                       {"negative-weight", "2"},  // 64 draws estimate the sum of k.
                       {"optimizer", "row-adagrad"},
                       {"learning-rate", "0.2"},
                       {"max-cycles", "400"},
                       {"patience", "0"}});
    const Matrix vectors = run.embeddings();
    const SparseRows& edges = graph.adjacency;
    for (NodeId i = 0; i < 6; ++i) {
        for (const NodeId j : edges.columns_of(i)) {
            float product = 0;
            kernels::dot_pairs(vectors, std::array{kernels::RowPair{i, j}}, &product);
            const auto degrees = static_cast<double>(edges.length(i) * edges.length(j));
            CHECK(std::abs(product -
                           std::log(static_cast<double>(edges.entries()) / (k * degrees))) < 0.1);
        }
    }
}

TEST_CASE("smoothing that keeps a few classes is exact while no row has more") {
    const Shard shard = shard_of(world(), generate_graph(alone(), small_graph));
    Matrix sparse(shard.rows(), 300);
    for (Index row = 0; row < shard.rows(); ++row) sparse[row][shard.nodes[row] % 4 * 70] = 1;
    Matrix whole;
    Smoother(world(), shard).smooth(sparse, 0.8, whole);
    const std::vector<NodeId> rows = consecutive({0, shard.rows()});
    const std::array strength{0.8};
    CHECK(largest_difference(Smoother(world(), shard, 4).preview(sparse, strength, rows)[0],
                             whole) < 1e-5);
    CHECK(world().any(
        largest_difference(Smoother(world(), shard, 1).preview(sparse, strength, rows)[0], whole) >
        0.01));
    Smoother(world(), shard, 4).smooth(sparse, 0.8);
    CHECK(largest_difference(sparse, whole) < 1e-5);
}

TEST_CASE("a preview of the smoothing shows what each strength would give") {
    for (const Target target : {Target::one_class, Target::label_set}) {
        Graph graph = generate_graph(alone(), {.nodes = 900, .edges = 2000, .classes = 3});
        graph.info.target = target;
        const Shard shard = shard_of(world(), graph);
        Matrix probabilities = random_matrix(shard.rows(), 3, 1);
        objective_of(target).to_outputs(probabilities);
        const std::vector<NodeId> rows{0, 7, static_cast<NodeId>(shard.rows() - 1)};
        const std::array strengths{0.5, 0.9};
        Smoother smoother(world(), shard);
        const std::vector<Matrix> previews = smoother.preview(probabilities, strengths, rows);
        for (std::size_t at = 0; at < strengths.size(); ++at) {
            Matrix all;
            smoother.smooth(probabilities, strengths[at], all);
            Matrix expected(3, 3);
            kernels::gather_rows(all, rows, expected);
            CHECK(largest_difference(previews[at], expected) < 1e-6);
        }
    }
}

}  // namespace
}  // namespace ucmf::test
