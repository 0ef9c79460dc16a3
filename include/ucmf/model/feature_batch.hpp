#pragma once

#include "ucmf/core/packed_rows.hpp"
#include "ucmf/graph/shard.hpp"
#include "ucmf/kernels/quick_products.hpp"
#include "ucmf/model/dropout.hpp"
#include "ucmf/model/sparse_batch.hpp"

namespace ucmf {

/// What the encoder sees of each of a rank's nodes besides its features. Columns come from the
/// node's own features, then from its neighbours', then from training labels. In the last two,
/// zero means that nothing is known.
struct ContextRows {
    Index columns = 0;
    Precision precision = Precision::single;
    Matrix packed;
    Matrix factors;  ///< One row, by which the packed ones are scaled as they are fetched.
    Index first_from_neighbours = 0;
    Index first_from_labels = 0;
    bool hides_features = false;

    void gather(std::span<const NodeId> rows, Matrix& out) const;
};

/// One step's dropout on an encoder's input.
struct InputDropout {
    Dropout features;
    Dropout context;
};

/// What an encoder sees of one step's nodes. Its columns are the features, one that is 1 with a
/// bias and else 0, and any context. They come in a sparse part and then a dense one, of which
/// either may have no columns.
class FeatureBatch {
public:
    FeatureBatch(const Shard& shard, bool with_bias, const ContextRows* context = nullptr);

    void gather(std::span<const NodeId> rows, const InputDropout& dropout);
    void multiply(ConstView weights, View out);
    kernels::QuickProducts& products() { return products_; }

    SparseBatch& sparse() { return sparse_; }
    ConstView dense() const { return shard_.features.is_dense() ? joined_ : context_values_; }

private:
    void gather_sparse_features(std::span<const NodeId> rows, const Dropout& dropout);
    /// With the context, which must have been gathered, beside them.
    void gather_dense_features(std::span<const NodeId> rows, const Dropout& dropout);
    /// An active `dropout` also hides from a few nodes all labels, or all neighbours, so that the
    /// model learns to classify such nodes too: `predict` may meet them.
    void gather_context(std::span<const NodeId> rows, const Dropout& dropout);

    bool sees_features() const { return context_ == nullptr || !context_->hides_features; }

    const Shard& shard_;
    bool with_bias_;
    const ContextRows* context_;
    std::vector<NodeId> nodes_;
    std::vector<std::uint8_t> noise_;
    DropoutMask mask_;
    SparseBatch sparse_;
    Matrix feature_values_;
    Matrix context_values_;
    Matrix joined_;
    kernels::QuickProducts products_;
};

}  // namespace ucmf
