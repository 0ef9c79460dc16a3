#pragma once

#include "ucmf/recipes/recipe.hpp"

namespace ucmf {

/// About how many pairs one run draws from the edges, judged before there is a split.
double expected_pairs(const GivenSettings& given, const GraphInfo& graph, const Recipe& recipe);

}  // namespace ucmf
