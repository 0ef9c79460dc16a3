#pragma once

#include "ucmf/comm/communicator.hpp"
#include "ucmf/core/memory.hpp"

namespace ucmf {

/// Collective. Throws InputError if this rank's `bytes` exceed its own limit, or if the ranks on
/// some machine need more than it has free. The innermost `Building` says for what, and gives the
/// advice unless there is a better one here.
void require_memory(const Communicator& comm, Index bytes, const std::string& advice = "");

}  // namespace ucmf
