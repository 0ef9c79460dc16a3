// node2vec's second-order bias is drawn by rejection: the owner of the current node proposes a
// neighbour, and that neighbour's owner, who knows whether it touches the previous node, decides.
#include "ucmf/sampling/walks.hpp"

namespace ucmf {
namespace {

constexpr std::size_t walkers_at_once = 32;

}  // namespace

Walks::Walks(const Task& task)
    : comm_(task.comm),
      ownership_(task.shard.ownership),
      edges_(task.shard.usable_edges()),
      random_(task.random(Purpose::walk)),
      acceptance_{1 / task.settings.walk_p, 1, 1 / task.settings.walk_q},
      biased_(task.settings.walk_p != 1 || task.settings.walk_q != 1) {
    const double largest = std::ranges::max(acceptance_);
    for (double& chance : acceptance_) chance /= largest;
    if (task.settings.walk_length == 1 || !task.shard.info.weighted) return;
    cumulative_weights_.reserve(edges_.entries());
    for (Index row = 0; row < edges_.rows(); ++row) {
        double sum = 0;
        for (const float weight : edges_.values_of(row)) {
            sum += weight;
            cumulative_weights_.push_back(static_cast<float>(sum));
        }
    }
}

void Walks::finish(std::vector<Walker>& walkers, std::vector<NodeId>& ends) {
    while (true) {
        leaving_.clear();
        while (!walkers.empty()) {
            std::size_t staying = 0;
            for (std::size_t first = 0; first < walkers.size(); first += walkers_at_once) {
                const std::size_t before = staying;
                for (std::size_t at = first; at < std::min(first + walkers_at_once, walkers.size());
                     ++at)
                    if (stays(walkers[at], ends)) walkers[staying++] = walkers[at];
                move(std::span(walkers).subspan(before, staying - before));
            }
            walkers.resize(staying);
        }
        if (!comm_.any(!leaving_.empty())) return;
        sent_.group(std::span<const Walker>(leaving_), comm_.size(),
                    [](const Walker& walker) { return walker.next.rank; });
        comm_.all_to_all(sent_, received_);
        walkers.swap(received_.items);
    }
}

inline bool Walks::stays(Walker& walker, std::vector<NodeId>& ends) {
    if (walker.hops_left == 0) {
        walker.next.rank = walker.home;
    } else if (walker.next.row < 0) {
        walker.next = ownership_.place(walker.proposed >= 0 ? walker.proposed : walker.current);
    }
    if (walker.next.rank != comm_.rank()) {
        leaving_.push_back(walker);
        return false;
    }
    if (walker.hops_left == 0) ends[walker.ticket] = walker.current;
    __builtin_prefetch(&edges_.offsets[std::max(walker.next.row, 0)]);
    return walker.hops_left > 0;
}

void Walks::move(std::span<Walker> walkers) const {
    std::array<std::uint64_t, walkers_at_once> bits{};
    std::array<Index, walkers_at_once> edges{};
    for (std::size_t at = 0; at < walkers.size(); ++at) {
        bits[at] = random_.bits(walkers[at].key, ++walkers[at].draws);
        edges[at] = draw_edge(walkers[at].next.row, bits[at]);
        if (edges[at] >= 0) __builtin_prefetch(&edges_.columns[edges[at]]);
    }
    for (std::size_t at = 0; at < walkers.size(); ++at) {
        Walker& walker = walkers[at];
        const NodeId row = std::exchange(walker.next.row, -1);
        if (walker.proposed >= 0) {
            if (!accepts(walker, row, bits[at])) walker.proposed = -1;
        } else if (edges[at] < 0) {
            walker.hops_left = 0;
        } else {
            walker.proposed = edges_.columns[edges[at]];
            if (biased_) continue;
        }
        if (walker.proposed < 0) continue;
        walker.previous = std::exchange(walker.current, std::exchange(walker.proposed, -1));
        --walker.hops_left;
    }
}

// Only a graph file that is not symmetric can have a dead end.
inline Index Walks::draw_edge(NodeId row, std::uint64_t bits) const {
    const Index degree = edges_.length(row);
    if (degree == 0) return -1;
    if (cumulative_weights_.empty()) return edges_.offsets[row] + to_below(bits, degree);
    const auto sums = std::span(cumulative_weights_).subspan(edges_.offsets[row], degree);
    const auto chosen = std::upper_bound(sums.begin(), sums.end() - 1, to_unit(bits) * sums.back());
    return edges_.offsets[row] + (chosen - sums.begin());
}

bool Walks::accepts(const Walker& walker, NodeId proposed_row, std::uint64_t bits) const {
    const int distance =
        walker.proposed == walker.previous                                             ? 0
        : std::ranges::binary_search(edges_.columns_of(proposed_row), walker.previous) ? 1
                                                                                       : 2;
    return to_unit(bits) < acceptance_[distance];
}

}  // namespace ucmf
