// What an edge list's columns mean: two ends, perhaps a weight, perhaps more.
#include "ucmf/formats/edges/end_kinds.hpp"
#include "ucmf/formats/edges/evidence.hpp"
#include "ucmf/formats/questions.hpp"

namespace ucmf::formats {
namespace {

// What `matrix_format` was not sure of.
void check_for_matrix(const Table& table, const Reading& reading) {
    const Sample rows = table.sample();
    if (rows.size() == 2 && table.width() >= 5 && !table.has_header() && is_numeric(rows, 2))
        ask(reading,
            fmt::format("with 2 rows of {} numbers it seems to have an edge in each column",
                        table.width()),
            {"--format edges"}, "save it transposed");
    const bool square =
        std::abs(table.width() - std::ssize(rows)) <= 1 &&
        (table.width() >= 5 || (rows.size() >= 3 && table.width() >= 3 && holds_only_bits(rows)));
    if ((square || table.width() > 20) && is_numeric(rows, 1) &&
        is_numeric(rows, table.width() - 1) && table.named({"source", "src", "from"}).empty())
        ask(reading,
            fmt::format("with {} columns it looks like a matrix or features, not edges",
                        table.width()),
            holds_only_bits(rows)
                ? Proposals{"--format matrix"}
                : Proposals{"--format matrix", "--format edges", "--format adjlist"});
}

// Subject, relation, object and a time that only rises, all numbered. Some add a constant.
bool claim_quadruples(const Table& table, Reading& reading, Schema& schema) {
    const InputOptions& options = reading.options;
    if (table.has_header() || table.width() < 4 || table.width() > 5 || options.names_ends() ||
        !(options.weight_column + options.relation_column + options.format).empty() ||
        options.bipartite)
        return false;
    const EdgeEvidence values(table);
    const Index nodes = std::min(values[0].count(), values[2].count());
    const auto time_of = [](const SampleRow& row) { return plain_integer(row[3]); };
    if (!std::ranges::all_of(std::array{0, 1, 2, 3},
                             [&](int at) { return values[at].is_integer(); }) ||
        (table.width() == 5 && values[4].count() > 1) ||
        !std::ranges::is_sorted(table.sample(), {}, time_of) ||
        2 * values[3].count() > values.rows() || nodes < 8 || 10 * values[1].count() > 7 * nodes ||
        values.likeness(0, 2) < std::max(0.75, values.likeness(0, 1)))
        return false;
    schema.claim(Meaning::source, 0, Certainty::guessed);
    schema.claim(Meaning::target, 2, Certainty::guessed);
    schema.claim(Meaning::relation, 1, Certainty::guessed);
    reading.note(
        "took each row for a subject, a relation, an object and a time, which is left unused");
    return true;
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
        const bool is_named =
            names_relation(table.name(column)) || lower_case(table.name(column)) == "~label";
        const bool in_triple = !table.has_header() && column > source &&
                               (table.width() == 3 || column < last_end(schema)) &&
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

// Ends with only 0 and 1, or with the values of most other columns, are the cells of a matrix that
// lacks its usual marks.
void check_for_ends_among_cells(const Table& table, const Schema& schema, const Reading& reading) {
    const Sample rows = table.sample();
    const std::vector<Index>& columns = table.columns();
    const Index source = *schema.column(Meaning::source);
    const Index target = *schema.column(Meaning::target);
    if (rows.size() < 4 || !schema.has(Meaning::target, Certainty::guessed) ||
        !reading.options.format.empty() || columns.back() >= EdgeEvidence::most_columns)
        return;
    const auto holds_bits = [&](Index column) {
        return 5 * count_fields(rows, column, truth_value) >= 4 * std::ssize(rows);
    };
    const EdgeEvidence values(table);
    const Index cells = std::ranges::count_if(columns, [&](Index column) {
        const std::string letters = letters_of(table.name(column));
        const bool is_named_alike = letters.size() > 1 && letters == letters_of(table.name(target));
        return is_numeric(rows, column) &&
               (is_named_alike ||
                (values.likeness(target, column) >= 0.5 && !values[column].never_repeats()));
    });
    const bool are_bits = holds_bits(target) && std::ranges::count_if(columns, holds_bits) >= 3;
    const bool are_cells = table.has_header() && values[columns[0]].never_repeats() && cells >= 4 &&
                           5 * cells >= 4 * (std::ssize(columns) - 1);
    if (!are_bits && !are_cells) return;
    Proposals proposals{"--format matrix"};
    if (!are_bits) proposals.push_back(flags_for_ends(source, target));
    ask(reading,
        fmt::format("{} has the values of most others, so it looks like a matrix, not edges",
                    table.describe(target)),
        proposals, "leave only the names of its rows and columns around its cells");
}

// A weight of 0 drops its row. If that hits many, the column may be something else, unless the
// file lists every pair.
void check_for_zeros(const Table& table, const Schema& schema, Index column,
                     const Reading& reading) {
    if (column >= EdgeEvidence::most_columns || last_end(schema) >= EdgeEvidence::most_columns)
        return;
    const EdgeEvidence all(table);
    const ColumnValues& values = all[column];
    const Index source = *schema.column(Meaning::source);
    const Index target = *schema.column(Meaning::target);
    if (values.zeros == 0 || values.count() < 2 || all.rows() < 8 ||
        (5 * all.rows() >= 2 * all[source].count() * all[target].count() &&
         all.rows() >= 3 * all[source].count() && values.count() == 2))
        return;
    const bool could_be_codes =
        table.name(column).size() <= 2 && values.integers == values.filled && values.least == 0 &&
        values.most < 4 * values.count() && !schema.column(Meaning::relation);
    const bool has_every_code =
        values.zeros > 1 && 10 * values.count() >= 9 * (std::min<Index>(values.most, 1 << 20) + 1);
    const bool looks_like_codes =
        could_be_codes && (20 * values.zeros >= values.filled || has_every_code);
    if (!looks_like_codes && 2 * values.zeros < values.filled) return;
    Proposals proposals{fmt::format("--weight-column {}", column + 1), "--ignore-weights"};
    if (could_be_codes)
        proposals.insert(proposals.begin(), fmt::format("--relation-column {}", column + 1));
    if (could_be_codes && values.count() > all[target].count())
        proposals.push_back(
            fmt::format("{} --relation-column {}", flags_for_ends(source, column), target + 1));
    ask(reading,
        fmt::format("{} could be the weight, but its rows of 0 would then be lost",
                    table.describe(column)),
        proposals);
}

void claim_weight(const Table& table, Reading& reading, Schema& schema) {
    if (const std::string& choice = reading.options.weight_column; !choice.empty())
        return schema.claim(Meaning::weight, table.require("weight-column", choice),
                            Certainty::given);
    const Sample rows = table.sample();
    const std::vector<Index> others = schema.unclaimed(table.columns());
    for (const Index column : others)
        if (table.is_named(column, {"weight"}))
            return schema.claim(Meaning::weight, column, Certainty::evident);
    const auto says_nothing = [](std::string_view field) {
        return is_missing(field) || field == "-";
    };
    for (const Index column : others) {
        if (!names_weight(table.name(column)) ||
            2 * count_fields(rows, column, says_nothing) > std::ssize(rows))
            continue;
        check_for_zeros(table, schema, column, reading);
        return schema.claim(Meaning::weight, column, Certainty::evident);
    }

    const auto further = std::ranges::upper_bound(table.columns(), last_end(schema));
    if (further == table.columns().end() || std::ranges::count(others, *further) == 0) return;
    const Index column = *further;
    // One slip among the weights should be an error, not a reason to drop them all.
    const Index numbers = count_fields(rows, column, real_number);
    const bool unnamed = is_one_of(letters_of(table.name(column)), {"", "v", "x"});
    if (2 * numbers < std::ssize(rows) || !unnamed || holds_times(rows, column)) return;
    // After a triple, a whole number is more often its time.
    if (schema.column(Meaning::relation) && count_fields(rows, column, plain_integer) == numbers)
        return;
    check_for_zeros(table, schema, column, reading);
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
    const std::vector<Index> could_weigh = possible_weights(table, schema);
    const bool advises =
        !could_weigh.empty() && !schema.column(Meaning::weight) && !reading.options.ignore_weights;
    reading.note(
        "left unused: {}{}{}",
        fmt::join(mapped(unused, [&](Index at) { return table.describe(at); }), ", "),
        more > 0 ? fmt::format(" and {} more", more) : "",
        advises ? fmt::format("; --weight-column {} would make that the weight", could_weigh[0] + 1)
                : "");
}

}  // namespace

std::optional<float> weight_in(std::string_view field) {
    if (is_number(field)) return static_cast<float>(*real_number(field));
    const std::string word = lower_case(field);
    if (is_one_of(word, {"true", "yes"})) return 1;
    return is_one_of(word, {"false", "no"}) ? std::optional(0.0F) : std::nullopt;
}

std::vector<Index> possible_weights(const Table& table, const Schema& schema) {
    const Sample rows = table.sample();
    return filtered(schema.unclaimed(table.columns()), [&](Index column) {
        return column > last_end(schema) &&
               count_fields(rows, column, weight_in) == std::ssize(rows) &&
               !names_time(table.name(column)) && !holds_times(rows, column);
    });
}

Schema guess_edge_schema(const Table& table, Reading& reading) {
    const InputOptions& options = reading.options;
    // KONECT starts a file with "% bip" if each of its two columns numbers nodes of its own.
    if (table.text().starts_with("% bip ") || table.text().starts_with("%bip "))
        reading.parts.remembered.sides.emplace();
    if (options.format.empty() && options.source_column.empty() && !reading.parquet)
        check_for_matrix(table, reading);
    Schema schema = Schema::blank(table);
    if (claim_quadruples(table, reading, schema)) return schema;
    claim_ends(table, reading, schema);
    check_for_ends_among_cells(table, schema, reading);
    schema.is_undirected = says_undirected(table);
    if (table.sample()[0][2].starts_with('{')) {
        schema.claim(Meaning::attributes, 2, Certainty::evident);
        return schema;
    }
    claim_kinds(table, reading, schema);
    claim_relation(table, reading, schema);
    if (!options.ignore_weights) claim_weight(table, reading, schema);
    note_unused_columns(table, schema, reading);
    return schema;
}

}  // namespace ucmf::formats
