#pragma once

#include <optional>
#include <string>
#include <vector>

#include "ucmf/text/tokenizer.hpp"

namespace ucmf::formats {

/// Where the rows of an edge list have what, as its reader decided.
struct EdgeLayout {
    text::Syntax syntax;
    Index width = 0;
    std::vector<std::string> header;  ///< Empty if there is none.
    Index source = 0;
    Index target = 1;
    std::optional<Index> weight;
};

}  // namespace ucmf::formats
