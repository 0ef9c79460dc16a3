#pragma once

#include "ucmf/recipes/recipe.hpp"

namespace ucmf {

/// Exact, unless training stops early. That is taken to happen after 50 checks.
Index expected_cycles(const Settings& settings, const GraphInfo& graph);

/// About how many pairs one run draws from the edges, judged before there is a split.
double expected_pairs(const GivenSettings& given, const GraphInfo& graph, const Recipe& recipe);

}  // namespace ucmf
