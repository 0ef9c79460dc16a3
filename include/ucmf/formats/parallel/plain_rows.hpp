#pragma once

#include <string_view>

#include "ucmf/formats/edges/edge_layout.hpp"
#include "ucmf/graph/builder.hpp"

namespace ucmf::formats {

/// The edges of any whole lines of an edge list, with their ids as ends. Throws InputError at a row
/// that is not plainly as `layout` says, with integer ids. Only the `first` lines can have a
/// heading.
EdgeList read_plain_rows(std::string_view text, const EdgeLayout& layout, bool first);

}  // namespace ucmf::formats
