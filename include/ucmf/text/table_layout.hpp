// What the first lines of a table say about the rest: the delimiter, a title, a header.
#pragma once

#include "ucmf/text/remarks.hpp"
#include "ucmf/text/tokenizer.hpp"
#include "ucmf/text/words.hpp"

namespace ucmf::text {

/// What a table's rows should hold: two ids, or an id and then values, classes or roles.
enum class Content { pairs, values, classes, roles };

/// What is known of a table before it is read.
struct TableHints {
    Content content = Content::pairs;
    std::string delimiter;       ///< The value of --delimiter, if any.
    std::optional<bool> header;  ///< Unless it is to be guessed.
    bool uneven = false;         ///< Rows may be longer than the header.
    /// Whether an earlier file has this id, where it is no plain integer.
    KnownIds is_known = [](std::string_view) { return false; };
};

struct SampleRow {
    std::vector<std::string> fields;
    Index line = 0;
    std::string_view text;

    Index size() const { return std::ssize(fields); }
    std::string_view operator[](Index column) const {
        return column < size() ? fields[column] : std::string_view();
    }
};

using Sample = std::span<const SampleRow>;

/// In how many of the rows `holds` is true of this column's field.
Index count_fields(Sample rows, Index column, auto holds) {
    return std::ranges::count_if(rows,
                                 [&](const SampleRow& row) { return bool(holds(row[column])); });
}

/// The commonest number of fields.
Index usual_width(Sample rows);
/// Whether the column has numbers, and otherwise only missing values.
bool is_numeric(Sample rows, Index column);
/// Whether every field is 0, 1, true or false.
bool holds_only_bits(Sample rows);
/// Whether the column is 0, 1, 2... or 1, 2, 3...
bool counts_rows(Sample rows, Index column);
/// Whether the row is 0, 1, 2... from this column on, as pandas names columns that have no names.
bool counts_columns(const SampleRow& row, Index first);

/// Where :: parts the fields, as in MovieLens, puts tabs in its place and says so.
bool replace_double_colons(std::string& text, const std::string& asked);

/// From --delimiter, a `sep=` line or the lines themselves. Removes the `sep=` line from `text`.
Syntax guess_syntax(std::string_view& text, const TableHints& hints);

struct Heading {
    Index rows = 0;                  ///< Of the sample, that are a title or the header.
    std::vector<std::string> names;  ///< Of the columns; none without a header.
};

/// `comment` is the comment just above the rows, as a row: it may be the header.
Heading guess_heading(Sample rows, const SampleRow& comment, const TableHints& hints,
                      Remarks& remarks);

}  // namespace ucmf::text
