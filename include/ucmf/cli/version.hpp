#pragma once

namespace ucmf::cli {

/// Prints what --version shows: the build, its libraries, and the SIMD target on this machine.
void print_version();

}  // namespace ucmf::cli
