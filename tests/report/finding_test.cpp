#include "support/support.hpp"
#include "ucmf/report/comparison.hpp"

namespace ucmf::test {
namespace {

ResultSummary with_accuracy(const char* name, const std::vector<double>& runs) {
    return {.name = name, .metrics = {{"test_accuracy", runs}}};
}

std::string headline(const std::vector<ResultSummary>& results) {
    return Comparison{results}.finding().front();
}

TEST_CASE("the finding follows the test") {
    const ResultSummary first = with_accuracy("first.h5", {0.80, 0.82, 0.81});
    const ResultSummary low = with_accuracy("low.h5", {0.60, 0.62, 0.63});
    const ResultSummary alike = with_accuracy("alike.h5", {0.79, 0.83, 0.82, 0.80});
    const ResultSummary high = with_accuracy("high.h5", {0.90, 0.91, 0.93});
    CHECK(contains(headline({first, alike}), "no significant difference"));
    CHECK(contains(headline({first, low}), "significantly lower in low.h5"));
    CHECK(contains(headline({first, high}), "significantly higher in high.h5"));
    CHECK(contains(headline({first, with_accuracy("once.h5", {0.5})}), "at least 2 runs"));
    CHECK(contains(headline({first}), "81.0% ± 1.0 over 3 runs"));
    for (const char* clause : {"higher in high.h5", "lower in low.h5", "difference in alike.h5"})
        CHECK(contains(headline({first, low, high, alike}), clause));
}

TEST_CASE("every kind of metric is reported once, in its unit, and the time comes last") {
    ResultSummary result;
    for (const MetricKind& kind : metric_kinds) result.metrics[std::string(kind.name)] = {0.5};
    const std::vector<Metric> metrics = Comparison{{result}}.metrics();
    CHECK(metrics.size() == metric_kinds.size());
    for (const MetricKind& kind : metric_kinds) {
        const auto found = std::ranges::find(metrics, kind.name, &Metric::key);
        REQUIRE(found != metrics.end());
        CHECK(found->unit == kind.unit);
    }
    CHECK(metrics.back().key == "train_seconds");
    CHECK(std::ranges::count(metrics, "Modularity", &Metric::title) == 1);
}

TEST_CASE("of many places, the largest are kept in their order") {
    CHECK(largest_places(std::vector{2, 9, 1, 2, 7}, 3) == std::vector<Index>{0, 1, 4});
    CHECK(largest_places(std::vector{2, 9}, 3) == std::vector<Index>{0, 1});
}

}  // namespace
}  // namespace ucmf::test
