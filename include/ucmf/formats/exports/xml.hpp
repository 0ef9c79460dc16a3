#pragma once

#include <pugixml.hpp>
#include <string_view>

namespace ucmf::formats {

/// pugixml expands no entity that a document defines, and never opens another file.
pugi::xml_document parse_xml(std::string_view text);

/// Without a namespace's prefix.
std::string_view tag_of(const pugi::xml_node& element);

}  // namespace ucmf::formats
