// Data sets of several files: the parts of their readers that need no disk, and Planetoid's names.
#pragma once

#include "ucmf/formats/format.hpp"

namespace ucmf::formats {

/// Those of Planetoid that are read. `x` only repeats the first rows of `allx`.
inline constexpr std::array planetoid_endings{".graph", ".allx", ".ally",      ".tx",
                                              ".ty",    ".y",    ".test.index"};

/// The prefix, given itself or any one of the files; empty for anything else.
std::string planetoid_prefix(const std::string& input);

/// `content_of` returns the bytes of the file with an ending.
void read_planetoid(const std::string& prefix,
                    const std::function<std::string(const char* ending)>& content_of,
                    Reading& reading);

/// OGB's tables, from their decoded text. They have no header and no ids.
Index parse_ogb_count(std::string_view text);
void parse_ogb_edges(std::string_view text, Index nodes, EdgeList& edges);
SparseMatrix parse_ogb_features(std::string_view text);
LabelRows parse_ogb_labels(std::string_view text);

}  // namespace ucmf::formats
