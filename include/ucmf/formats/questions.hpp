// Where a file could be read in several ways, the user decides. No flag is offered untried.
#pragma once

#include "ucmf/formats/parts.hpp"

namespace ucmf::formats {

/// Each is some flags, as on a command line, the likeliest first.
using Proposals = std::vector<std::string>;

/// Reads the file again under each proposal, and throws an InputError. That states the `doubt`, and
/// shows the counts and the first edges of each reading that gave a graph. `remedy` is what the
/// user could do without a flag.
[[noreturn]] void ask(const Reading& reading, const std::string& doubt, const Proposals& proposals,
                      std::string_view remedy = "");

/// "--source-column 1 --target-column 3", from columns that count from 0.
std::string flags_for_ends(Index source, Index target);

}  // namespace ucmf::formats
