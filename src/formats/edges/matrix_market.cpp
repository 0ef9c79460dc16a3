// Matrix Market: a banner, the sizes, then "row column [value]" from 1, or every value by column.
#include "ucmf/formats/arrays/array.hpp"

namespace ucmf::formats {
namespace {

struct Banner {
    bool dense = false;
    bool has_values = false;
    /// The factor from an entry to its image across the diagonal, if it has one.
    float mirror = 0;
};

struct Entries {
    std::vector<std::int32_t> rows;
    std::vector<std::int32_t> columns;
    std::vector<float> values;

    void add(Index row, Index column, float value, float mirror) {
        if (value == 0) return;
        rows.push_back(static_cast<std::int32_t>(row));
        columns.push_back(static_cast<std::int32_t>(column));
        values.push_back(value);
        if (mirror != 0 && row != column) add(column, row, mirror * value, 0);
    }
};

// The first line that is not blank, in lower case and without its % marks.
std::string banner_line(std::string_view text) {
    text.remove_prefix(std::min(text.find_first_not_of(" \t\n"), text.size()));
    if (!text.starts_with('%')) return "";
    text.remove_prefix(text.find_first_not_of('%'));
    return lower_case(text.substr(0, std::min<std::size_t>(text.find('\n'), 200)));
}

Banner read_banner(std::string_view text, bool pattern_is_enough) {
    const std::string line = banner_line(text) + "\n";
    Tokenizer words(line);
    words.next();
    if (words[0] != "matrixmarket" || words[1] != "matrix" ||
        !is_one_of(words[2], {"coordinate", "array"}) ||
        !is_one_of(words[3],
                   {"real", "double", "integer", "unsigned-integer", "pattern", "complex"}) ||
        !is_one_of(words[4], {"", "general", "symmetric", "skew-symmetric", "hermitian"}))
        throw InputError(
            "line 1: expected a banner such as '%%MatrixMarket matrix coordinate real general'");
    const bool dense = words[2] == "array";
    if (words[3] == "complex" && (dense || !pattern_is_enough))
        throw InputError(
            "line 1: expected real values; --ignore-weights takes a complex matrix's pattern");
    const bool general = is_one_of(words[4], {"", "general"});
    const float sign = words[4] == "skew-symmetric" ? -1 : 1;
    return {dense, dense || !is_one_of(words[3], {"pattern", "complex"}), general ? 0 : sign};
}

float value_at(const Tokenizer& line, Index field) {
    const auto value = static_cast<float>(real_number(line[field]).value_or(NAN));
    if (!std::isfinite(value))
        line.fail("expected a finite value, found {}", in_quotes(line[field]));
    return value;
}

bool is_matrix_market(std::string_view text, const Reading& reading) {
    return reading.given != Given::split && banner_line(text).starts_with("matrixmarket");
}

SparseMatrix parse_matrix_market(std::string_view text, bool pattern_is_enough) {
    const Banner banner = read_banner(text, pattern_is_enough);
    Tokenizer line(text);
    if (!line.next_filled()) throw InputError("it ends before the matrix's sizes");
    const Index rows = line.integer(0, "a row count", 1, most_nodes);
    const Index columns = line.integer(1, "a column count", 1, most_nodes);
    if (banner.mirror != 0 && rows != columns) line.fail("a symmetric matrix must be square");
    // A dense symmetric matrix lists its lower triangle, and a skew one leaves out the diagonal.
    const Index below = banner.mirror < 0 ? 1 : 0;
    const Index all = banner.mirror == 0 ? rows * columns : (rows - below) * (rows - below + 1) / 2;
    const Index count =
        banner.dense ? all
                     : line.integer(2, "an entry count", 0, std::numeric_limits<Index>::max());
    if (count > std::ssize(text))
        line.fail(
            "it declares {} entries, more than a file of this size can hold; is it truncated?",
            count);
    check_declared_rows(rows, count);

    Entries entries;
    Index row = below;
    Index column = 0;
    for (Index entry = 0; entry < count; ++entry) {
        if (!line.next_filled())
            throw InputError("it ends after {} of its {} entries", entry, count);
        if (banner.dense) {
            if (line.size() != 1) line.fail("expected one value, found {}", line.size());
            entries.add(row, column, value_at(line, 0), banner.mirror);
            if (++row < rows) continue;
            ++column;
            row = banner.mirror == 0 ? 0 : column + below;
        } else {
            row = line.integer(0, "a row", 1, rows) - 1;
            column = line.integer(1, "a column", 1, columns) - 1;
            entries.add(row, column, banner.has_values ? value_at(line, 2) : 1, banner.mirror);
        }
    }
    if (line.next_filled()) line.fail("expected only {} entries", count);
    return {group_by_row(rows, entries.rows, entries.columns, entries.values), columns};
}

void read_matrix_market(std::string_view text, Reading& reading) {
    const bool is_graph = reading.given == Given::input;
    SparseMatrix matrix = parse_matrix_market(text, is_graph && reading.options.ignore_weights);
    if (is_graph) return reading.parts.set_adjacency(matrix, 1);
    if (reading.given == Given::labels) {
        reading.parts.labels = to_labels(std::move(matrix), reading.options.target_type);
    } else {
        reading.parts.features = {{}, std::move(matrix)};
    }
}

}  // namespace

extern const Format mtx_format{"mtx", is_matrix_market, read_matrix_market};
extern const Format mtx_nodes_format{"Matrix Market", is_matrix_market, read_matrix_market,
                                     Serves::nodes};

}  // namespace ucmf::formats
