#include "ucmf/job/warm_start.hpp"

#include "support/support.hpp"

namespace ucmf::test {
namespace {

// Letters for: becomes a Table, Carries absent nodes, Settles the earlier ones.
std::string continuation(const Predictor& earlier, const GraphInfo& graph, Index lacking,
                         const Recipe& recipe = current_recipe()) {
    const Continuation found = Continuation::of(earlier, graph, 100 - lacking, lacking, recipe);
    return std::string(found.becomes_table, 'T') + std::string(found.carries_absent, 'C') +
           std::string(found.settles, 'S');
}

TEST_CASE("a table carries absent nodes, and settles if the graph is only an addition") {
    const Predictor table{.graph = {{.edges = 1000}}};
    CHECK(continuation(table, {{.edges = 500}}, 9) == "C");
    CHECK(continuation(table, {{.edges = 500}}, 10) == "CS");
    CHECK(continuation(table, {{.edges = 499}}, 0) == "CS");
    CHECK(continuation(table, {{.edges = 499}}, 0, *recipe_of_edition(1)).empty());
}

TEST_CASE("an encoder becomes a table where it could not compute the earlier vectors again") {
    const GraphInfo whole{{.edges = 1000, .features = 5}, {"a", "b"}};
    const GraphInfo bare{{.edges = 1000}, whole.class_names};
    const GraphInfo unlabelled{{.edges = 1000, .features = 5}};
    Predictor model{.graph = whole};
    CHECK(continuation(model, whole, 50).empty());
    CHECK(continuation(model, unlabelled, 0).empty());
    CHECK(continuation(model, bare, 50) == "TCS");
    model.settings.model = "gcn";
    CHECK(continuation(model, bare, 50).empty());

    const Predictor with_context{.settings = {.context = ContextUse::always},
                                 .graph = whole,
                                 .context = std::make_shared<ContextFit>()};
    CHECK(continuation(with_context, whole, 0).empty());
    CHECK(continuation(with_context, unlabelled, 0) == "TC");
}

}  // namespace
}  // namespace ucmf::test
