#include "ucmf/links/pair_inputs.hpp"

namespace ucmf::links {
namespace {

constexpr Index columns_of_edges = 8;
constexpr Index columns_of_direction = 6;
constexpr Index pairs_taken_at_once = 512;

// Of the non-edges.
constexpr double uniform_share = 0.3;
constexpr double by_degree_share = 0.3;
constexpr double two_hop_share = 0.4;

}  // namespace

PairInputs::PairInputs(const Network& network, const std::optional<FeatureBasis>& basis)
    : network_(network),
      hops_(network),
      signatures_(network, basis),
      mean_degree_(std::max(1.0, summed<double>(network.degrees)) /
                   static_cast<double>(network.nodes())),
      inverse_roots_(mapped(network.degrees, [](Index degree) {
          return 1 / std::sqrt(static_cast<float>(std::max<Index>(1, degree)));
      })) {}

Index PairInputs::columns() const {
    return columns_of_edges + signatures_.cosines() +
           (hops_.lists().have_direction() ? columns_of_direction : 0);
}

SparseRows PairInputs::draw_non_edges(Index count, const Random& random) const {
    const Shard& shard = network_.shard;
    const double for_a_node = static_cast<double>(count) / static_cast<double>(network_.nodes());
    SparseRows pairs;
    for (Index row = 0; row < shard.rows(); ++row, pairs.end_row()) {
        const NodeId node = shard.nodes[row];
        const Index degree = network_.edges.length(row);
        const double pull = static_cast<double>(degree) / mean_degree_;
        const auto add = [&](Index other) {
            if (other != node &&
                !std::ranges::binary_search(shard.adjacency.columns_of(row), other))
                pairs.columns.push_back(static_cast<NodeId>(other));
        };
        const auto [for_uniform, for_walks] = random.words(node, 0);
        const auto uniform = static_cast<Index>(
            for_a_node * (uniform_share + by_degree_share * pull) + to_unit(for_uniform));
        const auto walks =
            static_cast<Index>(for_a_node * two_hop_share * pull + to_unit(for_walks));
        for (Index draw = 1; draw <= uniform; ++draw)
            add(random.below(network_.nodes(), node, draw));
        for (Index draw = uniform + 1; draw <= uniform + walks; ++draw) {
            const auto [first, second] = random.words(node, draw);
            const NeighbourList list =
                hops_.list_at(network_.edges.offsets[row] + to_below(first, degree));
            if (const Index at = to_below(second, list.count(NeighbourList::degree));
                at < list.count(NeighbourList::length))
                add(list[at]);
        }
    }
    return pairs;
}

// Each weighs 1 / √degree for both nodes on the way. On a large graph, looking up the second one's
// would take longer than all else, so the mean around the target stands for it.
float PairInputs::paths_of_three_hops(NeighbourList target, const Reached<Common>& reached) const {
    constexpr Index nodes_within_cache = 100'000;
    const Index count = target.count(NeighbourList::length);
    float sum = 0;
    if (network_.nodes() <= nodes_within_cache) {
        for (Index at = 0; at < count; ++at)
            sum += reached[target[at]].roots * inverse_roots_[target[at]];
        return sum;
    }
    for (Index at = 0; at < count; ++at) sum += reached[target[at]].roots;
    return sum * std::exp(-target.row[NeighbourList::log_degree_around] / 2);
}

// `out` has the cosines already. Returns the odds.
float PairInputs::fill(NeighbourList source, NeighbourList target, const Reached<Common>& reached,
                       NodeId node, float* out) const {
    using enum NeighbourList::Field;
    const Common& common = reached[node];
    const float paths = paths_of_three_hops(target, reached);
    const bool has_direction = hops_.lists().have_direction();
    const double pull =
        (has_direction ? source.row[degree] : (source.row[degree] + target.row[degree]) / 2) /
        mean_degree_;
    const double walks = common.allocation * static_cast<double>(network_.nodes()) / mean_degree_;
    const float odds = std::log(
        static_cast<float>(uniform_share + by_degree_share * pull + two_hop_share * walks));
    float* const after_cosines = out + columns_of_edges + signatures_.cosines();
    if (has_direction) {
        std::ranges::copy(std::array{source.row[log_out], source.row[log_in], target.row[log_out],
                                     target.row[log_in], std::log(1 + common.forward),
                                     std::log(1 + common.backward)},
                          after_cosines);
    }
    if (source.row[degree] > target.row[degree]) {
        std::swap(source, target);
        if (signatures_.cosines() > 1) std::swap(after_cosines[-1], after_cosines[-2]);
    }
    std::ranges::copy(
        std::array{std::log(1 + common.count), std::log(1 + 10 * common.allocation),
                   std::log(1 + 10 * paths), odds, source.row[log_degree], target.row[log_degree],
                   source.row[log_degree_around], target.row[log_degree_around]},
        out);
    return odds;
}

void PairInputs::measure(const SparseRows& pairs, const Take& take) {
    const Fetched targets = hops_.lists().fetch(pairs);
    signatures_.fetch(pairs);
    Matrix inputs(pairs_taken_at_once +
                      std::ranges::max(pairs.rows() > 0 ? pairs.lengths() : std::vector<Index>{0}),
                  columns());
    std::vector<float> odds;
    for (Index row = 0; row < pairs.rows(); ++row) {
        const Index first = pairs.offsets[row];
        if (pairs.length(row) > 0) {
            const View out = inputs.slice(std::ssize(odds), pairs.length(row));
            for (Index at = 0; at < std::min<Index>(32, out.rows); ++at)
                targets.prefetch(first + at, 4);
            signatures_.compare(pairs, row, out, columns_of_edges);
            const Reached<Common>& reached = hops_.from(row);
            for (Index at = 0; at < out.rows; ++at)
                odds.push_back(fill({targets.halo().own()[row]}, {targets[first + at]}, reached,
                                    pairs.columns[first + at], out[at]));
        }
        const Index waiting = std::ssize(odds);
        if (waiting == 0 || (waiting < pairs_taken_at_once && row + 1 < pairs.rows())) continue;
        take(pairs.offsets[row + 1] - waiting, inputs.slice(0, waiting), odds);
        odds.clear();
    }
}

}  // namespace ucmf::links
