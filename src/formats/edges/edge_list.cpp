// Edge lists: two ids a row, perhaps a weight, perhaps more.
#include "ucmf/core/huge_pages.hpp"
#include "ucmf/formats/edges/end_kinds.hpp"
#include "ucmf/formats/edges/evidence.hpp"
#include "ucmf/formats/edges/marks.hpp"
#include "ucmf/formats/format.hpp"
#include "ucmf/formats/questions.hpp"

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

// Uneven rows are how a list of neighbours, or a name with the delimiter in it, shows itself.
void check_width(const Table& table, Index source, Index target, const Reading& reading) {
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
    // A list of neighbours gives a node one row. Naming the columns would drop its other
    // neighbours.
    const EdgeEvidence values(table);
    const bool lacks_end = row.size() <= std::max(source, target);
    Proposals proposals;
    if (10 * values[0].count() >= 9 * values[0].filled) proposals.emplace_back("--format adjlist");
    if (!lacks_end &&
        (proposals.empty() || values[0].is_integer() != is_number(row.fields().back())))
        proposals.push_back(flags_for_ends(source, target));
    ask(reading,
        fmt::format("line {}: expected {} fields as in the other rows, found {}", row.line(), width,
                    row.size()),
        proposals,
        lacks_end ? "mend or remove the row" : "put quotes around a name with the delimiter in it");
}

// None for a missing one, if --missing-ends skips those.
std::optional<Key> end_at(const Table& table, Index column, bool has_kinds, Reading& reading) {
    const Tokenizer& row = table.row();
    if (const std::optional<Index> number = plain_integer(row[column]); number >= 0) return number;
    const std::string& rule = reading.options.missing_ends;
    const std::string_view id = rule == "keep" ? row[column] : table.id_if_any(column);
    // Otherwise `settle_placeholders` judges them, but it knows nothing of the rows' kinds.
    if (rule == "skip" && (id.empty() || (has_kinds && is_placeholder(id)))) return {};
    if (!id.empty()) return key_on(row, id, reading.parts.ids);
    ask(reading,
        fmt::format(
            "line {}: expected an id in {}, found {}", row.line(), table.describe(column),
            row[column].empty() ? "nothing" : "the missing value " + in_quotes(row[column])),
        {"--missing-ends skip", "--missing-ends keep"}, "fill it in, or remove the row");
}

float weight_from(std::string_view field, Table& table, const std::string& what,
                  const Reading& reading) try {
    if (!field.empty() && field[0] > '9')
        if (const std::optional<float> word = weight_in(field)) return *word;
    return table.number(field, what);
} catch (const InputError& error) {
    ask(reading, error.what(), {"--ignore-weights"}, "mend it");
}

// With every pair in the list, only some other column can say which are linked.
void check_for_every_pair(const Table& table, const Schema& schema, const Reading& reading) {
    if (schema.column(Meaning::weight) || reading.options.ignore_weights) return;
    Proposals proposals;
    for (const Index column : possible_weights(table, schema)) {
        bool has_zero = false;
        table.survey([&](const Tokenizer& row) { has_zero |= weight_in(row[column]) == 0; });
        if (has_zero) proposals.push_back(fmt::format("--weight-column {}", column + 1));
    }
    if (proposals.empty() || !list_every_pair(reading.parts.edges.ends)) return;
    proposals.resize(std::min<std::size_t>(proposals.size(), 3));
    proposals.emplace_back("--ignore-weights");
    ask(reading,
        "it lists nearly every pair of its nodes, so another column may say which are linked",
        proposals);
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
    EndKinds kinds(table, schema, options);
    reserve_large(edges.ends, 2 * estimate_rows(table.text()));
    const Tokenizer& row = table.row();
    const bool plain = table.width() == 2 && source == 0 && !weights && !kinds.are_stated();
    Index skipped = 0;
    while (table.next(plain ? &edges.ends : nullptr)) {
        if (!may_be_uneven) {
            check_place_of_attributes(row);
            if (!attributes) check_width(table, source, target, reading);
        }
        const std::optional<Key> first = end_at(table, source, kinds.are_stated(), reading);
        const std::optional<Key> second = end_at(table, target, kinds.are_stated(), reading);
        if (!first || !second) {
            ++skipped;
            continue;
        }
        edges.add(*first, *second);
        if (kinds.are_stated()) kinds.add(row);
        if (relations)
            edges.relations.push_back(relation_on(row, *relations, reading.parts.relations));
        if (options.ignore_weights || !(attributes || weights)) continue;
        edges.weights.push_back(weight_from(
            attributes ? weight_attribute(row.whole_line()) : row[*weights], table, what, reading));
    }
    table.finish();
    if (!reading.is_sample) {
        skipped += settle_placeholders(reading);
        note_lone_first_edge(table, reading);
        check_for_every_pair(table, schema, reading);
    }
    if (skipped > 0) reading.note("left out {} with a missing end", number_of(skipped, "row"));
    if (!kinds.finish(reading))
        settle_sides({std::string(table.name(source)), std::string(table.name(target))}, reading);
    const bool has_one_kind =
        options.no_bipartite || (!reading.parts.remembered.sides &&
                                 kinds_named(table.name(source), table.name(target)) == Kinds::one);
    if (has_one_kind && !attributes && !kinds.are_stated()) reading.plain_edges = schema;
}

extern const Format edges_format{.name = "edges", .read = read_table};
// input.cpp has found the file of its nodes.
extern const Format linqs_format{.name = "linqs", .read = read_table};

// Loading has made text of it.
extern const Format parquet_format{
    .name = "parquet",
    .recognises = [](std::string_view,
                     const Reading& reading) { return reading.parquet.has_value(); },
    .read =
        [](FileBytes& file, Reading& reading) {
            if (!reading.parquet) throw InputError("it is not a Parquet file");
            check_line_lengths(file.bytes);
            reading.text = file.bytes;
            read_table(file.bytes, reading);
        }};

}  // namespace ucmf::formats
