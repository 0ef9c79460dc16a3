#include <cmath>
#include <numeric>

#include "support/training.hpp"

namespace ucmf::test {
namespace {

constexpr std::array planetoid_forms{EncoderKind::features, EncoderKind::table};

Matrix& tensor_named(std::span<const Tensor> tensors, std::string_view name) {
    const auto found = std::ranges::find(tensors, name, &Tensor::name);
    if (found == tensors.end()) throw std::runtime_error("no tensor " + std::string(name));
    return *found->values;
}

// Every node gets the classes of `classes_of(node)`.
template <class ClassesOf>
Graph relabelled(Graph graph, ClassesOf classes_of) {
    const Index nodes = graph.rows();
    graph.labels = SparseRows();
    for (NodeId node = 0; node < nodes; ++node) {
        for (const std::int32_t label : classes_of(node)) graph.labels.columns.push_back(label);
        graph.labels.end_row();
    }
    return graph;
}

// One rank's model of half of a graph's labels.
struct PlanetoidBench {
    PlanetoidBench(const Graph& graph, Settings chosen)
        : shard(shard_of(alone(), graph)),
          split(draw_split(alone(), shard, {{50, 25, 25}}, 1)),
          settings(std::move(chosen)) {
        settings.model = "planetoid";
    }
    std::unique_ptr<Learner> make() const {
        return make_learner({alone(), shard, split, settings, 1});
    }

    Shard shard;
    Split split;
    Settings settings;
};

TEST_CASE("Planetoid gives one rank's answer in each form") {
    const Graph graph = generate_graph(alone(), small_graph);
    for (const char* form : {"features", "table"})
        check_matches_one_rank(graph, {{"model", "planetoid"}, {"encoder", form}});
    check_matches_one_rank(without_features(graph), {{"model", "planetoid"}, {"negatives", "3"}});
}

TEST_CASE("Planetoid learns in each form") {
    const Graph graph = generate_graph(
        alone(), {.nodes = 300, .edges = 1500, .features = 30, .classes = 3, .homophily = 0.9});
    const auto accuracy = [](const Graph& input, const std::string& form) {
        const Trained run(
            world(), input,
            {{"model", "planetoid"}, {"encoder", form}, {"dim", "16"}, {"epochs", "50"}});
        return run.best().evaluation->assessment.metrics["test_accuracy"];
    };
    CHECK(accuracy(graph, "features") > 0.5);
    CHECK(accuracy(graph, "table") > 0.8);
    CHECK(accuracy(without_features(graph), "table") > 0.8);
}

TEST_CASE("Planetoid's label context gathers each class's training nodes, and moves no other") {
    const PlanetoidBench bench(without_features(generate_graph(alone(), small_graph)),
                               {.dim = 8,
                                .batch_size = 8192,
                                .structure_batches = 0,
                                .epochs = 60,
                                .learning_rate = 0.05});
    const std::unique_ptr<Learner> learner = bench.make();
    const Matrix& table = tensor_named(learner->parameters(), "encoder");
    Matrix first;
    first.assign(table);
    for (Index cycle = 0; cycle < learner->pretraining_cycles(); ++cycle)
        learner->train_cycle(cycle, false);

    for (NodeId node = 0; node < table.rows(); ++node) {
        if (bench.split.roles[node] != Role::train) {
            CHECK(largest_difference(table.slice(node, 1), first.slice(node, 1)) == 0);
            continue;
        }
        const auto likeness = [&](NodeId other) {
            return std::inner_product(table[node], table[node] + table.columns(), table[other],
                                      0.0);
        };
        std::vector<NodeId> others = bench.split.rows_with(Role::train);
        std::erase(others, node);
        const NodeId most_alike = std::ranges::max(others, {}, likeness);
        CHECK(bench.shard.label(most_alike) == bench.shard.label(node));
    }
}

// As for the convolutions: after one step, Adam's means are a tenth of the gradient.
void check_planetoid_slopes(const PlanetoidBench& bench, const std::string& tensor,
                            const std::string& loss) {
    CAPTURE(tensor);
    const bool of_labels = loss == "label";
    const auto take_step = [&](Learner& learner) {
        const CycleReport report =
            learner.train_cycle(of_labels ? learner.pretraining_cycles() : 0, true);
        return *(of_labels ? report.classification_loss : report.structure_loss);
    };
    const auto loss_at = [&](Index row, float shift) {
        const std::unique_ptr<Learner> learner = bench.make();
        tensor_named(tensor == "contexts" ? learner->training_state() : learner->parameters(),
                     tensor)[row][1] += shift;
        return take_step(*learner);
    };
    const std::unique_ptr<Learner> learner = bench.make();
    take_step(*learner);
    const Matrix& means = tensor_named(learner->training_state(), tensor + "_" + loss + "_means");
    double largest = 0;
    for (Index row = 0; row < means.rows(); ++row) {
        const double slope = (loss_at(row, 0.01F) - loss_at(row, -0.01F)) / 0.02;
        CHECK(std::abs(10 * means[row][1] - slope) < 1e-4);
        largest = std::max(largest, std::abs(slope));
    }
    CHECK(largest > 1e-3);
}

TEST_CASE("Planetoid's gradients match central differences") {
    const Graph graph = generate_graph(alone(), {30, 60, 6, 3});
    Graph multi_label = relabelled(graph, [](NodeId node) { return std::array{node % 2, 2}; });
    multi_label.info.target = Target::label_set;
    // With one class there is no label context to add to the means.
    const Graph one_class = relabelled(graph, [](NodeId) { return std::array{0}; });
    for (const EncoderKind form : planetoid_forms) {
        const Settings settings{.dim = 3,
                                .activation = kernels::Activation::tanh,
                                .encoder = form,
                                .structure_batches = 1,
                                .learning_rate = 0,
                                .dropout = 0.25,
                                .feature_dropout = 0.25,
                                .l2 = 0};
        for (const char* tensor : {"encoder", "head_embedding", "head_features", "head_output"}) {
            check_planetoid_slopes({graph, settings}, tensor, "label");
            check_planetoid_slopes({multi_label, settings}, tensor, "label");
        }
        for (const char* tensor : {"encoder", "contexts"})
            check_planetoid_slopes({one_class, settings}, tensor, "structure");
    }
}

TEST_CASE("Planetoid's tensors are all of its state") {
    for (const EncoderKind form : planetoid_forms) {
        const PlanetoidBench bench(
            generate_graph(alone(), small_graph),
            {.dim = 8, .encoder = form, .structure_batches = 2, .epochs = 2});
        const std::array<std::unique_ptr<Learner>, 2> learners{bench.make(), bench.make()};
        const Index stop = learners[0]->pretraining_cycles() + 3;
        for (Index cycle = 0; cycle < stop; ++cycle) learners[0]->train_cycle(cycle, false);
        for (const auto tensors_of : {&Learner::parameters, &Learner::training_state})
            for (const Tensor& saved : std::invoke(tensors_of, learners[0]))
                copy(*saved.values, tensor_named(std::invoke(tensors_of, learners[1]), saved.name));
        for (const std::unique_ptr<Learner>& learner : learners)
            for (Index cycle = stop; cycle < stop + 3; ++cycle) learner->train_cycle(cycle, false);
        for (const Tensor& unbroken : learners[0]->parameters())
            CHECK(largest_difference(*unbroken.values,
                                     tensor_named(learners[1]->parameters(), unbroken.name)) == 0);
    }
}

}  // namespace
}  // namespace ucmf::test
