#pragma once

#include "ucmf/links/method.hpp"

namespace ucmf::links {

/// Resource allocation, or on two sides popularity, since there no pair has a common neighbour.
std::unique_ptr<Method> baseline_for(const Network& network);

}  // namespace ucmf::links
