// A header is told from data by its words ("source", "node_id"), by standing above numbers, or,
// beside a graph with text ids, by naming no node.
#include "ucmf/text/quantity.hpp"
#include "ucmf/text/table_layout.hpp"

namespace ucmf::text {
namespace {

constexpr Index most_title_rows = 10;

bool is_word(std::string_view field) {
    return !is_missing(field) && !real_number(field);
}

Index widest(Sample rows) {
    return std::ranges::max_element(rows, {}, &SampleRow::size)->size();
}

bool is_sentence(const SampleRow& row) {
    return row.text.find_first_of(",;|\t") == npos;
}

bool ends_with_empty_cell(const SampleRow& row) {
    std::string_view text = row.text;
    if (text.ends_with("\"\"")) text.remove_suffix(2);
    return text.ends_with(',') || text.ends_with(';') || text.ends_with('\t') ||
           text.ends_with('|');
}

// The words of "FromNodeId" or "node_1" that are usual in a column's name.
std::vector<std::string> heading_words(std::string_view field) {
    return filtered(words_of(field), [](const std::string& word) {
        return is_one_of(
            word, {"id",         "node",       "nodeid",   "vertex",   "index",      "unnamed",
                   "name",       "source",     "src",      "from",     "fromnodeid", "start",
                   "head",       "citing",     "target",   "dst",      "dest",       "destination",
                   "to",         "tonodeid",   "end",      "tail",     "cited",      "user",
                   "item",       "person",     "paper",    "gene",     "protein",    "weight",
                   "time",       "timestamp",  "label",    "labels",   "class",      "category",
                   "group",      "community",  "feature",  "features", "split",      "subject",
                   "predicate",  "object",     "relation", "sender",   "receiver",   "recipient",
                   "interactor", "follower",   "followee", "customer", "product",    "userid",
                   "itemid",     "participant"});
    });
}

// A date, a percentage or an amount of money.
bool is_dressed_number(std::string_view field) {
    const std::optional<Quantity> quantity = Quantity::from(field);
    return (quantity && !quantity->has_doubtful_unit()) || is_date(field);
}

bool has_digit(std::string_view field) {
    return field.find_first_of("0123456789") != npos;
}

bool holds_dressed_numbers(Sample rows, Index column) {
    const auto is_other = [](auto field) {
        return !is_missing(field) && !is_dressed_number(field);
    };
    return count_fields(rows, column, is_dressed_number) > 0 &&
           count_fields(rows, column, is_other) == 0;
}

// "node1" is a column's name above 7 and 8, but an id above "node2" and "node3".
bool is_column_name(const SampleRow& row, Index column, Sample below) {
    return std::ranges::any_of(heading_words(row[column]), [&](const std::string& word) {
        return std::ranges::none_of(
            below.first(std::min<std::size_t>(below.size(), 20)), [&](const SampleRow& other) {
                return other.fields != row.fields &&
                       std::ranges::count(heading_words(other[column]), word) > 0;
            });
    });
}

Index count_column_names(const SampleRow& row, Sample below) {
    Index count = 0;
    for (Index column = 0; column < std::min<Index>(row.size(), 8); ++column)
        count += is_column_name(row, column, below);
    return count;
}

bool recurs(const SampleRow& row, Index column, Sample below) {
    return std::ranges::any_of(
        below, [&](const SampleRow& other) { return other[column] == row[column]; });
}

// pandas writes every real with a point or an exponent, so a first row of bare 0, 1, 2... is none.
bool numbers_columns_of_reals(const SampleRow& row, Sample below) {
    const auto is_real = [](std::string_view field) {
        return is_number(field) && !plain_integer(field);
    };
    return counts_columns(row, 0) && std::ranges::all_of(below, [&](const SampleRow& other) {
               return std::ranges::all_of(other.fields, is_real);
           });
}

class HeadingGuess {
public:
    explicit HeadingGuess(const TableHints& hints) : content_(hints.content), hints_(hints) {}

    static bool is_plainly_header(const SampleRow& row, Sample below) {
        if (is_number(row[0]) || count_column_names(row, below) < 2) return false;
        // A title such as "Edges from source to target" has these words too.
        return below.empty() || row.size() <= widest(below) || !is_sentence(row);
    }

