#include "ucmf/links/method.hpp"

#include "ucmf/graph/builder.hpp"

namespace ucmf::links {

Network::Network(const Communicator& ranks, const Shard& rows, const SparseRows& known)
    : comm(ranks),
      shard(rows),
      edges(known),
      kinds(ranks, rows),
      degrees(replicate<std::int32_t>(ranks, rows, tabulate(known.rows(), [&](Index row) {
                                          return static_cast<std::int32_t>(known.length(row));
                                      }))) {}

std::vector<float> score_ends(Method& method, const Network& network,
                              std::span<const NodeId> ends) {
    const Index count = std::ssize(ends) / 2;
    const auto rows =
        tabulate(count, [&](Index at) { return network.shard.ownership.place(ends[2 * at]).row; });
    const auto targets = tabulate(count, [&](Index at) { return ends[2 * at + 1]; });
    const SparseRows pairs = group_by_row(network.shard.rows(), rows, targets, {});
    const std::vector<float> scores = method.score(network, pairs);
    std::vector<Index> next = pairs.offsets;
    return mapped(rows, [&](NodeId row) { return scores[next[row]++]; });
}

Ranking rank_pairs(Method& method, const Network& network, const HeldOut& pairs) {
    std::vector<NodeId> ends = pairs.edges;
    ends.insert(ends.end(), pairs.non_edges.begin(), pairs.non_edges.end());
    const std::vector<float> scores = score_ends(method, network, ends);
    return assess_ranking(network.comm, tabulate(std::ssize(scores), [&](Index at) {
                              return Ranked{scores[at], 2 * at < std::ssize(pairs.edges)};
                          }));
}

}  // namespace ucmf::links
