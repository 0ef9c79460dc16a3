// Which column of a table of nodes has the ids, and which have the labels or the split.
#include "ucmf/formats/nodes/node_table.hpp"

namespace ucmf::formats {
namespace {

bool holds_distinct_ids(Sample rows, Index column) {
    std::set<std::string_view> seen;
    return std::ranges::all_of(rows, [&](const SampleRow& row) {
        const bool fraction = is_number(row[column]) && !whole_number(row[column]) &&
                              row[column].find_first_of(".,") != npos;
        return !fraction && seen.insert(row[column]).second;
    });
}

Index count_nodes_in(Sample rows, Index column, const GraphParts& graph) {
    std::set<Key> numbers;
    Index found = 0;
    for (const SampleRow& row : rows) {
        found += graph.ids.has_text(row[column]);
        if (const auto number = whole_number(row[column])) numbers.insert(*number);
    }
    for (const Key node : graph.nodes.empty() ? graph.edges.ends : graph.nodes)
        found += static_cast<Index>(numbers.erase(node));
    for (const Key node : graph.listed_nodes) found += static_cast<Index>(numbers.erase(node));
    return found;
}

// Whether most rows have a node of the graph in this column, and no two the same.
bool holds_nodes(Sample rows, Index column, const GraphParts& graph) {
    return holds_distinct_ids(rows, column) &&
           2 * count_nodes_in(rows, column, graph) > std::ssize(rows);
}

// A table may keep a first id beside the one that the edges use.
Index id_column_in_use(const Table& table, Index named, const GraphParts& graph) {
    const std::vector<Index> others = filtered(table.columns(), [&](Index column) {
        return column != named && letters_of(table.name(column)).ends_with("id") &&
               holds_nodes(table.sample(), column, graph);
    });
    return others.size() == 1 && count_nodes_in(table.sample(), named, graph) == 0 ? others[0]
                                                                                   : named;
}

std::optional<Index> named_id_column(const Table& table, Given given) {
    const Index first = table.columns().front();
    if (!table.has_index_column() && letters_of(table.name(first)).ends_with("id")) return first;
    for (const Index column : table.named({"id", "nodeid", "node", "vertex", "vertexid"}))
        if (given != Given::features || holds_distinct_ids(table.sample(), column)) return column;
    return {};
}

// --id-column none may be meant for another of the tables.
bool keeps_its_ids(const Table& table, const Reading& reading) {
    const InputOptions& options = reading.options;
    std::set<std::string_view> tables{options.features, options.labels, options.split};
    tables.erase("");
    const Index first = table.columns().front();
    if (table.columns().size() < 2 || !holds_nodes(table.sample(), first, reading.parts))
        return false;
    if (tables.size() < 2 && reading.given != Given::split) return false;
    // Features may well be small, distinct integers.
    return reading.given != Given::features || named_id_column(table, reading.given) ||
           !is_numeric(table.sample(), first);
}

// The flag is meant for the labels. Other tables follow it if they have a column of that name.
std::optional<Index> given_id_column(const Table& table, Given given, const InputOptions& options) {
    const std::string& choice = options.id_column;
    if (choice.empty() || choice == "none") return {};
    const bool in_features = options.labels.empty() || options.labels == options.features;
    if (given == Given::labels || (given == Given::features && in_features) ||
        (given == Given::split && options.split == options.labels))
        return table.require("id-column", choice);
    return plain_integer(choice) ? std::nullopt : table.find(choice);
}

Index unnamed_id_column(const Table& table, const Reading& reading) {
    const Sample rows = table.sample();
    const std::vector<Index>& columns = table.columns();
    if (rows.size() > 3 && holds_only_bits(rows))
        throw InputError(
            "it holds only 0 and 1, and so no ids; if row i is simply node i, say --id-column "
            "none");
    const Index first = columns[0];
    if (!table.has_index_column() || columns.size() < 3 || !counts_rows(rows, first)) return first;

    // An index that counts the rows may be the ids, or stand before them.
    const Index second = columns[1];
    const std::string letters = letters_of(table.name(second));
    if (reading.given == Given::labels && columns.size() == 3 && !reading.options.multi_label)
        return second;
    if (!holds_distinct_ids(rows, second)) return first;
    if (!is_numeric(rows, second) || letters.ends_with("id")) return second;
    if (letters == letters_of(table.name(columns[2]))) return first;  // f1, f2...
    throw InputError("the ids could be its index or {}; say --id-column {} or --id-column {}",
                     table.describe(second), first + 1, second + 1);
}

void claim_ids(const Table& table, const Reading& reading, Schema& schema) {
    if (reading.options.id_column == "none" && !keeps_its_ids(table, reading)) return;
    if (const auto column = given_id_column(table, reading.given, reading.options))
        return schema.claim(Meaning::id, *column, Certainty::given);
    for (const Index column : table.columns())
        if (TypedName(table.name(column)).type == "id")
            return schema.claim(Meaning::id, column, Certainty::evident);
    if (const auto& sides = reading.parts.remembered.sides)
        for (const Index column : table.columns())
            if (side_named(table.name(column), *sides))
                return schema.claim(Meaning::id, column, Certainty::evident);
    if (const auto column = named_id_column(table, reading.given))
        return schema.claim(Meaning::id, id_column_in_use(table, *column, reading.parts),
                            Certainty::evident);
    if (reading.parquet && reading.parquet->index.size() == 1)
        if (const auto column = table.find(reading.parquet->index[0]))
            return schema.claim(Meaning::id, *column, Certainty::evident);
    schema.claim(Meaning::id, unnamed_id_column(table, reading), Certainty::guessed);
}

bool holds_indicators(const Table& table, const std::vector<Index>& columns) {
    const Sample rows = table.sample();
    const auto has_bits = [&](Index at) {
        return count_fields(rows, at, truth_value) == std::ssize(rows);
    };
    return columns.size() > (table.has_header() ? 1 : 2) && std::ranges::all_of(columns, has_bits);
}

void claim_labels(const Table& table, const InputOptions& options, Schema& schema) {
    if (!options.label_column.empty())
        return schema.claim(Meaning::label, table.require("label-column", options.label_column),
                            Certainty::given);
    const std::vector<Index> values = schema.unclaimed(table.columns());
    const std::vector<Index> named =
        table.named({"label", "labels", "class", "classes", "category", "target"});
    if (values.size() > 1 && named.size() == 1)
        return schema.claim(Meaning::label, named[0], Certainty::evident);
    if (options.multi_label) {
        const Meaning meaning =
            holds_indicators(table, values) ? Meaning::indicator : Meaning::label_list;
        for (const Index column : values) schema.claim(meaning, column, Certainty::guessed);
        return;
    }
    if (values.size() == 1) return schema.claim(Meaning::label, values[0], Certainty::evident);
    // LINQS: an id, features, and the class's name.
    const auto is_feature = [&](Index column) { return is_numeric(table.sample(), column); };
    if (!table.has_header() && !is_feature(values.back()) &&
        std::all_of(values.begin(), values.end() - 1, is_feature))
        return schema.claim(Meaning::label, values.back(), Certainty::guessed);
    throw InputError(
        "say which column has the class with --label-column (and the id with --id-column), or "
        "--multi-label if all are classes; it has {}",
        table.describe_columns());
}

}  // namespace

Schema guess_id_schema(const Table& table, Reading& reading) {
    Schema schema = Schema::blank(table);
    claim_ids(table, reading, schema);
    const Sample rows = table.sample();
    const Index first = table.columns().front();
    if (table.has_index_column()) schema.claim(Meaning::row_number, first, Certainty::evident);
    const bool is_bare = schema.unclaimed(table.columns()).empty();
    if (is_bare && reading.given == Given::split && !holds_roles(rows, 0))
        throw InputError("line {}: expected an id and train, val or test, found {}", rows[0].line,
                         in_quotes(rows[0].text));
    if (is_bare)
        throw InputError(
            "line {}: expected an id and a value, found {}; if row i is simply node i, say "
            "--id-column none",
            rows[0].line, in_quotes(rows[0].text));
    if (schema.claims.empty() && reading.given == Given::features && rows.size() > 3 &&
        holds_distinct_ids(rows, first))
        reading.note("took {} for a feature, though it could hold ids; see --id-column",
                     table.describe(first));
    return schema;
}

Schema guess_label_schema(const Table& table, Reading& reading) {
    Schema schema = guess_id_schema(table, reading);
    claim_labels(table, reading.options, schema);
    return schema;
}

Schema guess_split_schema(const Table& table, Reading& reading) {
    Schema schema = guess_id_schema(table, reading);
    const std::vector<Index> values = schema.unclaimed(table.columns());
    for (const Index column : values)
        if (role_of_mask(table.name(column)))
            schema.claim(Meaning::mask, column, Certainty::evident);
    if (schema.column(Meaning::mask)) return schema;
    for (const Index column : values)
        if (table.is_named(column, {"split"}) || holds_roles(table.sample(), column))
            schema.claim(Meaning::split, column, Certainty::evident);
    if (!schema.column(Meaning::split))
        schema.claim(Meaning::split, values.back(), Certainty::guessed);
    return schema;
}

std::optional<Role> role_named(std::string_view field) {
    const std::string word = lower_case(field);
    if (is_one_of(word, {"train", "training"})) return Role::train;
    if (is_one_of(word, {"val", "valid", "validation", "dev"})) return Role::validation;
    if (is_one_of(word, {"test", "testing"})) return Role::test;
    if (is_missing(field) || is_one_of(word, {"none", "unused"})) return Role::none;
    return {};
}

bool holds_roles(Sample rows, Index column) {
    return std::ranges::any_of(rows, [&](const SampleRow& row) {
        return role_named(row[column]).value_or(Role::none) != Role::none;
    });
}

std::optional<Role> role_of_mask(std::string_view heading) {
    const std::string letters = letters_of(heading);
    if (!letters.ends_with("mask")) return {};
    const std::optional<Role> role = role_named(letters.substr(0, letters.size() - 4));
    return role == Role::none ? std::nullopt : role;
}

}  // namespace ucmf::formats
