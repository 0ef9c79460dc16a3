// What an edge list's columns mean: two ends, perhaps a weight, perhaps more.
#include "ucmf/formats/edges/evidence.hpp"

namespace ucmf::formats {
namespace {

void refuse_matrix(const Table& table) {
    const Sample rows = table.sample();
    if (rows.size() == 2 && table.width() >= 5 && !table.has_header() && is_numeric(rows, 2))
        throw InputError(
            "with 2 rows of {} numbers it seems to have an edge in each column; save it "
            "transposed, or say --format edges if it has just 2 edges",
            table.width());
    const bool square =
        std::abs(table.width() - std::ssize(rows)) <= 1 &&
        (table.width() >= 5 || (rows.size() >= 3 && table.width() >= 3 && holds_only_bits(rows)));
    if ((square || table.width() > 20) && is_numeric(rows, 1) &&
        is_numeric(rows, table.width() - 1) && table.named({"source", "src", "from"}).empty())
        throw InputError(
            "with {} columns it looks like a matrix or features, not edges; if it is an edge "
            "list, say --format edges, and if each row is a node and its neighbours, --format "
            "adjlist",
            table.width());
}

Index last_end(const Schema& schema) {
    return std::max(*schema.column(Meaning::source), *schema.column(Meaning::target));
}

// KONECT and SNAP say it in their first line, and Gephi in a column.
bool says_undirected(const Table& table) {
    const std::string first =
        lower_case(table.text().substr(0, std::min<std::size_t>(200, table.text().find('\n'))));
    if (first.starts_with("% sym") || (first.starts_with('#') && first.find("undirected") != npos))
        return true;
    return std::ranges::any_of(table.named({"type"}), [&](Index column) {
        return lower_case(table.sample()[0][column]) == "undirected";
    });
}

// Words that repeat: in a column named for them, between the ends of a triple, or after those in a
// table of just three columns without names.
void claim_relation(const Table& table, const Reading& reading, Schema& schema) {
    const std::string& choice = reading.options.relation_column;
    if (choice == "none" && !table.find(choice)) return;
    if (!choice.empty())
        return schema.claim(Meaning::relation, table.require("relation-column", choice),
                            Certainty::given);
    const std::vector<Index> others = schema.unclaimed(table.columns());
    if (others.empty() || others.front() >= EdgeEvidence::most_columns) return;
    const EdgeEvidence values(table);
    const Index source = *schema.column(Meaning::source);
    for (const Index column : others) {
        if (column >= EdgeEvidence::most_columns ||
            (!reading.options.weight_column.empty() &&
             table.find(reading.options.weight_column) == column) ||
            is_one_of(lower_case(table.sample()[0][column]), {"directed", "undirected"}))
            continue;
        const bool is_named = names_relation(table.name(column));
        const bool in_triple = !table.has_header() && table.width() == 3 && column > source &&
                               values[column].is_text() && !holds_dates(table.sample(), column) &&
                               !table.sample()[0][column].starts_with('{');
        constexpr Index most_in_a_survey = 1000;
        const Index count = values[column].count();
        const bool repeats =
            count <= most_in_a_survey && (2 * count <= values.rows() || (is_named && count < 20));
        if ((is_named || in_triple) && repeats && !values[column].is_fraction())
            return schema.claim(Meaning::relation, column,
                                is_named ? Certainty::evident : Certainty::guessed);
    }
}

void claim_weight(const Table& table, Reading& reading, Schema& schema) {
    if (const std::string& choice = reading.options.weight_column; !choice.empty())
        return schema.claim(Meaning::weight, table.require("weight-column", choice),
                            Certainty::given);
    const std::vector<Index> others = schema.unclaimed(table.columns());
    for (const Index column : others)
        if (table.is_named(column, {"weight"}))
            return schema.claim(Meaning::weight, column, Certainty::evident);
    for (const Index column : others)
        if (names_weight(table.name(column)))
            return schema.claim(Meaning::weight, column, Certainty::evident);

    const auto further = std::ranges::upper_bound(others, last_end(schema));
    if (further == others.end()) return;
    const Index column = *further;
    const Sample rows = table.sample();
    // One slip among the weights should be an error, not a reason to drop them all.
    const Index numbers = count_fields(rows, column, real_number);
    const bool unnamed = is_one_of(letters_of(table.name(column)), {"", "v", "x"});
    if (2 * numbers < std::ssize(rows) || !unnamed || holds_times(rows, column)) return;
    schema.claim(Meaning::weight, column, Certainty::guessed);
    const auto like_first = [&](const SampleRow& row) { return row[column] == rows[0][column]; };
    if (!std::ranges::all_of(rows, like_first))
        reading.note("took {} for the weight; --ignore-weights leaves it out",
                     table.describe(column));
}

void note_unused_columns(const Table& table, const Schema& schema, Reading& reading) {
    constexpr Index most_shown = 6;
    std::vector<Index> unused = schema.unclaimed(table.columns());
    if (unused.empty()) return;
    const Index more = std::ssize(unused) - most_shown;
    if (more > 0) unused.resize(most_shown);
    const auto could_weigh = std::ranges::find_if(unused, [&](Index column) {
        return column > last_end(schema) && is_numeric(table.sample(), column) &&
               !names_time(table.name(column)) && !holds_times(table.sample(), column);
    });
    const bool advises = could_weigh != unused.end() && !schema.column(Meaning::weight) &&
                         !reading.options.ignore_weights;
    reading.note(
        "left unused: {}{}{}",
        fmt::join(mapped(unused, [&](Index at) { return table.describe(at); }), ", "),
        more > 0 ? fmt::format(" and {} more", more) : "",
        advises ? fmt::format("; --weight-column {} would make that the weight", *could_weigh + 1)
                : "");
}

}  // namespace

Schema guess_edge_schema(const Table& table, Reading& reading) {
    const InputOptions& options = reading.options;
    // KONECT starts a file with "% bip" if each of its two columns numbers nodes of its own.
    if (table.text().starts_with("% bip ") || table.text().starts_with("%bip "))
        reading.parts.remembered.sides.emplace();
    if (options.format.empty() && options.source_column.empty() && !reading.from_parquet)
        refuse_matrix(table);
    Schema schema = Schema::blank(table);
    claim_ends(table, reading, schema);
    schema.is_undirected = says_undirected(table);
    if (table.sample()[0][2].starts_with('{')) {
        schema.claim(Meaning::attributes, 2, Certainty::evident);
        return schema;
    }
    claim_relation(table, reading, schema);
    if (!options.ignore_weights) claim_weight(table, reading, schema);
    note_unused_columns(table, schema, reading);
    return schema;
}

}  // namespace ucmf::formats
