#pragma once

#include "ucmf/core/format.hpp"
#include "ucmf/core/types.hpp"

namespace ucmf {

/// For example "3.2 MiB".
std::string format_bytes(double bytes);

/// `noun` as it follows `count`: "node" after 1, else "nodes" or "classes".
std::string plural(Index count, std::string_view noun);
/// For example "1 node" or "2708 nodes".
std::string number_of(Index count, std::string_view noun);

/// Users' text made safe for a terminal: control characters become escapes such as \x1b.
std::string printable(std::string_view text);

/// Without the mark that Windows programs put at the start of a UTF-8 file.
std::string_view without_byte_order_mark(std::string_view text);

/// For example ".csv" for "Nodes.CSV"; empty if the file's name has none.
std::string lower_case_extension(const std::string& path);

/// One word that a POSIX shell reads back as `text`.
std::string shell_quoted(std::string_view text);

}  // namespace ucmf
