// Text tables with ids in some columns: for each option, a guesser of the Schema and its reader.
#pragma once

#include "ucmf/formats/parts.hpp"

namespace ucmf::formats {

/// These throw InputError, with the flags that settle it, where the evidence is split.
Schema guess_edge_schema(const Table& table, Reading& reading);
Schema guess_feature_schema(const Table& table, Reading& reading);
Schema guess_label_schema(const Table& table, Reading& reading);
Schema guess_split_schema(const Table& table, Reading& reading);

void read_edge_rows(Table& table, const Schema& schema, Reading& reading);
/// Takes labels too, if a column has them.
void read_feature_rows(Table& table, const Schema& schema, Reading& reading);
void read_label_rows(Table& table, const Schema& schema, Reading& reading);
void read_split_rows(Table& table, const Schema& schema, Reading& reading);

/// Both steps, for the option that `reading` is for. `text` is from `decode_text`.
void read_table(std::string_view text, Reading& reading);

/// Text without a format's marks: a METIS graph, an adjacency list or an edge list. Says which.
std::string_view read_rows_of_ids(std::string_view text, Reading& reading);
/// Reads a METIS graph that lists each edge at both ends, or else says why the text is none.
std::string try_metis(std::string_view text, GraphParts& parts);

/// What the flags and the earlier files say of a table.
TableHints hints_for(const Reading& reading);

/// The key of an id on this row. An error names the line.
Key key_on(const Tokenizer& row, std::string_view id, IdTable& ids);

/// The code of the relation in this column.
std::uint16_t relation_on(const Tokenizer& row, Index column, NameCodes& relations);

/// The id in a column of the table's row, which must have one.
inline Key key_at(const Table& table, Index column, IdTable& ids) {
    const std::optional<Index> number = plain_integer(table.row()[column]);
    return number && *number >= 0 ? *number : key_on(table.row(), table.id(column), ids);
}

/// In a graph with two kinds of node, each numbered by itself, ids become left:ID and right:ID.
using SideNames = std::array<std::string, 2>;

/// Call once the edges are read as keys, with the names of their two columns. If a flag, a stored
/// model, a mark in the file or those names call for two kinds, it gives the ids their prefixes.
void settle_sides(SideNames names, Reading& reading);

/// 0 or 1, if a column of this name has the ids of just one side.
std::optional<int> side_named(std::string_view heading, const SideNames& sides);

/// Gives the ids of a table the prefix of its side, if the graph has sides and they have none.
void place_on_side(RowIds& rows, Reading& reading);

}  // namespace ucmf::formats
