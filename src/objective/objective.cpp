#include "ucmf/objective/objective.hpp"

#include "ucmf/core/format.hpp"

namespace ucmf {

const Objective& objective_of(Target target) {
    switch (target) {
        case Target::one_class:
            break;
        case Target::label_set:
            return label_set_objective();
        case Target::number:
            return number_objective();
    }
    return one_class_objective();
}

std::string describe_trivial_scores(const Assessment& assessment) {
    std::vector<std::string> scores;
    for (std::size_t at = 0; at < metric_kinds.size(); ++at) {
        const double found = assessment.metrics.values[at];
        const double trivial = assessment.trivial.values[at];
        if (found <= trivial && metric_kinds[at].unit != MetricKind::Unit::share) {
            scores.push_back(
                fmt::format("{} {:.3f} against {:.3f}", metric_kinds[at].name, found, trivial));
        } else if (found <= trivial) {
            scores.push_back(fmt::format("{} {:.1f}% against {:.1f}%", metric_kinds[at].name,
                                         100 * found, 100 * trivial));
        }
    }
    if (scores.empty()) return "";
    std::string text =
        fmt::format("a trivial guess would score as well or better: {}", fmt::join(scores, ", "));
    std::ranges::replace(text, '_', ' ');
    return text;
}

Outputs Outputs::of(std::vector<NodeId> rows, ConstView all) {
    Matrix outputs(std::ssize(rows), all.columns);
    kernels::gather_rows(all, rows, outputs);
    return {std::move(rows), std::move(outputs)};
}

}  // namespace ucmf
