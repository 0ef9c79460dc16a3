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
    /// In place of the projection: rising values, a row for each feature. Between each two is a
    /// ramp, a column that rises from -1 to 1. A small model then tells a skewed feature's values
    /// apart.
    Matrix knots;

    /// All zeros, in the shapes that fitting would give.
    static FeatureBasis shaped(Index features, Index columns);

    Index columns() const { return mean.columns(); }
    Matrix apply(const Features& features) const;
    void apply(const Features& features, Range rows, View out) const;
};

/// Collective. Standardises the features if there are at most `columns`, and else projects them
/// on their leading principal axes.
FeatureBasis fit_feature_basis(const Communicator& comm, const Shard& shard, Index columns);

/// Collective. That many ramps for each of the dense features, between its quantiles.
FeatureBasis fit_ramps(const Communicator& comm, const Shard& shard, Index ramps);

}  // namespace ucmf
