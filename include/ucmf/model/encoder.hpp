#pragma once

#include "ucmf/kernels/rows.hpp"
#include "ucmf/model/feature_batch.hpp"
#include "ucmf/model/optimiser.hpp"

namespace ucmf {

/// Turns a rank's own nodes into vectors: v = finish(x · W + bias) from their features and
/// any context, or
/// v = finish(row) from a learned table.
class Encoder {
public:
    /// The weights are shared by all ranks. A `bias` of 0 means none; else it is the first value.
    static Encoder from_features(const Shard& shard, Index dim, kernels::Finish finish, float bias,
                                 const Random& random, const ContextRows* context = nullptr);
    /// The weights are this rank's own, with `rows_a_node` consecutive rows for each node.
    /// They start out uniform within ±`first_limit`.
    static Encoder from_table(const Shard& shard, Index dim, kernels::Finish finish,
                              int rows_a_node, const Random& random,
                              std::optional<float> first_limit = {});

    /// The nodes marked in `settled`, if there is one, get no gradient.
    void settle(const std::vector<bool>* settled) { settled_ = settled; }

    bool is_table() const { return !features_; }
    /// 0 for shared weights.
    int rows_a_node() const { return rows_a_node_; }
    Index dim() const { return weights_.columns(); }
    Matrix& weights() { return weights_; }
    /// The features of the rows last encoded. Not for tables.
    FeatureBatch& batch() { return *features_; }

    /// `dropout` applies to features and context; a table ignores it. The `precision` of the dense
    /// products also holds for the way back.
    void encode(std::span<const NodeId> rows, const InputDropout& dropout, View vectors,
                Precision precision = Precision::single);
    /// Turns the gradient for the vectors last encoded into that for x · W or the table's rows.
    void backpropagate(std::span<const NodeId> rows, ConstView vectors, View gradient) const;
    /// For tables: backpropagates, and updates the rows.
    void update_rows(std::span<const NodeId> rows, ConstView vectors, View gradient,
                     Optimiser& optimiser);

private:
    explicit Encoder(kernels::Finish finish) : finish_(finish) {}

    kernels::Finish finish_;
    int rows_a_node_ = 0;
    const std::vector<bool>* settled_ = nullptr;
    Matrix weights_;
    std::optional<FeatureBatch> features_;
    std::vector<float> inverse_norms_;
};

}  // namespace ucmf
