#pragma once

#include "ucmf/learners/ucmf_presets.hpp"

namespace ucmf {

/// The candidates of the default preset on this graph, likeliest first.
std::vector<Candidate> default_candidates(const Settings& start, const GraphProfile& graph,
                                          Schedule schedule, Edition edition);

}  // namespace ucmf