    bool is_header(const SampleRow& row, Sample below) const {
        if (is_plainly_header(row, below)) return true;
        if (below.empty()) return content_ != Content::pairs && is_column_name(row, 0, below);
        if (content_ == Content::values && numbers_columns_of_reals(row, below)) return true;
        if (content_ == Content::values && row[0] == "id" && row[1] == "v0")
            return true;  // That of `export`, even if a node is called "id".
        if (is_node(row[0])) return false;
        if (content_ != Content::pairs && row.text == R"("x")")
            return true;  // R's name for a vector.
        const Index width = usual_width(below);

        if (row.size() == width - 1 && row.text.starts_with('"') &&
            below[0].text.starts_with('"') && row.size() > 1 && !ends_with_empty_cell(row))
            return true;  // R's write.table gives the row names no heading.
        // The last columns of a node table may be empty as far as we look.
        const auto is_delimiter = [](char byte) {
            return byte == ',' || byte == ';' || byte == '\t';
        };
        const bool padded = content_ == Content::values &&
                            std::ranges::count_if(below[0].text, is_delimiter) + 1 == row.size();
        if (row.size() > std::max<Index>(widest(below), 2) && !padded)
            return !is_sentence(row) && is_column_name(row, 0, below);
        if (row.size() < width)
            return row.size() == width - 1 && row.size() > 1 && counts_rows(below, 0) &&
                   is_word(row[0]);
        if (row[0].empty() && !below[0][0].empty())  // Above an index column.
            return is_word(row[1]) || counts_columns(row, 1) ||
                   (content_ != Content::pairs && row[1] == "0");
        if (counts_columns(row, 0))
            return std::ranges::all_of(below, [](const auto& other) { return is_word(other[0]); });
        if (content_ != Content::pairs && is_column_name(row, 0, below)) return true;
        return stands_above_numbers(row, below);
    }

    /// "Export, March 2024" has the fields of a row. Only a clear header at `at` shows it is none.
    bool is_wide_title(const SampleRow& row, Sample rows, Index at) const {
        const Sample below = rows.subspan(at + 1);
        if (below.empty() || !is_word(row[0]) || is_node(row[0]) || recurs(row, 0, below))
            return false;
        return content_ == Content::pairs ? is_plainly_header(rows[at], rows)
                                          : is_column_name(rows[at], 0, rows);
    }

    /// The weakest sign, which the user is told about.
    bool names_no_node(const SampleRow& row, Sample below) const {
        if (content_ == Content::pairs || !is_word(row[0]) || is_node(row[0])) return false;
        if (2 * count_fields(below, 0, hints_.is_known) <= std::ssize(below)) return false;
        if (content_ == Content::values)
            return counts_columns(row, 1) || is_all_new_words(row, below);
        const bool role =
            content_ == Content::roles && is_one_of(lower_case(row[1]), {"train", "val", "test"});
        return is_word(row[1]) && !recurs(row, 1, below) && !role;
    }

    /// "buyer,shop" above "C17,S4": words, where the ends below all have digits.
    bool stands_above_codes(const SampleRow& row, Sample below) const {
        const auto has_codes = [](const SampleRow& other) {
            return has_digit(other[0]) && has_digit(other[1]);
        };
        return content_ == Content::pairs && below.size() >= 5 && !has_digit(row[0]) &&
               !has_digit(row[1]) && is_all_new_words(row, below) &&
               std::ranges::all_of(below, has_codes);
    }

private:
    static bool is_all_new_words(const SampleRow& row, Sample below) {
        for (Index column = 0; column < row.size(); ++column)
            if (!is_word(row[column]) || is_dressed_number(row[column]) ||
                recurs(row, column, below))
                return false;
        return true;
    }

    bool is_node(std::string_view id) const {
        return content_ != Content::pairs && hints_.is_known(id);
    }

    bool stands_above_numbers(const SampleRow& row, Sample below) const {
        std::vector<SampleRow> data;
        for (const SampleRow& other : below.first(std::min<std::size_t>(below.size(), 50)))
            if (other.fields != row.fields) data.push_back(other);
        const Index named = content_ == Content::values && counts_columns(row, 1) ? 1 : row.size();
        bool found = false;
        for (Index column = 0; column < named; ++column) {
            // Features may be named by numbers, but a row does not start with one and go on in
            // words.
            if (is_number(row[column]) && (content_ != Content::values || !found)) return false;
            // In an edge list of text ids, one end may well be a number in a few rows.
            const bool may_be_id = content_ == Content::pairs && column < 2 && data.size() < 5 &&
                                   !is_numeric(data, 1 - column);
            const bool above_numbers =
                is_numeric(data, column) ||
                (!has_digit(row[column]) && holds_dressed_numbers(data, column));
            found = found || (is_word(row[column]) && above_numbers && !may_be_id);
        }
        return found;
    }

