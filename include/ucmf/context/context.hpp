// A node's context: what its surroundings say about it, computed once before training, so that
// steps stay minibatches without message passing. context_plan.hpp says what it holds.
#pragma once

#include "ucmf/context/feature_basis.hpp"
#include "ucmf/context/label_spread.hpp"
#include "ucmf/model/feature_batch.hpp"

namespace ucmf {

/// All that was fitted to the training graph. It is stored with the model, so that other graphs'
/// context means the same.
struct ContextFit {
    ContextPlan plan;
    std::optional<FeatureBasis> basis;
    std::optional<LabelCodes> labels;
    std::vector<float> factors;  ///< One for each column of the context.
    Matrix shape_mean;           ///< One row, if the plan has a shape.

    /// The features as the context averages them.
    void features_of(const Shard& shard, Range rows, Matrix& out) const;
};

struct Context {
    std::shared_ptr<const ContextFit> fit;
    ContextRows rows;
};

/// Collective. Reads the labels of training nodes only.
Context fit_context(const Communicator& comm, const Shard& shard, const Split& split,
                    const ContextPlan& plan, const TargetScale& scale = {});

/// Collective. The same as an earlier graph's. There need be no training nodes, and no edges.
Context apply_context(const Communicator& comm, const Shard& shard, const Split& split,
                      std::shared_ptr<const ContextFit> fit);

}  // namespace ucmf
