#include "ucmf/analysis/ranking.hpp"

namespace ucmf {
namespace {

Ranking ranking_of(std::vector<Ranked> items) {
    if (std::ranges::any_of(items, [](Ranked item) { return std::isnan(item.score); })) return {};
    std::ranges::sort(items, std::greater(), &Ranked::score);
    double positives = 0;
    double negatives = 0;
    Ranking sums{0, 0, 0, 0};
    for (std::size_t at = 0; at < items.size();) {
        double tied_positives = 0;
        double tied_negatives = 0;
        for (const float score = items[at].score; at < items.size() && items[at].score == score;
             ++at)
            ++(items[at].positive != 0 ? tied_positives : tied_negatives);
        sums.auc += tied_negatives * (positives + tied_positives / 2);
        positives += tied_positives;
        negatives += tied_negatives;
        sums.average_precision += tied_positives * positives / (positives + negatives);
        if (negatives < 50) sums.hits_at_50 = positives;
        if (negatives < 100) sums.hits_at_100 = positives;
    }
    if (positives == 0 || negatives == 0) return {};
    return {sums.auc / (positives * negatives), sums.average_precision / positives,
            sums.hits_at_50 / positives, sums.hits_at_100 / positives};
}

}  // namespace

Ranking assess_ranking(const Communicator& comm, std::span<const Ranked> items) {
    Ranking ranking = ranking_of(comm.gather(items));
    comm.broadcast_value(ranking);
    return ranking;
}

}  // namespace ucmf
