// The figure of a comparison that shows predicted numbers.
#include "ucmf/core/random.hpp"
#include "ucmf/report/comparison.hpp"
#include "ucmf/results/node_rows.hpp"

namespace ucmf {
namespace {

constexpr Index most_dots = 1500;

// An even sample of the nodes with this role, drawn in one pass.
std::vector<Dot> sample_dots(const h5::Reader& file, Role role, Index colour) {
    const Random random(0, Purpose::view_sample);
    for (const char* dataset : {"/nodes/target", "/predictions"})
        file.expect_shape(dataset, {file.rows("/nodes/id")});
    std::vector<Dot> dots;
    Index seen = 0;
    for (const Range block : node_blocks(file, 1)) {
        const std::vector<Role> roles = read_stored_roles(file, block);
        const std::vector<float> truth = file.read<float>("/nodes/target", block);
        const std::vector<float> predicted = file.read<float>("/predictions", block);
        for (Index row = 0; row < block.size(); ++row) {
            if (roles[row] != role || !std::isfinite(truth[row]) || !std::isfinite(predicted[row]))
                continue;
            const Index place =
                ++seen <= most_dots ? seen - 1 : random.below(seen, block.first + row);
            dots.resize(std::min(seen, most_dots));
            if (place < most_dots) dots[place] = {truth[row], predicted[row], colour};
        }
    }
    return dots;
}

// Skewed numbers would crowd into one corner.
bool spans_decades(const std::vector<Dot>& dots) {
    std::vector<double> values = mapped(dots, &Dot::x);
    std::ranges::sort(values);
    return !values.empty() && values.back() > 30 * std::max(1.0, values[values.size() / 2]) &&
           std::ranges::all_of(dots, [](const Dot& dot) { return dot.x >= 0 && dot.y >= 0; });
}

}  // namespace

Figure predicted_against_true(const Comparison& comparison) {
    Figure figure{"Predicted against true",
                  fmt::format("Up to {} of the stored run. On the grey line a prediction is right.",
                              counted(most_dots, "node"))};
    for (const ResultSummary& result : comparison.results) {
        const h5::Reader file(result.path, result_file);
        if (!file.has("/nodes/target")) continue;
        std::vector<Dot> dots = sample_dots(file, Role::test, comparison.position(result));
        const bool are_tested = !dots.empty();
        if (!are_tested) dots = sample_dots(file, Role::validation, comparison.position(result));
        const bool by_decades = spans_decades(dots);
        for (Dot& dot : dots)
            if (by_decades) dot = {std::log10(1 + dot.x), std::log10(1 + dot.y), dot.colour};
        figure.panels.push_back(
            agreement_chart(comparison.results.size() == 1 ? "Predicted" : result.name,
                            by_decades ? "true; both as log10(1 + value)" : "true", dots));
        figure.panels.back().subtitle = are_tested ? "test nodes" : "validation nodes";
    }
    return figure;
}

}  // namespace ucmf
