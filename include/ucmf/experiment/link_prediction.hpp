#pragma once

#include "ucmf/analysis/ranking.hpp"
#include "ucmf/experiment/inference.hpp"
#include "ucmf/graph/held_out.hpp"

namespace ucmf {

/// Collective. How well the cosine of two nodes' vectors tells held-out edges from non-edges.
Ranking predict_links(const Task& task, Embeddings& embeddings, const HeldOut& held_out);

}  // namespace ucmf
