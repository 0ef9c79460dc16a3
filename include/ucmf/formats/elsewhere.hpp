// Of a large graph, the other ranks hold the edges and the columns of plain numbers. Rank 0 reads
// the rest with the usual readers, so there is one set of guesses and checks. This is what those
// need to know about the absent parts, and what they find out for them.
#pragma once

#include "ucmf/formats/id_table.hpp"

namespace ucmf::formats {

struct Reading;

struct ColumnElsewhere {
    Index place = 0;  ///< Among the file's columns.
    Index missing = 0;
    Index nonzero = 0;
    float median = 0;
    Index rule = -1;  ///< Found by reading: its place in `Remembered::columns`.
};

struct FeaturesElsewhere {
    Index rows = 0;
    std::vector<ColumnElsewhere> columns;
    /// Stands in for `read_path` on the file of the features, whichever option names it.
    std::function<std::string_view(Reading&)> read_the_rest;
    std::vector<NodeId> node_of_row;  ///< Found by reading.
};

struct Elsewhere {
    std::vector<Key> ends;  ///< Of the edges, each once. Reading makes them nodes.
    std::optional<FeaturesElsewhere> features;
};

}  // namespace ucmf::formats
