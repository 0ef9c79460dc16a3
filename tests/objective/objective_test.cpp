#include "ucmf/objective/objective.hpp"

#include "support/fixtures.hpp"
#include "ucmf/core/lists.hpp"

namespace ucmf::test {
namespace {

struct Said {
    std::vector<std::int32_t> labels;
    std::vector<float> outputs;
};

// Collective. Nodes that all have one role, with a model's outputs for them.
struct Scene {
    Scene(Target target, Role role, const std::vector<Said>& nodes) {
        Graph graph = graph_of(std::ssize(nodes), {{0, 1}});
        graph.info.class_names = {"a", "b", "c"};
        graph.info.class_names.resize(nodes.front().outputs.size());
        graph.info.target = target;
        graph.labels = {};
        Matrix whole(std::ssize(nodes), graph.info.classes());
        for (Index node = 0; node < whole.rows(); ++node) {
            for (const std::int32_t label : nodes[node].labels)
                graph.labels.columns.push_back(label);
            graph.labels.end_row();
            std::ranges::copy(nodes[node].outputs, whole[node]);
        }
        shard = shard_of(world(), graph);
        split = split_from_roles(world(), shard, std::vector(shard.rows(), role));
        predictions.outputs = own_rows(whole, shard);
    }

    Task task() const { return {world(), shard, split, settings, 0}; }
    Assessment assess() const { return objective_of(task()).assess(task(), predictions); }
    Outputs all() const { return Outputs::of(consecutive({0, shard.rows()}), predictions.outputs); }

    Shard shard;
    Split split;
    Settings settings;
    Predictions predictions;
};

TEST_CASE("accuracy and F1, leaving out a class that never comes up") {
    const Assessment found =
        Scene(Target::one_class, Role::test,
              {{{0}, {.8, .1, .1}}, {{0}, {.5, .4, .1}}, {{0}, {.2, .7, .1}}, {{1}, {.1, .8, .1}}})
            .assess();
    CHECK(found.metrics["test_accuracy"] == 0.75);
    CHECK(found.metrics["test_macro_f1"] == doctest::Approx((0.8 + 2.0 / 3) / 2));
    CHECK(std::isnan(found.metrics["test_auc"]));
    CHECK(found.confusion == std::vector<Index>{2, 1, 0, 0, 1, 0, 0, 0, 0});
}

TEST_CASE("with several labels, the likeliest class counts even below one half") {
    const Assessment found =
        Scene(Target::label_set, Role::test, {{{0, 1}, {.9, .4, .6}}, {{2}, {.1, .2, .3}}})
            .assess();
    CHECK(found.metrics["test_accuracy"] == 0.5);
    CHECK(found.metrics["test_micro_f1"] == doctest::Approx(2.0 / 3));
    CHECK(found.metrics["test_macro_f1"] == doctest::Approx((1 + 0 + 2.0 / 3) / 3));
    CHECK(found.confusion.empty());
}

TEST_CASE("the merit is by the chosen measure, and the rarer of two classes is the positive one") {
    Scene scene(Target::one_class, Role::validation,
                {{{0}, {.3, .7}}, {{1}, {.4, .6}}, {{1}, {.2, .8}}, {{1}, {.1, .9}}});
    CHECK(scene.assess().merit.score == 0.75);
    CHECK(scene.assess().positive_class == 0);
    scene.settings.select_by = SelectBy::macro_f1;
    CHECK(scene.assess().merit.score == doctest::Approx(3.0 / 7));
    scene.settings.select_by = SelectBy::auc;
    CHECK(scene.assess().merit.score == doctest::Approx(2.0 / 3));

    const auto doubts = objective_of(scene.task()).doubts(scene.task(), scene.predictions);
    REQUIRE(doubts.size() == 2);
    CHECK(contains(doubts[0], "no better than always answering the commonest class, 'b'"));
    CHECK(contains(doubts[1], "never predicts 1 of the 2 classes, such as 'a'"));
}

TEST_CASE("a score is set against that of always answering the commonest training class") {
    Scene scene(Target::one_class, Role::test,
                {{{0}, {.3, .7}}, {{1}, {.6, .4}}, {{1}, {.8, .2}}, {{1}, {.1, .9}}});
    scene.split.training_count = 5;
    scene.split.training_by_class = {1, 4};
    CHECK(describe_trivial_scores(scene.assess()) ==
          "a trivial guess would score as well or better: test accuracy 25.0% against 75.0%, test "
          "macro f1 20.0% against 42.9%, test auc 33.3% against 50.0%");
    for (Index row = 0; row < scene.shard.rows(); ++row)
        scene.predictions.outputs[row][scene.shard.label(row)] = 1;
    CHECK(describe_trivial_scores(scene.assess()).empty());
}

TEST_CASE("a model that says 60% and is right nine times in ten is calibrated to 90%") {
    const auto nodes = tabulate(400, [](Index node) {
        const std::int32_t said = static_cast<std::int32_t>(node % 2);
        return Said{{node < 40 ? 1 - said : said}, {said == 0 ? .6F : .4F, said == 0 ? .4F : .6F}};
    });
    for (const Target target : {Target::one_class, Target::label_set}) {
        Scene scene(target, Role::validation, nodes);
        const Objective& objective = objective_of(target);
        objective.calibrate(objective.fit_calibration(scene.task(), scene.all()),
                            scene.predictions.outputs);
        CHECK(std::abs(std::ranges::max(scene.predictions.outputs.row(0)) - 0.9) < 0.01);
    }
}

TEST_CASE("targets come back from a file, under other numbers") {
    for (const Target target : {Target::one_class, Target::label_set}) {
        const Scene scene(target, Role::none, {{{2}, {0, 0, 0}}, {{}, {}}, {{1}, {}}});
        const Scratch scratch;
        constexpr h5::FileKind kind{"targets", 1, "file of targets"};
        h5::Writer file(world(), scratch.path("targets.h5"), kind);
        objective_of(target).write_targets(file, scene.shard);
        file.commit();
        const SparseRows found =
            objective_of(target).read_targets(world(), h5::Reader(scratch.path("targets.h5"), kind),
                                              scene.shard, std::array{1, 0, -1});
        for (Index row = 0; row < found.rows(); ++row)
            CHECK(std::ranges::equal(found.columns_of(row), scene.shard.nodes[row] == 1
                                                                ? std::vector{2}
                                                                : std::vector<int>()));
    }
}

}  // namespace
}  // namespace ucmf::test
