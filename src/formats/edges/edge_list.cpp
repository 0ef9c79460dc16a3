// Edge lists: two ids a row, perhaps a weight, perhaps more.
#include <algorithm>

#include "ucmf/core/huge_pages.hpp"
#include "ucmf/formats/edges/column_names.hpp"
#include "ucmf/formats/edges/column_values.hpp"
#include "ucmf/formats/edges/edge_ends.hpp"
#include "ucmf/formats/sides.hpp"
#include "ucmf/formats/text_formats.hpp"

namespace ucmf::formats {
namespace {

std::optional<Index> choose_weight(const Table& table, const EdgeEnds& ends, Reading& reading) {
    if (reading.options.ignore_weights) return {};
    if (!reading.options.weight_column.empty())
        return table.require("weight-column", reading.options.weight_column);
    std::vector<Index> others = table.columns();
    std::erase_if(others,
                  [&](Index column) { return column == ends.source || column == ends.target; });
    for (const Index column : others)
        if (table.is_named(column, {"weight"})) return column;
    for (const Index column : others)
        if (names_weight(table.name(column))) return column;

    const Sample rows = table.sample();
    const auto further = std::ranges::upper_bound(others, std::max(ends.source, ends.target));
    for (auto column = further; column != others.end(); ++column) {
        // One slip among the weights should be an error, not a reason to drop them all.
        const Index numbers = std::ranges::count_if(
            rows, [&](const auto& row) { return real_number(row[*column]).has_value(); });
        if (2 * numbers < std::ssize(rows)) continue;
        const bool time = names_time(table.name(*column)) || holds_times(rows, *column);
        const bool unnamed = is_one_of(letters_of(table.name(*column)), {"", "v", "x"});
        if (!time && unnamed && column == further) {
            const auto like_first = [&](const SampleRow& row) {
                return row[*column] == rows[0][*column];
            };
            if (!std::ranges::all_of(rows, like_first))
                reading.notes.push_back(
                    fmt::format("took {} for the weight; --ignore-weights leaves it out",
                                table.describe(*column)));
            return *column;
        }
        break;
    }
    return {};
}

void note_unused_columns(const Table& table, EdgeEnds ends, std::optional<Index> weights,
                         Reading& reading) {
    constexpr Index most_shown = 6;
    std::string unused;
    std::string remedy;
    Index count = 0;
    for (const Index column : table.columns()) {
        if (column == ends.source || column == ends.target || column == weights) continue;
        const bool numeric = is_numeric(table.sample(), column);
        const bool time =
            names_time(table.name(column)) || (numeric && holds_times(table.sample(), column));
        if (++count > most_shown) continue;
        unused += (count > 1 ? ", " : "") + table.describe(column);
        const bool could_weigh = numeric && !time && column > std::max(ends.source, ends.target) &&
                                 !weights && !reading.options.ignore_weights;
        if (could_weigh && remedy.empty())
            remedy = fmt::format("; --weight-column {} would make that the weight", column + 1);
    }
    if (count > 0)
        reading.notes.push_back(fmt::format(
            "left unused: {}{}{}", unused,
            count > most_shown ? fmt::format(" and {} more", count - most_shown) : "", remedy));
}

// KONECT starts a file with "% bip" if each of its two columns numbers nodes of its own.
bool is_marked_bipartite(std::string_view text) {
    return text.starts_with("% bip ") || text.starts_with("%bip ");
}

// NetworkX ends each row with a dict: {} or {'weight': 2.5, 'colour': 'red'}.
std::string_view weight_attribute(std::string_view line) {
    constexpr std::string_view key = "'weight':";
    const std::size_t found = line.find(key);
    if (found == std::string_view::npos) return "1";
    line.remove_prefix(found + key.size());
    const std::string_view weight = trimmed(line.substr(0, line.find_first_of(",}")));
    const std::size_t open = weight.find('(');  // NumPy 2 writes np.float64(2.5).
    const bool wrapped = weight.starts_with("np.") && weight.ends_with(')');
    return wrapped ? weight.substr(open + 1, weight.size() - open - 2) : weight;
}

// NetworkX does not quote its ids, so one with a space or a comma pushes the dict further along.
void check_place_of_attributes(const Tokenizer& row) {
    if (row.whole_line().find('{') == npos) return;
    const std::string_view line = trimmed(row.whole_line());
    const bool has_dict = line.ends_with(" {}") ||
                          (line.ends_with('}') && line.find(" {'") != std::string_view::npos);
    if (has_dict && !row[2].starts_with('{'))
        row.fail(
            "expected two ids before NetworkX's attributes; if ids have spaces or commas, write "
            "the file with delimiter='\\t'");
}

bool could_list_neighbours(const Table& table) {
    const EdgeEvidence values(table);
    return values[0].never_repeats() &&
           values[0].is_integer() == is_number(table.row().fields().back());
}

// Uneven rows are how a list of neighbours, or a name with the delimiter in it, shows itself.
void check_width(const Table& table, EdgeEnds ends) {
    const Tokenizer& row = table.row();
    const Index width = table.width();
    if (row.size() == width || (row.size() < width && table.delimiter() != blanks)) return;
    const auto is_comment = [](std::string_view field) {
        return field.starts_with('#') || field.starts_with('%');
    };
    if (row.size() > width && is_comment(row[width])) return;
    const bool free_text = is_number(row[0]) && is_number(row[1]) &&
                           !is_number(table.sample()[0][2]) && !is_number(row[2]);
    if (free_text && table.delimiter() == blanks) return;
    // Naming the columns would drop the other neighbours, and cannot mend a row that lacks an end.
    const std::string remedy =
        row.size() <= std::max(ends.source, ends.target) ? "mend or remove the row"
        : could_list_neighbours(table)
            ? "put quotes around a name with the delimiter in it, or remove the further fields"
            : fmt::format(
                  "put quotes around a name with the delimiter in it; if further fields are "
                  "neither names nor neighbours, say "
                  "--source-column {} --target-column {}",
                  ends.source + 1, ends.target + 1);
    row.fail(
        "expected {} fields as in the other rows, found {}; if each row is a node and its "
        "neighbours, say --format adjlist; otherwise {}",
        width, row.size(), remedy);
}

void refuse_matrix(const Table& table) {
    const Sample rows = table.sample();
    const auto is_bits = [](const SampleRow& row) {
        return std::ranges::all_of(
            row.fields, [](const auto& field) { return truth_value(field).has_value(); });
    };
    if (rows.size() == 2 && table.width() >= 5 && !table.has_header() && is_numeric(rows, 2))
        throw InputError(
            "with 2 rows of {} numbers it seems to have an edge in each column; save it "
            "transposed, or say --format edges if it has just 2 edges",
            table.width());
    const bool square = std::abs(table.width() - std::ssize(rows)) <= 1 &&
                        (table.width() >= 5 || (rows.size() >= 3 && table.width() >= 3 &&
                                                std::ranges::all_of(rows, is_bits)));
    if ((square || table.width() > 20) && is_numeric(rows, 1) &&
        is_numeric(rows, table.width() - 1) && table.named({"source", "src", "from"}).empty())
        throw InputError(
            "with {} columns it looks like a matrix or features, not edges; if it is an edge "
            "list, say --format edges, and if each row is a node and its neighbours, --format "
            "adjlist",
            table.width());
}

// From the end of the file, where sorted ids are longest, with room to spare.
std::size_t estimate_rows(std::string_view text) {
    const std::string_view end =
        text.substr(text.size() - std::min<std::size_t>(text.size(), 1 << 16));
    return text.size() / end.size() * std::ranges::count(end, '\n') * 3 / 2;
}

// A header in unknown words, or a line of counts, leaves an edge apart from all the others.
void note_lone_first_edge(const Table& table, Reading& reading) {
    const std::vector<Key>& ends = reading.parts.edges.ends;
    if (table.has_header() || !reading.options.header.empty() || ends.size() < 6) return;
    const auto recurs = [&](Key id) {
        return std::find(ends.begin() + 2, ends.end(), id) != ends.end();
    };
    const Index others = std::ssize(ends) / 2 - 1;
    const bool counts = ends[1] == others && others >= 10;
    const bool could_name = IdTable::is_text(ends[0]) || (ends[0] == 0 && ends[1] == 1);
    if (counts || (could_name && !recurs(ends[0]) && !recurs(ends[1])))
        reading.notes.push_back(
            fmt::format("took line {}, {}, for an edge; if it is a header, say --header input",
                        table.sample()[0].line, in_quotes(table.sample()[0].text)));
}

EdgeLayout edge_layout_of(const Table& table, EdgeEnds ends, std::optional<Index> weights) {
    EdgeLayout layout{table.syntax(), table.width(), {}, ends.source, ends.target, weights};
    for (Index column = 0; table.has_header() && column < table.width(); ++column)
        layout.header.emplace_back(table.name(column));
    return layout;
}

}  // namespace

void read_edge_list(std::string_view text, Reading& reading) {
    const InputOptions& options = reading.options;
    if (is_marked_bipartite(text)) reading.parts.remembered.sides.emplace();
    Table table(text, hints_for(Given::input, reading), reading);
    const bool columns_given = !options.source_column.empty();
    if (options.format.empty() && !columns_given && !reading.from_parquet) refuse_matrix(table);
    const EdgeEnds ends = choose_ends(table, reading);
    const bool attributes = table.sample()[0][2].starts_with('{');
    const std::optional<Index> weights =
        attributes ? std::nullopt : choose_weight(table, ends, reading);
    reading.details.push_back(fmt::format("ends from {} and {}", table.describe(ends.source),
                                          table.describe(ends.target)));
    if (weights) reading.details.push_back("weights from " + table.describe(*weights));
    if (!attributes) note_unused_columns(table, ends, weights, reading);
    const std::string what = weights ? "the weight in " + table.describe(*weights) : "the weight";

    EdgeList& edges = reading.parts.edges;
    IdTable& ids = reading.parts.ids;
    reserve_large(edges.ends, 2 * estimate_rows(text));
    const Tokenizer& row = table.row();
    const bool plain = table.width() == 2 && ends.source == 0 && !weights;
    while (table.next(plain ? &edges.ends : nullptr)) {
        if (!columns_given) {
            check_place_of_attributes(row);
            if (!attributes) check_width(table, ends);
        }
        edges.ends.push_back(key_at(table, ends.source, ids));
        edges.ends.push_back(key_at(table, ends.target, ids));
        if (options.ignore_weights || !(attributes || weights)) continue;
        const std::string_view weight =
            attributes ? weight_attribute(row.whole_line()) : row[*weights];
        edges.weights.push_back(table.number(weight, what, "mend it, or say --ignore-weights"));
        if (edges.weights.back() < 0)
            row.fail("the weight {} is negative; --ignore-weights leaves weights out",
                     in_quotes(weight));
    }
    table.finish();
    note_lone_first_edge(table, reading);
    settle_sides({std::string(table.name(ends.source)), std::string(table.name(ends.target))},
                 reading);
    const bool has_one_kind =
        options.no_bipartite ||
        (!reading.parts.remembered.sides &&
         kinds_named(table.name(ends.source), table.name(ends.target)) == Kinds::one);
    if (has_one_kind && !attributes) reading.edge_layout = edge_layout_of(table, ends, weights);
}

}  // namespace ucmf::formats
