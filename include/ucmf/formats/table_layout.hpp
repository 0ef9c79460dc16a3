// What the first lines of a table say about the rest: the delimiter, a title, a header.
#pragma once

#include "ucmf/formats/parts.hpp"
#include "ucmf/formats/tokenizer.hpp"

namespace ucmf::formats {

/// The option that named a file.
enum class Given { input, features, labels, split };
inline constexpr std::string_view given_names[] = {"input", "features", "labels", "split"};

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

/// The commonest number of fields.
Index usual_width(Sample rows);
/// Whether the column has numbers, and otherwise only missing values.
bool is_numeric(Sample rows, Index column);
/// Whether the column is 0, 1, 2... or 1, 2, 3...
bool counts_rows(Sample rows, Index column);
/// Whether the row is 0, 1, 2... from this column on, as pandas names columns that have no names.
bool counts_columns(const SampleRow& row, Index first);

/// From --delimiter, a `sep=` line or the lines themselves. Removes the `sep=` line from `text`.
Syntax guess_syntax(std::string_view& text, Given given, const Reading& reading);

struct Heading {
    Index rows = 0;                  ///< Of the sample, that are a title or the header.
    std::vector<std::string> names;  ///< Of the columns; none without a header.
};

/// `comment` is the comment just above the rows, as a row: it may be the header.
Heading guess_heading(Sample rows, const SampleRow& comment, Given given, Reading& reading);

}  // namespace ucmf::formats
