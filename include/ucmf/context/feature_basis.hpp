#pragma once

#include "ucmf/core/matrix.hpp"
#include "ucmf/graph/shard.hpp"

namespace ucmf {

/// Turns a node's features into a few dense columns, whose mean over neighbours is cheap to hold.
struct FeatureBasis {
    /// One row, with each feature's inverse document frequency, or none. With it, the weighted
    /// features are scaled to length 1.
    Matrix rarities;
    Matrix projection;  ///< features × columns
    Matrix mean;        ///< One row, which is subtracted.

    /// All zeros, in the shapes that fitting would give.
    static FeatureBasis shaped(Index features, Index columns);

    Index columns() const { return projection.columns(); }
    Matrix apply(const Features& features) const;
    void apply(const Features& features, Range rows, View out) const;
};

/// Collective. Standardises the features if there are at most `columns`, and else projects them
/// on their leading principal axes.
FeatureBasis fit_feature_basis(const Communicator& comm, const Shard& shard, Index columns);

}  // namespace ucmf
