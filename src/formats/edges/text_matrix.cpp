// A matrix as a table, with or without names for its rows and its columns. If those are the same
// nodes, it is an adjacency matrix. Otherwise it is an incidence matrix, and has two sides.
#include <cctype>

#include "ucmf/formats/format.hpp"
#include "ucmf/formats/tables.hpp"

namespace ucmf::formats {
namespace {

bool is_blank_cell(std::string_view field) {
    return is_missing(field) || field == "-";
}

bool is_cell(std::string_view field) {
    return is_blank_cell(field) || is_number(field) || truth_value(field);
}

// A spreadsheet's or pandas' sums are no node's.
bool names_totals(std::string_view name) {
    return is_one_of(letters_of(name), {"total", "totals", "grandtotal", "sum"}) || name == "All";
}

// R makes "X7" of the heading 7, and "a.b" of "a b".
std::string as_r_heading(std::string_view name) {
    std::string heading =
        !name.empty() && std::isdigit(static_cast<unsigned char>(name[0])) != 0 ? "X" : "";
    for (const unsigned char byte : name)
        heading +=
            std::isalnum(byte) != 0 || byte == '_' || byte >= 0x80 ? static_cast<char>(byte) : '.';
    return heading;
}

struct TextMatrix {
    std::vector<std::string> row_names;
    std::vector<std::string> column_names;
    SparseMatrix cells;

    TextMatrix(Table& table, bool may_guess_header) {
        column_names = table.header();
        Sample rows = table.sample();
        // Names that are numbers look like a row: under a blank corner, or as pandas counts them.
        const bool starts_with_names =
            may_guess_header && column_names.empty() && rows.size() > 1 &&
            ((rows[0][0].empty() && !rows[1][0].empty()) ||
             (!is_cell(rows[0][0]) && is_cell(rows[1][0])) ||
             (counts_columns(rows[0], 0) && rows[0].size() > 2) || !is_cell(rows[0][1]));
        if (starts_with_names) {
            column_names = rows[0].fields;
            rows = rows.subspan(1);
            table.next();
        }
        const Index width = std::max(std::ssize(column_names), table.width());
        if (starts_with_names && std::ssize(column_names) == width - 1)
            column_names.insert(column_names.begin(), "");
        const bool names_rows = has_row_names(rows, width);
        if (names_rows && !column_names.empty()) column_names.erase(column_names.begin());
        const bool has_totals = !column_names.empty() && names_totals(column_names.back());
        if (has_totals) column_names.pop_back();
        cells.width = width - Index{names_rows} - Index{has_totals};
        for (const Tokenizer& row = table.row(); table.next();) {
            if (names_rows && names_totals(row[0])) continue;
            if (row.size() > width || (row.size() < width && table.delimiter() == blanks))
                row.fail("expected {} fields as in the matrix's other rows, found {}", width,
                         row.size());
            if (names_rows) row_names.emplace_back(table.id(0));
            for (Index column = 0; column < cells.width; ++column) {
                const std::string_view field = row[column + Index{names_rows}];
                if (is_blank_cell(field)) continue;
                const std::optional<bool> bit = truth_value(field);
                cells.add(column, bit ? static_cast<float>(*bit)
                                      : table.number(field, "a cell of the matrix"));
            }
            cells.end_row();
        }
        table.finish();
    }

    // Names that are integers never repeat, and the cells would not be square with them.
    bool has_row_names(Sample rows, Index width) const {
        if (count_fields(rows, 0, is_cell) < std::ssize(rows)) return true;
        if (column_names.empty())
            return std::ssize(rows) == width - 1 && width > 3 && counts_rows(rows, 0);
        if (is_one_of(column_names[0], {"", "Unnamed: 0"})) return true;
        std::set<std::optional<Index>> ids{std::nullopt};
        return !is_cell(column_names[0]) &&
               (std::ssize(rows) != width || is_cell(column_names.back())) &&
               std::ranges::all_of(rows, [&](const SampleRow& row) {
                   return ids.insert(plain_integer(row[0])).second;
               });
    }

    bool is_square() const { return cells.rows() == cells.width; }
    bool holds_bits() const { return std::ranges::count(cells.values, 1.0F) == cells.entries(); }

    bool is_symmetric() const {
        if (!is_square()) return false;
        const SparseRows turned = transposed(cells, cells.width);
        return turned.offsets == cells.offsets && turned.columns == cells.columns &&
               turned.values == cells.values;
    }

    bool has_empty_diagonal() const {
        return std::ranges::none_of(consecutive({0, cells.rows()}), [&](NodeId row) {
            return std::ranges::binary_search(cells.columns_of(row), row);
        });
    }

    /// Whether row i and column i are one node.
    bool is_aligned() const {
        if (!is_square()) return false;
        if (row_names.empty() || column_names.empty() || row_names == column_names) return true;
        return mapped(row_names, as_r_heading) == column_names ||
               (is_symmetric() && !shares_names());
    }

