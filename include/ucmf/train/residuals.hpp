// What smoothing is to classes, for numbers. Where the model errs on training nodes it probably
// errs alike on their neighbours, so those errors are spread and added (Jia and Benson 2020).
#pragma once

#include "ucmf/objective/objective.hpp"

namespace ucmf {

/// Collective. Corrects the outputs, and sets the strength of the smoothing. The settings give
/// that, or else validation. The same goes for the `share` of the spread errors that is added,
/// which it returns.
double add_spread_residuals(const Task& task, std::optional<double> share,
                            Predictions& predictions);

/// The passes over the graph that this takes.
Index residual_steps(const Settings& settings);

}  // namespace ucmf
