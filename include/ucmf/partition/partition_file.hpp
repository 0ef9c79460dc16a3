// One part number a line, from 0, for the nodes in the input's order, as gpmetis writes.
#pragma once

#include <string>
#include <vector>

#include "ucmf/graph/ownership.hpp"

namespace ucmf {

std::vector<std::int32_t> read_partition_file(const std::string& path, Index nodes, int ranks);

void write_partition_file(const std::string& path, const Ownership& parts, Index nodes);

}  // namespace ucmf
