#pragma once

#include "ucmf/formats/input.hpp"

namespace ucmf {

/// Releases up to e45d250 read some files wrongly, so their checkpoints belong to a graph that is
/// no longer the default. This searches for more flags under which `input` gives the graph with
/// that `fingerprint`. Nothing if it finds none within a minute; empty if `input` gives it as it
/// is.
std::optional<std::string> flags_for_graph(const InputOptions& input,
                                           const std::string& fingerprint);

}  // namespace ucmf
