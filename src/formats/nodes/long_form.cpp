// Features with a row for each value: node, feature and value, or just node and feature.
#include "ucmf/formats/nodes/node_table.hpp"

namespace ucmf::formats {
namespace {

struct LongEntries {
    std::vector<std::int32_t> rows;
    std::vector<Key> features;
    std::vector<float> values;
    std::vector<Index> lines;
};

LongEntries read_entries(Table& table, const Schema& schema, IdTable& names, RowIds& nodes,
                         Reading& reading) {
    const Index feature_column = *schema.column(Meaning::feature_name);
    const std::optional<Index> value_column = schema.column(Meaning::feature_value);
    NodeRows rows(table, schema, reading);
    nodes.id_heading = rows.nodes().id_heading;
    LongEntries entries;
    std::unordered_map<Key, std::int32_t> row_of;
    const Tokenizer& row = table.row();
    const std::string what = value_column ? "the value in " + table.describe(*value_column) : "";
    Index empty = 0;
    while (rows.next()) {
        rows.refuse_long_row();
        const auto [place, is_new] = row_of.emplace(rows.nodes().ids.back(), row_of.size());
        if (is_new) {
            nodes.ids.push_back(place->first);
            nodes.lines.push_back(row.line());
        }
        if (row[feature_column].empty() || (value_column && is_missing(row[*value_column]))) {
            ++empty;
            continue;
        }
        entries.rows.push_back(place->second);
        entries.features.push_back(key_on(row, row[feature_column], names));
        entries.values.push_back(
            value_column ? table.number(row[*value_column], what,
                                        "text needs a table with a column for each feature")
                         : 1);
        entries.lines.push_back(row.line());
    }
    if (entries.rows.empty()) throw InputError("it gives no node a feature");
    if (empty > 0) reading.note("took {} for 0", number_of(empty, "empty value"));
    return entries;
}

// The column of each of `found`, or -1 for one that a stored model lacks. Integers from 0 are
// indices. Anything else is a name, and only those that occur get a column.
std::vector<Index> place_features(const NodeNames& found, FeatureRows& features, Reading& reading) {
    const bool known = reading.earlier && !reading.earlier->vocabulary.empty();
    const bool indices =
        !known && !found.numbers.empty() && found.numbers.back() < most_features &&
        (found.numbers.front() == 0 || (reading.earlier && found.numbers.front() > 0));
    if (indices) {
        features.matrix.width = found.numbers.back() + 1;
        features.width_is_lower_bound = true;
        return found.numbers;
    }
    if (known) features.names = reading.earlier->vocabulary;
    for (Index at = 0; at < found.size() && !known; ++at) features.names.push_back(found[at]);
    features.matrix.width = std::ssize(features.names);
    reading.parts.remembered.vocabulary = features.names;
    std::unordered_map<std::string_view, Index> column_of;
    for (const std::string& name : features.names) column_of.emplace(name, column_of.size());
    std::vector<Index> columns = tabulate(found.size(), [&](Index at) {
        return column_of.contains(found[at]) ? column_of.at(found[at]) : -1;
    });
    if (const auto unseen = std::ranges::find(columns, -1); unseen != columns.end())
        reading.note("left out {} that the model has not seen, such as {}",
                     number_of(std::ranges::count(columns, -1), "feature"),
                     in_quotes(found[unseen - columns.begin()]));
    return columns;
}

// A row that is simply repeated counts once.
void drop_repeats(LongEntries& entries) {
    // A row and feature as one number, and the entry.
    auto order = tabulate(std::ssize(entries.rows), [&](Index at) {
        return std::pair(Index{entries.rows[at]} << 32 | entries.features[at], at);
    });
    std::ranges::sort(order);
    for (Index at = std::ssize(order) - 1; at > 0; --at) {
        if (order[at].first != order[at - 1].first) continue;
        const Index entry = order[at].second;
        const Index earlier = order[at - 1].second;
        if (entries.values[entry] != entries.values[earlier])
            throw InputError(
                "line {}: line {} gives this node's feature another value; keep one of them",
                entries.lines[entry], entries.lines[earlier]);
        entries.values[entry] = 0;
    }
}

}  // namespace

FeatureRows read_long_form(Table& table, const Schema& schema, Reading& reading) {
    FeatureRows features;
    IdTable names;
    LongEntries entries = read_entries(table, schema, names, features, reading);
    names.merge_spellings({entries.features});
    const NodeNames found = names.number({entries.features});
    drop_repeats(entries);
    const std::vector<Index> places = place_features(found, features, reading);
    std::vector<std::int32_t> feature_columns;
    for (std::size_t at = 0; at < entries.features.size(); ++at) {
        const Index place = places[entries.features[at]];
        if (place < 0) entries.values[at] = 0;
        feature_columns.push_back(static_cast<std::int32_t>(std::max<Index>(place, 0)));
    }
    static_cast<SparseRows&>(features.matrix) =
        group_by_row(std::ssize(features.ids), entries.rows, feature_columns, entries.values);
    const std::string column = table.describe(*schema.column(Meaning::feature_name));
    reading.details.push_back("in long form, features from " + column);
    if (const auto values = schema.column(Meaning::feature_value))
        reading.details.push_back("values from " + table.describe(*values));
    if (schema.has(Meaning::feature_name, Certainty::guessed))
        reading.note("nodes have several rows, so took {} for the name of a feature", column);
    return features;
}

}  // namespace ucmf::formats
