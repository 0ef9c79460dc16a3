#include <cmath>

#include "support/training.hpp"

namespace ucmf::test {
namespace {

TEST_CASE("every baseline gives one rank's answer") {
    const Graph graph = generate_graph(alone(), small_graph);
    for (const char* model : {"mlp", "gcn", "sgc", "fastgcn"})
        check_matches_one_rank(graph, {{"model", model}, {"l2", "1e-5"}});
    for (const char* model : {"gcn", "deepwalk", "node2vec", "line"})
        check_matches_one_rank(without_features(graph), {{"model", model}});
}

TEST_CASE("every baseline learns") {
    const Graph graph = generate_graph(
        alone(), {.nodes = 300, .edges = 1500, .features = 30, .classes = 3, .homophily = 0.9});
    for (const std::string model : {"gcn", "sgc", "fastgcn", "deepwalk", "node2vec", "line"}) {
        CAPTURE(model);
        const bool skip_gram = model_named(model).features == FeatureUse::ignored;
        const Trained run(world(), skip_gram ? without_features(graph) : graph,
                          {{"model", model}, {"dim", "16"}, {"epochs", "150"}, {"l2", "1e-4"}});
        CHECK(run.best().evaluation->assessment.metrics["test_accuracy"] > 0.8);
    }
}

// After Adam's first step its means are a tenth of the gradient, and a cycle reports the loss
// from before its update. Masks and samples depend on the cycle alone, so the loss is a function.
TEST_CASE("the convolutions' gradients match central differences") {
    const Graph graph = generate_graph(alone(), {30, 60, 6, 3});
    for (const std::string model : {"gcn", "fastgcn", "sgc"}) {
        for (const bool table : {false, true}) {
            if (table && model == "sgc") continue;
            const Shard shard = shard_of(alone(), table ? without_features(graph) : graph);
            const Split split = draw_split(alone(), shard, {{50, 25, 25}}, 1);
            const Settings settings{.model = model,
                                    .dim = 3,
                                    .activation = kernels::Activation::tanh,
                                    .structure_batches = 0,
                                    .dropout = 0.25,
                                    .feature_dropout = 0.25,
                                    .l2 = 0};
            const Task task{alone(), shard, split, settings, 1};
            const auto loss_at = [&](std::size_t tensor, Index row, float shift) {
                const std::unique_ptr<Learner> learner = make_learner(task);
                (*learner->parameters()[tensor].values)[row][1] += shift;
                return *learner->train_cycle(0, true).classification_loss;
            };
            const std::unique_ptr<Learner> learner = make_learner(task);
            learner->train_cycle(0, true);
            for (std::size_t tensor = 0; tensor < learner->parameters().size(); ++tensor) {
                const Matrix& means = *learner->training_state()[2 * tensor].values;
                for (Index row = 0; row < means.rows(); ++row) {
                    const double slope =
                        (loss_at(tensor, row, 0.01F) - loss_at(tensor, row, -0.01F)) / 0.02;
                    CHECK(std::abs(10 * means[row][1] - slope) < 5e-5);
                }
            }
        }
    }
}

}  // namespace
}  // namespace ucmf::test
