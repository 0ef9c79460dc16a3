// Columns of text cells, from a table or from a graph file's node attributes, made into features:
// numbers stay, empty cells are filled and marked, categories become one-hot, the rest is left out.
#pragma once

#include "ucmf/formats/parts.hpp"

namespace ucmf::formats {

struct CellColumn {
    std::string name;                ///< Empty without a header.
    std::string description;         ///< For messages: "column 3 ('age')".
    std::string choice;              ///< What a flag would call it, quoted for a shell.
    Meaning use = Meaning::feature;  ///< Or else `category` or `ignored`.
    std::string remedy;  ///< For a faulty cell, in place of the flags that name columns.
    const ColumnElsewhere* elsewhere = nullptr;  ///< Set if most of its cells here are stand-ins.
};

struct Cells {
    using RowVisit = std::function<void(std::span<const std::string_view>)>;

    std::vector<CellColumn> columns;
    char delimiter = ',';
    /// Visits each row's cells, one for each column. It may be called twice.
    std::function<void(const RowVisit&)> for_each_row;
    /// Such as "line 7", for a row that has been visited.
    std::function<std::string(Index row)> place_of;
};

/// The features, without ids. A stored model's rules are followed; otherwise the values decide.
/// The rules are left in `reading.parts.remembered`.
FeatureRows encode_cells(const Cells& cells, Reading& reading);

/// Adds to the open row of `matrix` the features of one cell, which start at `first_feature`. Its
/// `meaning` is a number, a place among the rule's values, or NaN if it is missing.
void add_cell(const ColumnRule& rule, Index first_feature, float meaning, SparseMatrix& matrix);

/// Whether a column of numbers with this name may hold ids, which only all of its values can tell.
bool is_named_like_ids(const std::string& name);

/// The rule with this name, in any letter case if need be. Null if there is none.
const ColumnRule* rule_named(std::span<const ColumnRule> rules, std::string_view name);

/// The entries of a flag such as --ignore-columns. `is_column` keeps a name with a comma whole.
std::vector<std::string_view> listed_columns(
    std::string_view list, const std::function<bool(std::string_view)>& is_column);

}  // namespace ucmf::formats
