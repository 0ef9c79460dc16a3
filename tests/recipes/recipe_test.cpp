#include "ucmf/recipes/recipe.hpp"

#include "support/support.hpp"
#include "ucmf/core/checksum.hpp"
#include "ucmf/core/error.hpp"
#include "ucmf/experiment/cost_estimate.hpp"

namespace ucmf::test {
namespace {

// Graphs and options on both sides of every threshold. Each choice is a hash of the case's number.
std::pair<GivenSettings, GraphProfile> made_up_job(Index number) {
    const Random random(number, Purpose::encoder_weights);
    Index draws = 0;
    const auto pick = [&]<class T>(std::initializer_list<T> choices) {
        return choices.begin()[random.below(std::ssize(choices), draws++)];
    };
    GraphProfile graph{.nodes = pick({300, 15'000, 70'000, 400'000, 5'000'000})};
    graph.edges = graph.nodes * pick({1, 10, 20, 300}) / 4;
    graph.features = pick({0, 7, 900});
    graph.classes = pick({0, 2, 5, 40});
    graph.homophily = pick({not_measured, -0.3, -0.05, 0.05, 0.2, 0.7});
    if (graph.classes > 0) {
        graph.target = pick({false, false, false, true}) ? Target::label_set : Target::one_class;
        graph.training_nodes = graph.nodes / pick({2, 10, 100});
        graph.validation_nodes = graph.nodes * pick({0, 1, 1, 1}) / 5;
        graph.commonest_share = pick({0.5, 0.7, 0.9});
        graph.propagation_accuracy = pick({0.0, 0.6});
    }
    GivenSettings given{{"preset", pick({"default", "default", "default", "paper", "fast"})}};
    given["model"] = pick({true, false})
                         ? "ucmf"
                         : pick({"ucmf-c", "ucmf-u", "mf", "mlp", "gcn", "fastgcn", "sgc",
                                 "deepwalk", "node2vec", "line", "planetoid"});
    const std::string more =
        pick({"", "", "", "context=always", "context=none", "encoder=table", "encoder=features",
              "structure-batches=3", "patience=0", "negatives=4"});
    if (!more.empty()) given[more.substr(0, more.find('='))] = more.substr(more.find('=') + 1);
    return {given, graph};
}

// Settings that are at their first value are left out, so that new ones change nothing here.
std::uint64_t digest_of(const Recipe& recipe) {
    const NamedValues first_values = to_values({});
    std::uint64_t sum = 0;
    for (Index number = 0; number < 3000; ++number) {
        const auto [given, graph] = made_up_job(number);
        try {
            for (const Candidate& candidate : recipe.candidates(given, graph)) {
                for (const auto& [name, value] : to_values(candidate.settings))
                    if (value != first_values.at(name))
                        sum = checksum_of(sum, name + to_text(value));
                sum = checksum_of(sum, fmt::format("{} {}", candidate.checks_of_grace,
                                                   candidate.best_possible()));
            }
        } catch (const InputError&) {
            sum = checksum_of(sum, std::string("refused"));
        }
    }
    return sum;
}

// The digests are what the code of commit e45d250 gives for these editions.
TEST_CASE("released recipes give the settings that they gave") {
    CHECK(digest_of(*recipe_of_edition(1)) == 0x8df700c412d97cc9);
    CHECK(digest_of(*recipe_of_edition(3)) == 0x9db05352e29c98d1);
    CHECK(recipe_of_edition(current_recipe().edition + 1) == nullptr);
}

const GraphProfile well_labelled_graph{.nodes = 1'000'000,
                                       .edges = 11'000'000,
                                       .features = 64,
                                       .classes = 40,
                                       .training_nodes = 80'000,
                                       .validation_nodes = 20'000,
                                       .homophily = 0.3,
                                       .commonest_share = 0.2,
                                       .dense_features = true};

TEST_CASE("with many labels, context has no rival unless the user rules it out") {
    const auto uses_context = [](const GivenSettings& given, Index labels) {
        GraphProfile graph = well_labelled_graph;
        graph.training_nodes = labels;
        std::vector<bool> uses;
        for (const Candidate& candidate : current_recipe().candidates(given, graph))
            uses.push_back(candidate.settings.has_context());
        return uses;
    };
    CHECK(uses_context({}, 5000) == std::vector{true});
    CHECK(uses_context({}, 4999) == std::vector{true, false, false});
    CHECK(uses_context({{"context", "none"}}, 5000) == std::vector{false, false});
    CHECK(uses_context({{"encoder", "table"}}, 5000) == std::vector{false});
}

TEST_CASE("training ends when its rate has fallen, whichever of the two the user gives") {
    const auto schedule = [](const GivenSettings& given) {
        const Settings settings =
            current_recipe().candidates(given, well_labelled_graph).front().settings;
        return std::array{settings.annealing, settings.max_cycles, settings.check_every};
    };
    CHECK(schedule({{"annealing", "800"}}) == std::array<Index, 3>{800, 800, 100});
    CHECK(schedule({{"max-cycles", "80"}}) == std::array<Index, 3>{80, 80, 10});
    CHECK(schedule({{"max-cycles", "100000"}})[0] == schedule({})[0]);
}

TEST_CASE("a context of dozens of dense features gets less dropout as labels grow") {
    const auto dropout = [](Index features, Index labels) {
        GraphProfile graph{.nodes = 1'000'000, .edges = 10'000'000, .features = features};
        graph.classes = 40;
        graph.dense_features = true;
        graph.training_nodes = graph.validation_nodes = labels;
        const GivenSettings given{{"context", "always"}};
        return current_recipe().candidates(given, graph).front().settings.context_dropout;
    };
    CHECK(dropout(64, 2000) == 0.5);
    CHECK(dropout(64, 10'000) == 0.5);
    CHECK(dropout(64, 20'000) == 0.35);
    CHECK(dropout(64, 80'000) == 0.02);
    CHECK(dropout(8, 2000) == 0.2);
}

TEST_CASE("the paper's preset and the released recipes store no halves") {
    for (Index number = 0; number < 300; ++number) {
        auto [given, graph] = made_up_job(number);
        given["model"] = "ucmf";
        given.erase("context");
        for (const Recipe* recipe :
             {recipe_of_edition(1), recipe_of_edition(3), &current_recipe()}) {
            if (recipe == &current_recipe()) given["preset"] = "paper";
            for (const Candidate& candidate : recipe->candidates(given, graph))
                CHECK(candidate.settings.precision == Precision::single);
        }
    }
}

TEST_CASE("label propagation's accuracy bounds a table only where accuracy is the measure") {
    const GraphProfile graph{.nodes = 1000,
                             .edges = 4000,
                             .features = 10,
                             .classes = 2,
                             .training_nodes = 100,
                             .validation_nodes = 200,
                             .commonest_share = 0.6,
                             .propagation_accuracy = 0.6};
    const auto bound = [&](const GivenSettings& given) {
        return current_recipe().candidates(given, graph).back().best_possible();
    };
    CHECK(bound({}) == doctest::Approx(0.7));
    CHECK(bound({{"select-by", "auc"}}) == 1);
    CHECK(bound({{"select-by", "macro-f1"}}) == 1);
}

TEST_CASE("only the tuned models scale features as a table's, and Planetoid when it resumes") {
    for (const ModelKind& model : model_kinds()) {
        const bool is_ucmf = model.name.starts_with("ucmf") || model.name == "mf";
        CHECK(current_recipe().scales_as_table(model, Preset::tuned) == is_ucmf);
        CHECK(!current_recipe().scales_as_table(model, Preset::paper));
        CHECK(recipe_of_edition(3)->scales_as_table(model, Preset::tuned) ==
              (is_ucmf || model.name == "planetoid"));
    }
}

TEST_CASE("a large graph gets larger steps, except from the paper and the first recipe") {
    const GraphProfile bare{.nodes = 400'000, .edges = 1'000'000};
    CHECK(current_recipe().candidates({}, bare).front().settings.batch_size == 65'536);
    CHECK(recipe_of_edition(1)->candidates({}, bare).front().settings.batch_size == 2048);
    CHECK(current_recipe().candidates({{"preset", "paper"}}, bare).front().settings.batch_size ==
          256);
    const GraphInfo info{{.nodes = bare.nodes, .edges = bare.edges}};
    // Ten epochs of 31 steps fill 78 cycles of 4.
    CHECK(expected_pairs({{"epochs", "10"}}, info, current_recipe()) == 78 * 4 * 65'536);
}

TEST_CASE("a model names the given settings of the parts that it lacks") {
    const GivenSettings given{{"model", "sgc"}, {"dim", "8"}, {"walk-p", "2"}, {"l2", "0"}};
    CHECK(unused_settings(given) == std::vector<std::string>{"dim", "walk-p"});
    CHECK(unused_settings({{"dim", "8"}, {"walk-p", "2"}}).empty());
}

TEST_CASE("a light penalty is offered unless the graph is sparse with few labels") {
    const GraphProfile as_in_papers{.nodes = 1000,
                                    .edges = 2500,
                                    .features = 100,
                                    .classes = 4,
                                    .training_nodes = 80,
                                    .validation_nodes = 200};
    GraphProfile dense = as_in_papers;
    dense.edges = 20'000;
    GraphProfile well_labelled = as_in_papers;
    well_labelled.training_nodes = 400;
    for (const std::string model : {"gcn", "fastgcn", "sgc"}) {
        CAPTURE(model);
        const auto penalties = [&](const GraphProfile& graph, const Recipe& recipe) {
            std::vector<double> all;
            for (const Candidate& candidate : recipe.candidates({{"model", model}}, graph))
                all.push_back(candidate.settings.l2);
            return all;
        };
        const std::vector<double> published = penalties(as_in_papers, *recipe_of_edition(1));
        CHECK(penalties(as_in_papers, current_recipe()) == published);
        CHECK(penalties(dense, *recipe_of_edition(1)) == published);
        CHECK(penalties(dense, current_recipe()).size() == published.size() + 1);
        CHECK(penalties(dense, current_recipe()).front() < std::ranges::min(published));
        CHECK(penalties(well_labelled, current_recipe()).back() < std::ranges::min(published));
    }
}

}  // namespace
}  // namespace ucmf::test
