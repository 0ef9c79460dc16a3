// What the guessers and the readers of features, labels and splits share.
#pragma once

#include "ucmf/formats/tables.hpp"

namespace ucmf::formats {

/// A schema with the ids and any index claimed. At least one other column is left.
Schema guess_id_schema(const Table& table, Reading& reading);

/// Goes through a table's rows, and records whose they are.
class NodeRows {
public:
    NodeRows(Table& table, const Schema& schema, Reading& reading);

    bool next();
    const RowIds& nodes() const { return nodes_; }
    void refuse_long_row(
        std::string_view remedy = "put quotes around a text with the delimiter in it") const;

private:
    Table& table_;
    IdTable& ids_;
    std::optional<Index> id_column_;
    RowIds nodes_;
};

/// None for a word that is no part of a split.
std::optional<Role> role_named(std::string_view field);
bool holds_roles(Sample rows, Index column);
/// Whether a column among features is a split, or a mask.
bool holds_split(const Table& table, Index column);
/// For a heading such as train_mask, as DGL and PyTorch Geometric name them.
std::optional<Role> role_of_mask(std::string_view heading);

/// The items of "0,1,0", "[0.5 1.5]" and the like.
std::vector<std::string_view> list_items(std::string_view field);
bool holds_lists(const Table& table, Index column);

/// The features of a table in long form with their ids, a row for each node.
FeatureRows read_long_form(Table& table, const Schema& schema, Reading& reading);

/// An object with each id's class, or with a list of 0 and 1 for its classes.
void read_json_labels(std::string_view text, GraphParts& parts);
/// An object with a list of ids for each part.
void read_json_split(std::string_view text, GraphParts& parts);

}  // namespace ucmf::formats
