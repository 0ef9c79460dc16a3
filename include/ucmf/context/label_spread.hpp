#pragma once

#include "ucmf/context/context_plan.hpp"
#include "ucmf/exchange/propagator.hpp"
#include "ucmf/task/target_scale.hpp"

namespace ucmf {

/// What training labels become before they are spread over the graph.
struct LabelCodes {
    /// A row for each class: what one label adds to each column. One-hot, unless classes are many.
    Matrix codes;
    Matrix mean_code;           ///< One row: the mean over the training nodes.
    double training_share = 0;  ///< Of all nodes.
    TargetScale scale;          ///< A number adds its code that many times.

    Index columns() const { return codes.columns(); }
};

/// Collective.
LabelCodes fit_label_codes(const Communicator& comm, const Shard& shard, const Split& split,
                           Index columns, const TargetScale& scale = {});

/// Gets some `rows` of one of a plan's blocks of targets. Each block's rows come in order.
using TakeBlock = std::function<void(std::size_t block, Range rows, ConstView values)>;

/// Collective. The plan's blocks of targets. Each has the mean code that reaches a node, less the
/// mean over all training nodes, and then the logarithm of how much reaches it. No row depends on
/// its own node's label beyond rounding. With `tags`, its hops keep to those, and it has one block.
void spread_labels(const Communicator& comm, const Shard& shard, const Split& split,
                   const LabelCodes& spread, const ContextPlan& plan, Propagator& propagator,
                   const TakeBlock& take, std::span<const std::vector<std::uint8_t>> tags = {});

}  // namespace ucmf
