#include "ucmf/links/choice.hpp"

#include "ucmf/links/baselines.hpp"
#include "ucmf/links/pair_scorer.hpp"
#include "ucmf/links/walk_and_rank.hpp"

namespace ucmf::links {

Choice choose_method(const Communicator& comm, const Shard& shard, Index top, std::uint64_t seed) {
    constexpr Index usual_top = 20;
    const Trial trial(comm, shard, seed);
    const Network& network = trial.network();
    const bool has_sides = network.kinds.are_two_sides();
    std::vector<std::unique_ptr<Method>> methods;
    if (has_sides) methods.push_back(tune_walk_and_rank(trial, top > 0 ? top : usual_top));
    // The walk knows no features, and nothing of a pair that it does not reach.
    if (!has_sides || shard.info.features > 0 || top == 0)
        methods.push_back(train_pair_scorer(comm, shard, seed));
    std::erase(methods, nullptr);
    methods.push_back(baseline_for(network));

    const std::vector<Quality> all =
        mapped(methods, [&](const std::unique_ptr<Method>& method) -> Quality {
            if (top == 0) return {.method = method->name(), .ranking = trial.rank(*method)};
            return {method->name(), trial.recall(method->likeliest(network, trial.rows(), top))};
        });
    const auto merit = [&](std::size_t at) {
        return top > 0 ? all[at].recall : all[at].ranking.auc;
    };
    // A later one must lead by more than chance would.
    const auto count = static_cast<double>(trial.edges());
    std::size_t best = 0;
    for (std::size_t at = 1; at < all.size(); ++at)
        if (merit(at) > merit(best) + std::sqrt(merit(at) * (1 - merit(at)) / count)) best = at;
    Choice choice{std::move(methods[best]), trial.edges(), all[best], all.back()};
    for (std::size_t at = 0; at + 1 < all.size(); ++at)
        if (at != best) choice.others.push_back(all[at]);
    return choice;
}

}  // namespace ucmf::links
