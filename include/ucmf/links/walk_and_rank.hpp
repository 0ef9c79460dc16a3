// For two sides, here called users and items. With R the users × items matrix and D the degrees, a
// user's score for an item has two parts, after RP³β (Paudel et al. 2017) and GF-CF (Shen et al.
// 2021). Each is the user's row of R times a matrix:
//
//   The walk      W = Dᵢ^-a Rᵀ Dᵤ⁻¹ R Dᵢ^(a-1), cut to each row's largest
//   The low rank  w Dᵢ^-½ V Vᵀ Dᵢ^½, for the top k singular vectors V of the normalised R
#pragma once

#include "ucmf/links/trial.hpp"

namespace ucmf::links {

/// Collective. The trial chooses a, k and w, for lists of that length.
std::unique_ptr<Method> tune_walk_and_rank(const Trial& trial, Index top);

}  // namespace ucmf::links
