// What the columns of a user's table mean, and how sure that is.
//
// A table is read in two steps, both declared in tables.hpp. A guesser fills a Schema from the
// flags, from a stored model, and from the table's names and first values. A reader then obeys it.
//
// A Schema is a list of claims, so a column may have two meanings or none. Another meaning
// is a value that one guesser claims and one reader looks for.
#pragma once

#include "ucmf/text/table.hpp"

namespace ucmf::formats {

enum class Meaning {
    source,  ///< One end of an edge.
    target,  ///< Its other end.
    weight,
    relation,
    source_kind,  ///< What kind of node that end is.
    target_kind,
    attributes,  ///< NetworkX's dict, from here to the end of the row. It may have the weight.

    id,          ///< Of the row's node. Without one, row i is node i.
    row_number,  ///< The index that pandas and R add.

    feature,          ///< Numbers, lists of them, or categories, as the values show.
    category,         ///< Categories, whatever the values look like.
    ignored,          ///< No feature, though it keeps its place among a model's columns.
    feature_indices,  ///< A list of the features that the node has.
    feature_name,     ///< In long form, which has a row for each value.
    feature_value,

    label,       ///< What is to be predicted.
    label_list,  ///< Some of a node's several labels. So are any fields beyond the last column.
    indicator,   ///< 1 if the node has the label that the column is named for.

    split,  ///< train, val or test.
    mask,   ///< 1 if the node is in the part that the column is named for.
};

enum class Certainty {
    given,       ///< By the user.
    remembered,  ///< From the model that the graph is for.
    evident,     ///< The column's name says so, or the table leaves no choice.
    guessed,     ///< From the values, or from the column's place.
};

struct Claim {
    Meaning meaning;
    Index column;  ///< From 0.
    Certainty certainty;

    bool operator==(const Claim&) const = default;
};

struct Schema {
    text::Syntax syntax;
    Index width = 0;
    std::vector<std::string> header;  ///< A name for each column, or none at all.
    std::vector<Claim> claims;
    bool is_undirected = false;  ///< An edge list says so of itself.

    /// The table's outline, with no claims yet.
    static Schema blank(const text::Table& table) {
        return {table.syntax(), table.width(), table.header()};
    }

    void claim(Meaning meaning, Index column, Certainty certainty) {
        claims.push_back({meaning, column, certainty});
    }

    /// In the order in which they were claimed.
    std::vector<Index> columns(Meaning meaning) const {
        return mapped(filtered(claims, [&](const Claim& one) { return one.meaning == meaning; }),
                      &Claim::column);
    }
    /// The first of those, if there is any.
    std::optional<Index> column(Meaning meaning) const {
        const auto found = std::ranges::find(claims, meaning, &Claim::meaning);
        return found == claims.end() ? std::nullopt : std::optional(found->column);
    }
    bool has(Meaning meaning, Certainty certainty) const {
        return std::ranges::any_of(claims, [&](const Claim& one) {
            return one.meaning == meaning && one.certainty == certainty;
        });
    }
    /// Those of `among` that have no meaning yet.
    std::vector<Index> unclaimed(const std::vector<Index>& among) const {
        std::vector<bool> claimed(width);
        for (const Claim& one : claims) claimed[one.column] = true;
        return filtered(among, [&](Index at) { return !claimed[at]; });
    }
};

}  // namespace ucmf::formats
