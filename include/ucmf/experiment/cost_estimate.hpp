#pragma once

#include "ucmf/partition/quality.hpp"
#include "ucmf/recipes/recipe.hpp"

namespace ucmf {

/// The bytes that a rank with this load needs for its shard and its share of the graph's index.
Index shard_memory(const GraphInfo& graph, const PartLoad& load);

/// The bytes that it needs besides, for the largest candidate that may be trained.
Index training_memory(const GraphInfo& graph, const PartLoad& load,
                      std::span<const Candidate> candidates, Index runs);

/// About how many pairs one run draws from the edges, judged before there is a split.
double expected_pairs(const GivenSettings& given, const GraphInfo& graph, const Recipe& recipe);

}  // namespace ucmf
