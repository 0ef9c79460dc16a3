#pragma once

#include "ucmf/core/types.hpp"

namespace ucmf {

/// The most memory that this process has held.
Index peak_memory_bytes();

/// What the processes on this machine may still take, within a batch job's limit if there is one.
Index available_memory_bytes();

/// Hands freed memory back to the system, after a phase that needed much.
void release_free_memory();

}  // namespace ucmf
