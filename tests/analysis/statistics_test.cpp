#include "ucmf/analysis/statistics.hpp"

#include <cmath>
#include <vector>

#include "support/support.hpp"

namespace ucmf {
namespace {

Summary of(const std::vector<double>& values) {
    return summarise(values);
}

TEST_CASE("a summary has the sample deviation") {
    const Summary summary = of({2, 4, 9});
    CHECK(summary.mean == doctest::Approx(5));
    CHECK(summary.deviation == doctest::Approx(std::sqrt(13)));
    CHECK(summary.count == 3);
    CHECK(of({0.7}).deviation == 0);
    CHECK(of({0.1, 0.1, 0.1}).deviation == 0);
}

TEST_CASE("Welch's test agrees with scipy.stats.ttest_ind") {
    const Summary first = of({81.2, 80.7, 81.9, 81.4});
    const Summary second = of({79.0, 80.9, 78.1});
    CHECK(welch_p_value(first, second).value() == doctest::Approx(0.13020064463306302));
    CHECK(welch_p_value(second, first).value() == doctest::Approx(0.13020064463306302));
}

TEST_CASE("Welch's test copes with samples that do not vary or are too small") {
    CHECK(welch_p_value(of({0.1, 0.1}), of({0.1, 0.1, 0.1})).value() == 1);
    CHECK(welch_p_value(of({0.1, 0.1}), of({0.2, 0.2})).value() == 0);
    CHECK_FALSE(welch_p_value(of({0.1}), of({0.2, 0.3})).has_value());
    CHECK_FALSE(welch_p_value(of({0.1, NAN}), of({0.2, 0.3})).has_value());
}

}  // namespace
}  // namespace ucmf
