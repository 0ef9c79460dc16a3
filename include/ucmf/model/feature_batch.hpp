#pragma once

#include "ucmf/graph/shard.hpp"
#include "ucmf/model/dropout.hpp"
#include "ucmf/model/sparse_batch.hpp"

namespace ucmf {

/// What the encoder sees of each of a rank's nodes besides its features. Columns come from the
/// node's own features, then from its neighbours', then from training labels. In the last two,
/// zero means that nothing is known.
struct ContextRows {
    Matrix values;
    Index first_from_neighbours = 0;
    Index first_from_labels = 0;
};

/// One step's dropout on an encoder's input.
struct InputDropout {
    Dropout features;
    Dropout context;
};

/// What an encoder sees of one step's nodes. The features get one more column than the graph has:
/// it is 1 with a bias, else 0. In the weights, the rows for any context follow that one's.
class FeatureBatch {
public:
    FeatureBatch(const Shard& shard, bool with_bias, const ContextRows* context = nullptr);

    void gather(std::span<const NodeId> rows, const InputDropout& dropout);
    void multiply(ConstView weights, View out) const;

    SparseBatch& features() { return features_; }
    /// It has no columns if there is no context.
    ConstView context() const { return context_values_; }

private:
    void gather_features(std::span<const NodeId> rows, const Dropout& dropout);
    /// An active `dropout` also hides from a few nodes all labels, or all neighbours, so that the
    /// model learns to classify such nodes too: `predict` may meet them.
    void gather_context(std::span<const NodeId> rows, const Dropout& dropout);

    const Shard& shard_;
    bool with_bias_;
    std::vector<std::uint8_t> noise_;
    SparseBatch features_;
    const ContextRows* context_;
    std::vector<NodeId> nodes_;
    DropoutMask mask_;
    Matrix context_values_;
};

}  // namespace ucmf
