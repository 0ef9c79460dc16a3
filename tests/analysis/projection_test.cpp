#include "ucmf/analysis/projection.hpp"

#include <cmath>

#include "support/support.hpp"
#include "ucmf/core/random.hpp"

namespace ucmf {
namespace {

using Places = std::vector<std::array<float, 2>>;

Index nearest_to(const Places& places, Index point) {
    const auto distance = [&](Index other) {
        return std::hypot(places[other][0] - places[point][0], places[other][1] - places[point][1]);
    };
    Index nearest = point == 0 ? 1 : 0;
    for (Index other = 0; other < std::ssize(places); ++other)
        if (other != point && distance(other) < distance(nearest)) nearest = other;
    return nearest;
}

TEST_CASE("the projection keeps apart more clusters than two principal components can") {
    constexpr Index clusters = 12;
    const Random random(1, Purpose::generator);
    Matrix rows(20 * clusters, clusters);
    for (Index row = 0; row < rows.rows(); ++row)
        for (Index column = 0; column < clusters; ++column)
            rows[row][column] = (row % clusters == column) + 0.3 * random.unit(row, column);
    const Places places = project_to_plane(rows);
    for (Index row = 0; row < rows.rows(); ++row)
        CHECK(nearest_to(places, row) % clusters == row % clusters);
}

TEST_CASE("the projection is finite for few, equal or huge rows") {
    for (const Index count : {0, 1, 2, 3, 50})
        for (const float step : {0.0F, 1.0F, 1e30F}) {
            Matrix rows(count, 1);
            for (Index row = 0; row < count; ++row) rows[row][0] = step * row;
            const Places places = project_to_plane(rows);
            CHECK(std::ssize(places) == count);
            for (const auto& place : places) CHECK(std::isfinite(place[0] + place[1]));
        }
}

}  // namespace
}  // namespace ucmf
