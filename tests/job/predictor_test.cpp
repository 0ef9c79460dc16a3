#include "support/fixtures.hpp"
#include "ucmf/job/predict_job.hpp"
#include "ucmf/job/train_job.hpp"
#include "ucmf/results/result_format.hpp"
#include "ucmf/results/stored/stored_model.hpp"

namespace ucmf::test {
namespace {

TEST_CASE(
    "the predictor that training gives is the one that its result holds, and predicts the same") {
    const Scratch scratch;
    TrainRequest request;
    request.input.input = "demo";
    request.given = {{"context", "always"}, {"dim", "8"}, {"hidden", "8"}, {"max-cycles", "2"}};
    request.scaling = Scaling::max_abs;
    request.output = scratch.path("model.h5");
    const std::optional<TrainingOutcome> outcome = run_training(world(), request);
    run_prediction(
        world(),
        {.model = request.output, .input = request.input, .output = scratch.path("again.h5")});
    CHECK(outcome.has_value() == world().is_root());
    if (!outcome) return;

    const h5::Reader file(request.output, result_file);
    const Predictor& trained = outcome->model;
    const Predictor stored = read_predictor(file);
    CHECK(stored.settings == trained.settings);
    CHECK(stored.graph.class_names == trained.graph.class_names);
    CHECK(stored.scaling.factors == trained.scaling.factors);
    CHECK(stored.context->factors == trained.context->factors);
    CHECK(stored.context->plan.columns() == trained.context->plan.columns());
    CHECK(stored.calibration.offsets == trained.calibration.offsets);
    CHECK(largest_difference(
              h5::Reader(scratch.path("again.h5"), result_file).read_matrix("/probabilities"),
              file.read_matrix("/probabilities")) < 1e-4);
    CHECK(stored.as_table().shape().at("encoder") == "table");
    CHECK(stored.as_table().shape().at("context") == "none");
}

TEST_CASE("a predictor gives another graph its columns and classes, by name") {
    const Predictor model{.graph = {{.features = 2}, {"cat", "dog"}, {"Age", "size"}}};
    Graph graph = graph_of(2, {{0, 1}});
    graph.info = {{.features = 2}, {"eel", "dog"}, {"size", "age"}};
    graph.features = SparseRows{{0, 2, 3}, {0, 1, 0}, {7, 30, 9}};
    graph.labels = {{0, 1, 2}, {0, 1}};
    model.fit_features(graph, "m.h5");
    model.renumber_classes(graph);
    CHECK(graph.features.arrays().values == std::vector<float>{30, 7, 9});
    CHECK(graph.features.arrays().columns == std::vector{0, 1, 1});
    CHECK(graph.labels.columns == std::vector{2, 1});
    CHECK(graph.info.class_names == std::vector<std::string>{"cat", "dog", "eel"});

    graph.info.feature_names = {"age", "weight"};
    CHECK(contains(error_of([&] { model.fit_features(graph, "m.h5"); }),
                   "m.h5 was trained with the feature 'size'"));
}

}  // namespace
}  // namespace ucmf::test
