#pragma once

#include <string>
#include <vector>

#include "ucmf/core/sparse_rows.hpp"

namespace ucmf {

std::string metis_version();

/// Throws InputError for a graph that serial METIS cannot take on this machine.
void check_fits_metis(Index nodes, Index edges);

/// Each node's part, with few edges cut and the work (degree + 1) balanced. Weights are ignored:
/// a cut edge costs traffic whatever its weight.
std::vector<std::int32_t> metis_parts(const SparseRows& adjacency, int parts);

}  // namespace ucmf
