#pragma once

#include "ucmf/links/signatures.hpp"

namespace ucmf::links {

/// What the pair scorer sees of a pair, in one network. Without a direction, the end of lower
/// degree comes first, so that it does not matter which is the source.
class PairInputs {
public:
    /// Collective.
    PairInputs(const Network& network, const std::optional<FeatureBasis>& basis);

    Index columns() const;
    /// Gets the inputs of some consecutive entries, and for each the logarithm of how much more
    /// often than a random pair `draw_non_edges` takes it.
    using Take = std::function<void(Index first_entry, View inputs, std::span<const float> odds)>;
    /// Collective.
    void measure(const SparseRows& pairs, const Take& take);

    /// About that many in all. Some are uniform, some start at an edge's end, and some are two hops
    /// apart: those are rare among all pairs, and are where the likeliest must be told apart.
    SparseRows draw_non_edges(Index count, const Random& random) const;

    /// Collective. Nodes worth scoring for `rows`: those two hops away, and if `reaches_far` also
    /// three hops away or near by their signatures.
    SparseRows candidates(std::span<const NodeId> rows, Index top, bool reaches_far);

private:
    float paths_of_three_hops(NeighbourList target, const Reached<Common>& reached) const;
    float fill(NeighbourList source, NeighbourList target, const Reached<Common>& reached,
               NodeId node, float* out) const;
    /// Collective, both.
    SparseRows three_hops_away(std::span<const NodeId> rows, const SparseRows& through,
                               Index count) const;
    SparseRows nearest(std::span<const NodeId> rows, Index count) const;

    const Network& network_;
    TwoHops hops_;
    Signatures signatures_;
    double mean_degree_;
    std::vector<float> inverse_roots_;  // Of all nodes' degrees.
};

}  // namespace ucmf::links
