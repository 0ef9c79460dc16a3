// Ways to find a graph's missing links. Pairs are held as sparse rows: a row for each of the
// shard's, with global nodes as columns and, once they are scored, the scores as values.
#pragma once

#include "ucmf/analysis/ranking.hpp"
#include "ucmf/core/random.hpp"
#include "ucmf/graph/held_out.hpp"
#include "ucmf/graph/kinds.hpp"

namespace ucmf::links {

/// The edges that a method may look at: all of a shard's, or those that are not held out.
struct Network {
    /// Collective. The edges must outlive it.
    Network(const Communicator& ranks, const Shard& rows, const SparseRows& known);

    const Communicator& comm;
    const Shard& shard;
    const SparseRows& edges;
    Kinds kinds;
    std::vector<std::int32_t> degrees;  ///< Of all nodes.

    Index nodes() const { return shard.info.nodes; }
    /// Whether a row's node could get an edge to `other`, and has none.
    bool is_open(Index row, NodeId other) const {
        return other != shard.nodes[row] && kinds.may_link(shard.nodes[row], other) &&
               !std::ranges::binary_search(edges.columns_of(row), other);
    }
};

/// All functions are collective.
class Method {
public:
    virtual ~Method() = default;

    virtual std::string name() const = 0;
    /// For each of `rows`, which rise, its `top` likeliest new links, best first.
    virtual SparseRows likeliest(const Network& network, std::span<const NodeId> rows,
                                 Index top) = 0;
    /// A score for each of the entries.
    virtual std::vector<float> score(const Network& network, const SparseRows& pairs) = 0;
};

/// Collective. Of pairs as their `ends` list them, each on the owner of its first.
std::vector<float> score_ends(Method& method, const Network& network, std::span<const NodeId> ends);
/// Collective.
Ranking rank_pairs(Method& method, const Network& network, const HeldOut& pairs);

}  // namespace ucmf::links
