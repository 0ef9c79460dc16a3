// Unit vectors that place a node, so that cosines can compare pairs that are any distance apart.
// With S the normalised adjacency, P the mean over neighbours, G random signs and Z the features in
// a narrow basis, a node's signature is its rows of S⁶G, and of Z, PZ and S²Z.
#pragma once

#include "ucmf/analysis/nearest.hpp"
#include "ucmf/context/feature_basis.hpp"
#include "ucmf/links/two_hops.hpp"

namespace ucmf::links {

/// Collective. It has the same bits on any ranks. None without features.
std::optional<FeatureBasis> basis_for_links(const Communicator& comm, const Shard& shard);

class Signatures {
public:
    /// Collective. The basis must outlive this.
    Signatures(const Network& network, const std::optional<FeatureBasis>& basis);

    /// Collective. Makes ready to compare these pairs, which must outlive that.
    void fetch(const SparseRows& pairs);
    Index cosines() const { return blocks_ == 1 ? 1 : 7; }
    /// For each pair of a row, from `first_column` on. The last two are of the source's features
    /// with the target's surroundings, and the reverse.
    void compare(const SparseRows& pairs, Index row, View out, Index first_column);

    /// The rows that are best for finding a node's like, where they are not zero.
    Points points() const;

private:
    enum Block { walk, own, around, smoothed };

    void store(Block block, Range rows, ConstView values);
    void store_words(Index row);

    const Network& network_;
    const std::optional<FeatureBasis>& basis_;
    Index width_;
    Index blocks_;
    Index words_ = 0;  // The heaviest sparse features that a row lists, after its halves.
    Matrix rows_;
    std::optional<Fetched> fetched_;
    Matrix scratch_;
    std::vector<float> ones_;
    std::vector<float> weights_;  // Of each feature, in the present source.
};

}  // namespace ucmf::links
