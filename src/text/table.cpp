#include "ucmf/text/table.hpp"

#include "ucmf/core/text.hpp"

namespace ucmf::text {
namespace {

SampleRow copy_of(const Tokenizer& row) {
    return {{row.fields().begin(), row.fields().end()}, row.line(), row.whole_line()};
}

bool is_empty_row(const Tokenizer& row) {
    return std::ranges::all_of(row.fields(), is_missing);
}

std::vector<SampleRow> take_sample(Tokenizer row) {
    constexpr Index enough_rows = 200;
    constexpr Index enough_fields = 50'000;
    std::vector<SampleRow> rows;
    Index fields = 0;
    while (std::ssize(rows) < enough_rows && (fields < enough_fields || rows.size() < 5) &&
           row.next()) {
        if (is_empty_row(row)) continue;
        rows.push_back(copy_of(row));
        fields += row.size();
    }
    if (rows.empty()) throw InputError("it has no rows, only comments or blank lines");
    return rows;
}

// SNAP and numpy.savetxt put the header in the last comment above the rows.
SampleRow last_comment(std::string_view above, char delimiter) {
    const std::size_t last = above.find_last_not_of('\n');
    if (last == npos) return {};
    std::string_view line = above.substr(0, last + 2);
    line.remove_prefix(above.rfind('\n', last) + 1);
    if (line.find_first_of("#%") != 0 || line.find('"') != npos) return {};
    line.remove_prefix(1);
    Tokenizer row(line, {line.find(delimiter) == npos ? blanks : delimiter});
    return row.next() ? copy_of(row) : SampleRow();
}

// With its \n. Lines that have only delimiters are passed over.
std::string_view last_filled_line(std::string_view text) {
    const std::size_t last = text.find_last_not_of(" \t\n,;");
    if (last == npos) return {};
    const std::size_t start = text.rfind('\n', last) + 1;
    return text.substr(start, text.find('\n', last) + 1 - start);
}

// A spreadsheet's row of totals, or the fence that closes a block of Markdown, is no node's row.
std::string_view without_footer(std::string_view text, Syntax syntax, const TableHints& hints,
                                Remarks& remarks) {
    const std::string_view line = last_filled_line(text);
    if (line.empty() || line.data() == text.data()) return text;
    const std::string_view above(text.data(), line.data());
    if (line == "```\n") return above;
    const auto first_field = [&](std::string_view row) {
        if (row.starts_with('"')) row.remove_prefix(1);
        return trimmed(
            row.substr(0, row.find_first_of(std::string{syntax.delimiter, '\t', '"', '\n'})));
    };
    const std::string_view word = first_field(line);
    if (!is_one_of(lower_case(word), {"total", "total:", "totals", "grand total", "sum"}) ||
        hints.is_known(word))
        return text;
    const bool is_no_id = is_number(first_field(last_filled_line(above))) ||
                          (hints.content != Content::pairs && above.find(word) == npos);
    if (!is_no_id) return text;
    remarks.note("skipped the totals {}", in_quotes(line.substr(0, line.size() - 1)));
    return above;
}

// Empty cells at the end of a row leave only their delimiters.
bool is_padded(Sample rows, char delimiter) {
    const auto [narrowest, widest] = std::ranges::minmax_element(rows, {}, &SampleRow::size);
    return delimiter != blanks &&
           std::ranges::count(narrowest->text, delimiter) + 1 >= widest->size();
}

std::string describe_delimiter(char delimiter) {
    constexpr const char* names[] = {"spaces", "tabs", "commas", "semicolons"};
    const std::size_t known = std::string_view(" \t,;").find(delimiter);
    return known == npos ? in_quotes(std::string(1, delimiter)) : names[known];
}

}  // namespace

Table::Table(std::string_view text, const TableHints& hints, Remarks& remarks)
    : remarks_(remarks),
      is_known_(hints.is_known),
      syntax_(guess_syntax(text, hints)),
      text_(without_footer(text, syntax_, hints, remarks)),
      row_(rows_of(text_)),
      sample_(take_sample(rows_of(text_))) {
    const std::string_view above = text.substr(0, sample_[0].text.data() - text.data());
    heading_ = guess_heading(sample_, last_comment(above, delimiter()), hints, remarks);
    const auto repeats_header = [&](const SampleRow& row) { return row.fields == heading_.names; };
    sample_.erase(std::remove_if(sample_.begin() + heading_.rows, sample_.end(), repeats_header),
                  sample_.end());
    if (sample().empty()) throw InputError("it has a header but no rows");
    rewind();
    if (heading_.rows > 0) comments_above_ = row_.doubtful_comments();

    width_ = std::max(std::ssize(heading_.names), usual_width(sample()));
    // Labels may be missing from most rows.
    const bool few_labels = width_ == 1 && hints.content != Content::pairs &&
                            (delimiter() != blanks || is_numeric(sample(), 0));
    if (few_labels ||
        (hints.content == Content::values && !has_header() && is_padded(sample(), delimiter())))
        width_ = std::ranges::max(sample(), {}, &SampleRow::size).size();
    for (Index column = 0; column < width_; ++column) {
        const auto is_filled = [](std::string_view field) { return !field.empty(); };
        if (!name(column).empty() || count_fields(sample(), column, is_filled) > 0)
            columns_.push_back(column);
        numeric_.push_back(is_numeric(sample(), column));
    }
    remarks.details.push_back("separated by " + describe_delimiter(delimiter()));
    remarks.details.emplace_back(has_header() ? "with a header" : "no header");
}

bool Table::holds_data(const Tokenizer& row) const {
    const std::string_view first = row[0];
    if (!has_header() && !first.empty() && first[0] >= '0' && first[0] <= '9') return true;
    return !is_empty_row(row) && !std::ranges::equal(row.fields(), heading_.names);
}

Tokenizer Table::below_heading() const {
    Tokenizer row = rows_of(text_);
    while (heading_.rows > 0 && row.line() < sample_[heading_.rows - 1].line) row.next();
    return row;
}

// Sorted files show little in their first rows, so stretches are taken up to the very end.
bool Table::survey(const std::function<void(const Tokenizer&)>& visit) const {
    constexpr std::size_t stretches = 8;
    const std::size_t stretch_bytes =
        std::clamp<std::size_t>(1000 * sample()[0].text.size(), 1 << 14, 1 << 20);
    const char* end = text_.data() + text_.size();
    const auto visit_rows = [&](Tokenizer row, const char* last) {
        while (row.next() && row.whole_line().data() < last)
            if (holds_data(row)) visit(row);
    };
    const std::string_view rows(sample()[0].text.data(), end);
    if (rows.size() <= 2 * stretches * stretch_bytes) {
        visit_rows(below_heading(), end);
        return true;
    }
    visit_rows(below_heading(), rows.data() + stretch_bytes);
    for (std::size_t stretch = 1; stretch < stretches; ++stretch) {
        const std::size_t start = (rows.size() - stretch_bytes) / (stretches - 1) * stretch;
        try {
            visit_rows(rows_of(rows.substr(rows.find('\n', start) + 1)),
                       rows.data() + start + stretch_bytes);
        } catch (const InputError&) {
            continue;  // It began inside quotes. A real fault shows when the rows are read.
        }
    }
    return false;
}

bool Table::next(std::vector<Index>* pairs) {
    while (true) {
        if (pairs != nullptr && comments_above_ >= 0) row_.take_integer_pairs(*pairs);
        if (!row_.next()) return false;
        if (!holds_data(row_)) continue;
        if (comments_above_ < 0) comments_above_ = row_.doubtful_comments();
        return true;
    }
}

void Table::finish() {
    decimals_.check();
    if (!decimals_.with_comma.empty()) remarks_.details.emplace_back("decimal commas");
    if (const Index skipped = row_.doubtful_comments() - comments_above_; skipped > 0)
        remarks_.note("skipped {} among the rows; an id that starts with # or % needs quotes",
                      number_of(skipped, "comment"));
}

std::string_view Table::name(Index column) const {
    return column < std::ssize(heading_.names) ? heading_.names[column] : std::string_view();
}

std::vector<std::string> Table::header() const {
    return tabulate(has_header() ? width_ : 0, [&](Index at) { return std::string(name(at)); });
}

std::string Table::describe(Index column) const {
    if (name(column).empty()) return fmt::format("column {}", column + 1);
    return fmt::format("column {} ({})", column + 1, in_quotes(name(column)));
}

std::string Table::describe_columns() const {
    return number_of(width_, "column") + (has_header() ? ": " + quoted_list(header()) : "");
}

std::vector<Index> Table::named(Spellings spellings) const {
    return filtered(columns_, [&](Index column) { return is_named(column, spellings); });
}

std::optional<Index> Table::find(std::string_view choice) const {
    const std::optional<Index> number = plain_integer(choice);
    if (number && *number >= 1 && *number <= width_) return *number - 1;
    for (const Index column : columns_)
        if (name(column) == choice) return column;
    for (const Index column : columns_)
        if (lower_case(name(column)) == lower_case(choice)) return column;
    for (const Index column : columns_)
        if (name(column).substr(0, name(column).rfind(':')) == choice && !choice.empty())
            return column;
    return {};
}

Index Table::require(std::string_view flag, std::string_view choice) const {
    if (const std::optional<Index> column = find(choice)) return *column;
    throw InputError("--{} {} is not among its {}", flag, in_quotes(choice), describe_columns());
}

bool Table::has_index_column() const {
    const Index first = columns_.front();
    return has_header() && (name(first).empty() || name(first) == "Unnamed: 0" ||
                            is_named(first, {"index", "row"}) ||
                            (name(first) == "X" && counts_rows(sample(), first)));
}

std::string_view Table::id(Index column) const {
    const std::string_view id = id_if_any(column);
    if (id.empty())
        row_.fail("expected an id in {}, found {}; fill it in, or remove the row", describe(column),
                  row_[column].empty() ? "nothing" : in_quotes(row_[column]));
    return id;
}

std::string_view Table::id_if_any(Index column) const {
    const std::string_view field = row_[column];
    // Among names, NA may be Namibia.
    if (field.empty() ||
        (is_missing(field) && (field != "NA" || numeric_[column]) && !is_known_(field)))
        return {};
    // Our own tables put an apostrophe before an id that a spreadsheet would run.
    const bool is_guarded = field[0] == '\'' && field.find_first_of("=+-@'", 1) == 1 &&
                            !is_known_(field) && is_known_(field.substr(1));
    return field.substr(is_guarded ? 1 : 0);
}

float Table::number(std::string_view field, std::string_view what, std::string_view remedy) {
    const std::optional<double> value = real_number(field);
    if (!value || !std::isfinite(static_cast<float>(*value)))
        row_.fail("expected a finite number as {}, found {}{}{}", what,
                  field.empty() ? "nothing" : in_quotes(field), remedy.empty() ? "" : "; ", remedy);
    decimals_.add(field, delimiter(), [&] { return fmt::format("on line {}", row_.line()); });
    return static_cast<float>(*value);
}

}  // namespace ucmf::text
