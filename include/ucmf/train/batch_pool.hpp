#pragma once

#include "ucmf/comm/team.hpp"
#include "ucmf/model/feature_batch.hpp"

namespace ucmf {

/// The two factors of the gradient Xᵀ · G for one member's rows of an encoder's weights.
struct GradientFactors {
    SparseBatch& sparse;  ///< The member's columns; see `BatchPool::feature_of`.
    ConstView dense;
    Range dense_columns;  ///< The member's.
    ConstView upstream;
};

/// Pools a team's batches, and deals out their columns. Each member then finds the whole team's
/// gradient for its own rows of the weights, so no member ever forms all of it.
class BatchPool {
public:
    /// `features` counts the columns of the batches' sparse part.
    BatchPool(const Team& team, Index features);

    /// Collective over the team. Valid until the next call, before which the team must meet.
    GradientFactors pool(FeatureBatch& batch, ConstView upstream);

    Index own_features() const { return features_.columns(); }
    /// Features are dealt in turn, since the common ones often come first.
    std::int32_t feature_of(std::int32_t column) const {
        return column * team_.size() + team_.seat();
    }

private:
    struct Cell {
        std::int32_t row;
        kernels::Entry entry;
    };

    void deal_features(const SparseBatch& mine, Index first_row, Index rows);

    const Team& team_;
    std::vector<Index> row_counts_;
    Lines dense_;
    Lines upstream_;
    std::vector<Cell> cells_;
    ByRank<Cell> sent_;
    ByRank<Cell> received_;
    SparseBatch features_;
};

}  // namespace ucmf
