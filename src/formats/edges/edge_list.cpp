// Edge lists: two ids a row, perhaps a weight, perhaps more.
#include "ucmf/core/huge_pages.hpp"
#include "ucmf/formats/edges/evidence.hpp"
#include "ucmf/formats/format.hpp"

namespace ucmf::formats {
namespace {

// NetworkX ends each row with a dict: {} or {'weight': 2.5, 'colour': 'red'}.
std::string_view weight_attribute(std::string_view line) {
    constexpr std::string_view key = "'weight':";
    const std::size_t found = line.find(key);
    if (found == npos) return "1";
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
    const bool has_dict =
        line.ends_with(" {}") || (line.ends_with('}') && line.find(" {'") != npos);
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
void check_width(const Table& table, Index source, Index target) {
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
        row.size() <= std::max(source, target) ? "mend or remove the row"
        : could_list_neighbours(table)
            ? "put quotes around a name with the delimiter in it, or remove the further fields"
            : fmt::format(
                  "put quotes around a name with the delimiter in it; if further fields are "
                  "neither names nor neighbours, say --source-column {} --target-column {}",
                  source + 1, target + 1);
    row.fail(
        "expected {} fields as in the other rows, found {}; if each row is a node and its "
        "neighbours, say --format adjlist; otherwise {}",
        width, row.size(), remedy);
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
        reading.note("took line {}, {}, for an edge; if it is a header, say --header input",
                     table.sample()[0].line, in_quotes(table.sample()[0].text));
}

}  // namespace

std::uint16_t relation_on(const Tokenizer& row, Index column, NameCodes& relations) try {
    return relations.code(row[column], "relations");
} catch (const InputError& error) {
    row.fail("{}; --relation-column none leaves them out", error.what());
}

void read_edge_rows(Table& table, const Schema& schema, Reading& reading) {
    const InputOptions& options = reading.options;
    const Index source = *schema.column(Meaning::source);
    const Index target = *schema.column(Meaning::target);
    const std::optional<Index> weights = schema.column(Meaning::weight);
    const bool attributes = schema.column(Meaning::attributes).has_value();
    const bool may_be_uneven = schema.has(Meaning::source, Certainty::given);
    reading.details.push_back(
        fmt::format("ends from {} and {}", table.describe(source), table.describe(target)));
    if (weights) reading.details.push_back("weights from " + table.describe(*weights));
    const std::optional<Index> relations = schema.column(Meaning::relation);
    if (relations) reading.details.push_back("relations from " + table.describe(*relations));
    reading.parts.is_undirected = schema.is_undirected;
    const std::string what = weights ? "the weight in " + table.describe(*weights) : "the weight";

    EdgeList& edges = reading.parts.edges;
    IdTable& ids = reading.parts.ids;
    reserve_large(edges.ends, 2 * estimate_rows(table.text()));
    const Tokenizer& row = table.row();
    const bool plain = table.width() == 2 && source == 0 && !weights;
    while (table.next(plain ? &edges.ends : nullptr)) {
        if (!may_be_uneven) {
            check_place_of_attributes(row);
            if (!attributes) check_width(table, source, target);
        }
        edges.ends.push_back(key_at(table, source, ids));
        edges.ends.push_back(key_at(table, target, ids));
        if (relations)
            edges.relations.push_back(relation_on(row, *relations, reading.parts.relations));
        if (options.ignore_weights || !(attributes || weights)) continue;
        const std::string_view weight =
            attributes ? weight_attribute(row.whole_line()) : row[*weights];
        edges.weights.push_back(table.number(weight, what, "mend it, or say --ignore-weights"));
    }
    table.finish();
    if (!reading.is_sample) note_lone_first_edge(table, reading);
    settle_sides({std::string(table.name(source)), std::string(table.name(target))}, reading);
    const bool has_one_kind =
        options.no_bipartite || (!reading.parts.remembered.sides &&
                                 kinds_named(table.name(source), table.name(target)) == Kinds::one);
    if (has_one_kind && !attributes) reading.plain_edges = schema;
}

extern const Format edges_format{.name = "edges", .read = read_table};
// input.cpp has found the file of its nodes.
extern const Format linqs_format{.name = "linqs", .read = read_table};

// Loading has made text of it.
extern const Format parquet_format{
    .name = "parquet",
    .recognises = [](std::string_view, const Reading& reading) { return reading.from_parquet; },
    .read =
        [](FileBytes& file, Reading& reading) {
            if (!reading.from_parquet) throw InputError("it is not a Parquet file");
            check_line_lengths(file.bytes);
            read_table(file.bytes, reading);
        }};

}  // namespace ucmf::formats
