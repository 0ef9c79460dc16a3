#pragma once

#include "ucmf/text/quantity.hpp"
#include "ucmf/text/table_layout.hpp"

namespace ucmf::text {

using Spellings = std::initializer_list<std::string_view>;

/// The data rows of a text table, however it was saved. Columns count from 0 here, from 1 for
/// users.
class Table {
public:
    /// `text` is from `decode_text`, and must outlive this.
    Table(std::string_view text, const TableHints& hints, Remarks& remarks);

    /// Moves to the next row, past empty ones and repeats of the header.
    /// With `pairs`, rows of just two plain integers are added there instead, much faster.
    bool next(std::vector<Index>* pairs = nullptr);
    const Tokenizer& row() const { return row_; }
    /// Goes back to before the first row.
    void rewind() { row_ = below_heading(); }
    /// Call after the last row, for the doubts that only the whole file settles.
    void finish();

    /// The first rows, on which guesses rest.
    Sample sample() const { return Sample(sample_).subspan(heading_.rows); }
    /// Visits some thousands of rows from all over the table. True if that was every row.
    bool survey(const std::function<void(const Tokenizer&)>& visit) const;
    /// Those with a name or a value.
    const std::vector<Index>& columns() const { return columns_; }
    Index width() const { return width_; }
    std::string_view text() const { return text_; }
    Syntax syntax() const { return syntax_; }
    char delimiter() const { return syntax_.delimiter; }
    bool has_header() const { return !heading_.names.empty(); }
    /// Empty without a header.
    std::string_view name(Index column) const;
    /// A name for each column, or none at all.
    std::vector<std::string> header() const;
    /// For messages: "column 3 ('weight')".
    std::string describe(Index column) const;
    /// For messages: the names, or how many columns there are.
    std::string describe_columns() const;

    bool is_named(Index column, Spellings spellings) const {
        return is_one_of(letters_of(name(column)), spellings);
    }
    std::vector<Index> named(Spellings spellings) const;
    /// The column with this number, or else this name in any letter case.
    std::optional<Index> find(std::string_view choice) const;
    /// The same, where `flag` must name one.
    Index require(std::string_view flag, std::string_view choice) const;
    /// Whether the first column is the row numbers or names that pandas and R add.
    bool has_index_column() const;

    /// The id in a column of this row. Empty if it is missing.
    std::string_view id_if_any(Index column) const;
    /// The same, where it must have one.
    std::string_view id(Index column) const;
    /// A finite number from this row. `what` and `remedy` are for the error.
    float number(std::string_view field, std::string_view what, std::string_view remedy = "");

private:
    bool holds_data(const Tokenizer& row) const;
    Tokenizer rows_of(std::string_view text) const { return Tokenizer(text, syntax_, is_known_); }
    Tokenizer below_heading() const;

    Remarks& remarks_;
    KnownIds is_known_;
    Syntax syntax_;
    std::string_view text_;
    Tokenizer row_;
    std::vector<SampleRow> sample_;
    Heading heading_;
    std::vector<Index> columns_;
    std::vector<bool> numeric_;
    Index width_ = 0;
    Index comments_above_ = -1;
    DecimalExamples decimals_;
};

}  // namespace ucmf::text
