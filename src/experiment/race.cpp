#include "ucmf/experiment/race.hpp"

namespace ucmf {
namespace {

// A model may yet gain this many times what it gained in the second half of its training.
constexpr double hoped_for_pace = 2;
constexpr double errors_that_smoothing_mends = 0.15;

double best_of(std::span<const double> scores, double least) {
    for (const double score : scores) least = std::max(least, score);  // This passes NaN over.
    return least;
}

}  // namespace

std::string Race::name_of(Index candidate) const {
    const auto kind_of = [&](const Candidate& runner) -> std::string {
        const Settings& settings = runner.settings;
        if (!model_named(settings.model).tuned_as) return settings.model;
        if (settings.has_context() && settings.context_plan == ContextExtent::shape) return "shape";
        if (settings.has_context()) return settings.paths == PathUse::chosen ? "paths" : "context";
        if (settings.has_table(features)) return "table";
        return settings.structure_batches > 0 ? "features" : "features-alone";
    };
    const std::string kind = kind_of(candidates[candidate]);
    const auto before = std::ranges::count(std::span(candidates).first(candidate), kind, kind_of);
    return before == 0 ? kind : fmt::format("{}-{}", kind, before + 1);
}

std::optional<Index> Race::next_after(Index candidate, const Standing& leader) const {
    for (Index next = candidate + 1; next < std::ssize(candidates); ++next)
        if (candidates[next].best_possible() >= leader.merit.score) return next;
    return {};
}

bool Race::drops(Index candidate, std::span<const double> scores, const Standing& leader) const {
    const Candidate& runner = candidates[candidate];
    const bool may_stop = candidate > 0 && runner.settings.patience > 0;
    if (!may_stop || std::ssize(scores) < runner.checks_of_grace) return false;
    const double best = best_of(scores, -1);
    const double halfway = best_of(scores.first(scores.size() / 2), 0);
    const double bar = leader.best_check - errors_that_smoothing_mends * (1 - leader.best_check);
    return best >= 0 && best + hoped_for_pace * (best - halfway) < bar;
}

bool Race::takes_lead(Index candidate, const Merit& merit, const Standing& leader) const {
    if (candidate == 0) return true;
    // A model that gives up the features cannot serve new nodes, so a tie is not enough for it.
    const bool gives_up_features = candidates.front().settings.uses_features(features) &&
                                   !candidates[candidate].settings.uses_features(features);
    return gives_up_features ? merit.score > leader.merit.score : merit.beats(leader.merit);
}

}  // namespace ucmf