    /// Whether the rows and the columns name the same nodes, in any order. Counting is no naming.
    bool shares_names() const {
        const std::set<std::string_view> rows(row_names.begin(), row_names.end());
        const auto shared = std::ranges::count_if(
            column_names, [&](const std::string& name) { return rows.contains(name); });
        return shared > 1 && (is_square() || !plain_integer(row_names[0])) &&
               10 * shared >= 9 * std::min(std::ssize(row_names), std::ssize(column_names));
    }
};

// Rows that start with a name of their own, and go on with cells of which many are 0. An edge list
// would have ids in the first two of those.
bool has_marks_of_incidence(const Table& table) {
    const Sample rows = table.sample();
    std::set<std::string_view> names;
    Index zeros = 0;
    Index early_zeros = 0;
    Index first_zeros = 0;
    bool are_bits = true;
    for (const SampleRow& row : rows.subspan(1)) {
        if (!names.insert(row[0]).second) return false;
        for (Index column = 1; column < table.width(); ++column) {
            if (!is_cell(row[column])) return false;
            const bool is_zero = row[column].empty() || truth_value(row[column]) == false;
            zeros += is_zero;
            early_zeros += is_zero && column < 3;
            first_zeros += is_zero && column == 1;
            are_bits &= is_zero || truth_value(row[column]);
        }
    }
    const Index count = std::ssize(names);
    const bool has_corner = table.has_header() ? table.has_index_column() : rows[0][0].empty();
    const bool has_headings = table.has_header() || !is_cell(rows[0][0]);
    return count >= 2 &&
           (has_corner || !is_cell(rows[1][0]) || (has_headings && 4 * first_zeros >= count)) &&
           table.width() >= (are_bits ? 4 : 5) &&
           table.named({"source", "src", "from", "target", "dst", "to"}).empty() &&
           (are_bits || (5 * zeros >= count * table.width() &&
                         (4 * early_zeros >= count || 2 * zeros >= count * table.width())));
}

bool is_text_matrix(std::string_view text, const Reading& reading) try {
    if (reading.options.names_ends() || reading.is_sample) return false;
    Remarks unused;
    Table table(text, hints_for(reading), unused);
    if (table.width() < 3) return false;
    if (has_marks_of_incidence(table)) return true;
    constexpr Index most_bytes_a_cell = 64;
    if (std::ssize(text) / table.width() > most_bytes_a_cell * (table.width() + 10)) return false;
    const TextMatrix matrix(table, reading.options.header.empty());
    const bool has_both = !matrix.row_names.empty() && !matrix.column_names.empty();
    if (has_both) return matrix.is_aligned() || (matrix.is_square() && matrix.shares_names());
    if (!matrix.is_square() || matrix.cells.width < 3) return false;
    return matrix.holds_bits() ||
           (matrix.cells.width >= 5 && (matrix.is_symmetric() || matrix.has_empty_diagonal()));
} catch (const InputError&) {
    return false;
}

void read_text_matrix(std::string_view text, Reading& reading) {
    Table table(text, hints_for(reading), reading);
    const TextMatrix matrix(table, reading.options.header.empty());
    GraphParts& parts = reading.parts;
    const bool is_aligned = matrix.is_aligned() && !reading.options.bipartite;
    const auto keys_of = [&](const std::vector<std::string>& names, Index count) {
        if (names.empty()) return consecutive<Key>({0, count});
        if (std::ssize(names) != count || std::ranges::count(names, "") > 0 ||
            std::set(names.begin(), names.end()).size() < names.size())
            throw InputError(
                "each of the matrix's {} rows or columns needs a name of its own; it has {}", count,
                quoted_list(names));
        return mapped(names, [&](const std::string& name) { return parts.ids.key(name); });
    };
    if (is_aligned) {
        parts.set_adjacency(matrix.cells, 0);
        parts.nodes = keys_of(matrix.row_names.empty() ? matrix.column_names : matrix.row_names,
                              matrix.cells.width);
        reading.details.emplace_back("a row and a column for each node");
        return;
    }
    for (const std::string& name : matrix.row_names)
        if (matrix.is_square() && matrix.shares_names() && !reading.options.bipartite &&
            !plain_integer(name) && std::ranges::count(matrix.column_names, name) == 0)
            throw InputError(
                "the matrix has a row for {} but no column; mend the name, or say --bipartite",
                in_quotes(name));
    const bool has_sides =
        reading.options.bipartite || !(matrix.shares_names() || reading.options.no_bipartite);
    std::array sides{keys_of(matrix.row_names, matrix.cells.rows()),
                     keys_of(matrix.column_names, matrix.cells.width)};
    for (const int side : {0, 1}) {
        for (Key& key : sides[side]) {
            if (has_sides)
                key = parts.ids.key((side == 0 ? "left:" : "right:") + parts.ids.text(key));
            parts.listed_nodes.push_back(key);
        }
    }
    for (Index row = 0; row < matrix.cells.rows(); ++row)
        for (const std::int32_t column : matrix.cells.columns_of(row))
            parts.edges.add(sides[0][row], sides[1][column]);
    parts.edges.weights = matrix.cells.values;
    if (!has_sides) return;
    parts.remembered.sides.emplace();
    reading.note(
        "took it for a matrix that links its rows, as left:ID, to its columns, as right:ID; a "
        "table of nodes belongs in --features");
}

}  // namespace

extern const Format matrix_format{"matrix", is_text_matrix, read_text_matrix};

}  // namespace ucmf::formats