    Content content_;
    const TableHints& hints_;
};

// Whether `row` can be a title above a table of this width.
bool is_title(const SampleRow& row, Index width, Sample data) {
    if (std::ranges::none_of(row.fields, is_word)) return false;
    return row.size() != width || (is_word(row[0]) && is_numeric(data, 0));
}

// The position of the header among the first rows.
std::optional<Index> find_header(Sample rows, const HeadingGuess& guess) {
    std::optional<Index> header;
    for (Index at = 0; at < std::min(std::ssize(rows), most_title_rows); ++at) {
        const Sample below = rows.subspan(at + 1);
        const auto fits_above = [&](const SampleRow& row) {
            return is_title(row, rows[at].size(), below) || guess.is_wide_title(row, rows, at);
        };
        if (!std::ranges::all_of(rows.first(at), fits_above)) continue;
        if (header && rows[at].fields == rows[*header].fields) break;
        // A row with its last cells empty does not make a title of the header above it.
        const bool gappy = header && rows[at].size() < rows[*header].size() &&
                           ends_with_empty_cell(rows[at]) &&
                           !HeadingGuess::is_plainly_header(rows[at], below);
        if (gappy || !guess.is_header(rows[at], below)) continue;
        header = at;
        if (HeadingGuess::is_plainly_header(rows[at], below) &&
            rows[at].size() == usual_width(below))
            break;
    }
    return header;
}

// Without a header, only numbers show that the lines above them are no rows.
Index count_titles(Sample rows) {
    const Index width = usual_width(rows);
    Index titles = 0;
    while (titles < std::min(std::ssize(rows), most_title_rows) && is_word(rows[titles][0]) &&
           rows[titles].size() != width)
        ++titles;
    return is_numeric(rows.subspan(titles), 0) ? titles : 0;
}

}  // namespace

Index usual_width(Sample rows) {
    std::map<Index, Index> counts;
    Index usual = 0;
    for (const SampleRow& row : rows)
        if (++counts[row.size()] >= counts[usual]) usual = row.size();
    return usual;
}

bool is_numeric(Sample rows, Index column) {
    return count_fields(rows, column, is_word) == 0 && count_fields(rows, column, is_number) > 0;
}

bool holds_only_bits(Sample rows) {
    const auto is_bit = [](std::string_view field) { return truth_value(field).has_value(); };
    return std::ranges::all_of(
        rows, [&](const SampleRow& row) { return std::ranges::all_of(row.fields, is_bit); });
}

bool counts_rows(Sample rows, Index column) {
    Index next = !rows.empty() && rows[0][column] == "1" ? 1 : 0;
    return std::ranges::all_of(
        rows, [&](const SampleRow& row) { return plain_integer(row[column]) == next++; });
}

bool counts_columns(const SampleRow& row, Index first) {
    for (Index column = first; column < row.size(); ++column)
        if (plain_integer(row[column]) != column - first) return false;
    return row.size() > first + 1;
}

Heading guess_heading(Sample rows, const SampleRow& comment, const TableHints& hints,
                      Remarks& remarks) {
    const bool starts_with_pair = hints.content == Content::pairs && !is_word(rows[0][2]) &&
                                  hints.is_known(rows[0][0]) && hints.is_known(rows[0][1]);
    if (starts_with_pair && !hints.header) return {};
    const HeadingGuess guess(hints);
    std::optional<Index> header = find_header(rows, guess);
    const auto first =
        std::ranges::find_if(rows, [](const SampleRow& row) { return row.size() > 1; });
    if (hints.header) {
        header = *hints.header ? header.value_or(0) : std::optional<Index>();
    } else if (!header && first != rows.end() && first - rows.begin() < most_title_rows &&
               guess.names_no_node(*first, Sample(first + 1, rows.end()))) {
        header = first - rows.begin();
        remarks.note("took line {} for a header, since {} is no node; see --header", first->line,
                     in_quotes((*first)[0]));
    } else if (!header && guess.stands_above_codes(rows[0], rows.subspan(1))) {
        header = 0;
        remarks.note("took line {} for a header, since it is unlike the rows; see --header",
                     rows[0].line);
    }

    Heading heading{header.value_or(count_titles(rows))};
    if (heading.rows > 0) remarks.note("skipped the title {}", in_quotes(rows[0].text));
    if (header) heading.names = rows[heading.rows++].fields;
    const Sample data = rows.subspan(heading.rows);
    if (header && !data.empty() && std::ssize(heading.names) == usual_width(data) - 1 &&
        !hints.uneven && (counts_rows(data, 0) || data[0].text.starts_with('"')))
        heading.names.insert(heading.names.begin(), "");
    if (!header && comment.size() == usual_width(data) &&
        std::ranges::none_of(comment.fields, is_number) && count_column_names(comment, data) >= 2)
        heading.names = comment.fields;
    return heading;
}

}  // namespace ucmf::text
