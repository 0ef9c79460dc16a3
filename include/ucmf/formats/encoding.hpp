#pragma once

#include <string>
#include <string_view>

#include "ucmf/formats/parts.hpp"

namespace ucmf::formats {

bool is_utf8(std::string_view bytes);

/// `encoding` is a name that iconv knows.
std::string to_utf8(std::string_view bytes, const std::string& encoding);

/// A text file as UTF-8 without a byte-order mark, in which every line ends with one \n.
std::string decode_text(std::string bytes, Reading& reading);

}  // namespace ucmf::formats
