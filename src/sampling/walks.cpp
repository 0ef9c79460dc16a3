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
      own_slots_(ownership_.slots_of(task.comm.rank())),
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
        for (const float weight : edges_.values_of(row))
            cumulative_weights_.push_back(static_cast<float>(sum += weight));
    }
}

void Walks::finish(std::vector<Walker>& walkers, std::vector<NodeId>& ends) {
    locate(walkers);
    while (true) {
        leaving_.clear();
        while (!walkers.empty()) {
            std::size_t staying = 0;
            for (std::size_t first = 0; first < walkers.size(); first += walkers_at_once) {
                const auto block = std::span(walkers).subspan(
                    first, std::min(walkers_at_once, walkers.size() - first));
                const std::size_t count = sort_out(block, &walkers[staying], ends);
                move(std::span(walkers).subspan(staying, count));
                staying += count;
            }
            walkers.resize(staying);
        }
        if (!comm_.any(!leaving_.empty())) return;
        sent_.group(leaving_, comm_.size(), [this](const Walker& walker) {
            const int owner = ownership_.place_of_slot(walker.slot).rank;
            return walker.hops_left == 0 ? walker.home : owner;
        });
        comm_.all_to_all(sent_, received_);
        walkers.swap(received_.items);
    }
}

void Walks::locate(std::span<Walker> walkers) const {
    for (Walker& walker : walkers)
        walker.slot = ownership_.slot(walker.proposed >= 0 ? walker.proposed : walker.current);
}

// What becomes of a walker cannot be foreseen, so this has no branches: each is written to every
// list, and only the right one grows.
std::size_t Walks::sort_out(std::span<const Walker> block, Walker* staying,
                            std::vector<NodeId>& ends) {
    std::array<std::uint8_t, walkers_at_once> leaving{};
    std::array<std::uint8_t, walkers_at_once> ended{};
    std::array<std::uint8_t, walkers_at_once> going_on{};
    std::size_t left = 0;
    std::size_t done = 0;
    std::size_t stay = 0;
    for (std::size_t at = 0; at < block.size(); ++at) {
        const Walker& walker = block[at];
        const int moves_here = int{walker.hops_left > 0} & int{own_slots_.has(walker.slot)};
        const int is_home = int{walker.hops_left == 0} & int{walker.home == comm_.rank()};
        leaving[left] = ended[done] = going_on[stay] = static_cast<std::uint8_t>(at);
        left += 1 - moves_here - is_home;
        done += is_home;
        stay += moves_here;
    }
    for (const auto at : std::span(leaving).first(left)) leaving_.push_back(block[at]);
    for (const auto at : std::span(ended).first(done)) ends[block[at].ticket] = block[at].current;
    for (const auto at : std::span(going_on).first(stay)) {
        __builtin_prefetch(&edges_.offsets[block[at].slot - own_slots_.first]);
        *staying++ = block[at];
    }
    return stay;
}

void Walks::move(std::span<Walker> walkers) const {
    std::array<std::uint64_t, walkers_at_once> bits{};
    std::array<Index, walkers_at_once> edges{};
    for (std::size_t at = 0; at < walkers.size(); ++at) {
        bits[at] = random_.bits(walkers[at].key, ++walkers[at].draws);
        edges[at] = draw_edge(walkers[at].slot - own_slots_.first, bits[at]);
        if (edges[at] >= 0) __builtin_prefetch(&edges_.columns[edges[at]]);
    }
    for (std::size_t at = 0; at < walkers.size(); ++at) {
        Walker& walker = walkers[at];
        if (walker.proposed >= 0) {
            if (!accepts(walker, walker.slot - own_slots_.first, bits[at])) walker.proposed = -1;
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
    locate(walkers);
}

// Only a graph file that is not symmetric can have a dead end.
inline Index Walks::draw_edge(Index row, std::uint64_t bits) const {
    const Index degree = edges_.length(row);
    if (degree == 0) return -1;
    if (cumulative_weights_.empty()) return edges_.offsets[row] + to_below(bits, degree);
    const auto sums = std::span(cumulative_weights_).subspan(edges_.offsets[row], degree);
    const auto chosen = std::upper_bound(sums.begin(), sums.end() - 1, to_unit(bits) * sums.back());
    return edges_.offsets[row] + (chosen - sums.begin());
}

bool Walks::accepts(const Walker& walker, Index proposed_row, std::uint64_t bits) const {
    const int distance =
        walker.proposed == walker.previous                                             ? 0
        : std::ranges::binary_search(edges_.columns_of(proposed_row), walker.previous) ? 1
                                                                                       : 2;
    return to_unit(bits) < acceptance_[distance];
}

}  // namespace ucmf
