// A schema file: which tables make a graph. docs/formats.md describes its JSON. A column is a name
// or a number from 1, and what is empty is guessed.
#pragma once

#include "ucmf/core/types.hpp"

namespace ucmf::formats {

struct TableFile {
    std::string place;  ///< In the schema, for messages: "nodes[0]".
    std::string file;
    std::string delimiter;
    std::optional<bool> header;
};

struct NodeTable : TableFile {
    using Columns = std::vector<std::string>;

    std::string kind;
    std::string id;
    std::string target;
    std::optional<Columns> features;  ///< Unset: all that have no other use.
    Columns categorical;
    Columns ignore;
    std::optional<Columns> split;
};

struct EdgeTable : TableFile {
    struct End {
        std::string column;
        std::string kind;
        std::string kind_column;
    };

    std::string relation;
    std::string relation_column;
    std::optional<std::string> weight;  ///< Empty for none.
    std::array<End, 2> ends;
};

struct GraphSchema {
    std::vector<NodeTable> nodes;
    std::vector<EdgeTable> edges;
    /// As the flags of these names, which override them.
    std::string direction;
    std::string target_type;
    std::string unlabelled;
    bool multi_label = false;
    /// With several kinds, each table's measurements are centred and scaled among its own rows.
    bool standardise = true;
    std::string repeats;  ///< As the flag.

    /// Its files' paths are then relative to the working folder. Errors name the place.
    static GraphSchema read(const std::string& path);
    /// For a file at `path`.
    std::string to_json(const std::string& path) const;
};

}  // namespace ucmf::formats
