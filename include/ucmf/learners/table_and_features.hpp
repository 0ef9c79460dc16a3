#pragma once

#include "ucmf/context/feature_basis.hpp"
#include "ucmf/exchange/propagator.hpp"
#include "ucmf/learners/ucmf.hpp"

namespace ucmf {

/// Vectors without labels, for nodes that have features. One part is a table, learned from the
/// edges. The other is the features in a narrow basis, averaged over neighbours as far as
/// neighbours' features agree. Neither can spoil the other, as noise would a shared encoder.
/// If labels come later, a head is fitted to the whole.
class TableAndFeatures final : public VectorsFirst {
public:
    /// Collective.
    explicit TableAndFeatures(const Task& task);

    Index pretraining_cycles() const override { return table_.pretraining_cycles(); }
    CycleReport train_vectors(Index cycle, bool measure) override {
        return table_.train_cycle(cycle, measure);
    }
    void finish_training() override { table_.finish_training(); }
    void prepare_inference() override;
    bool unitises() const override { return true; }
    void embed(std::span<const NodeId> rows, View out) override;
    Tensors parameters() override;
    Tensors training_state() override;

private:
    /// Collective, both.
    void fit_features();
    Matrix mixed_features(Propagator& propagator) const;

    Settings table_settings_;
    Ucmf table_;
    FeatureBasis basis_;
    Matrix mixture_;  // One row: the weight of the neighbours, and the scale of the whole part.
    std::optional<Matrix> feature_part_;
    Matrix table_part_;
    std::vector<float> inverse_norms_;
};

}  // namespace ucmf
