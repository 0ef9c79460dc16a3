// Which columns of a table of features hold something else: a split, the classes, or a long form.
#include "ucmf/formats/nodes/node_table.hpp"
#include "ucmf/formats/nodes/word_columns.hpp"
#include "ucmf/text/file_bytes.hpp"

namespace ucmf::formats {
namespace {

const Spellings class_headings{"label", "labels", "class", "target"};

// Whether the first rows have names of classes here: no amounts, dates, ids or sentences.
bool holds_names(const Table& table, Index column) {
    if (holds_lists(table, column) ||
        table.is_named(column, {"name", "title", "description", "text", "comment", "comments",
                                "note", "notes", "email", "url"}))
        return false;
    std::map<std::string_view, Index> seen;
    for (const SampleRow& row : table.sample())
        if (!is_missing(row[column])) ++seen[row[column]];
    std::deque<std::string> values;
    std::vector<Index> counts;
    Index unknown = 0;
    for (const auto& [value, count] : seen) {
        values.emplace_back(value);
        counts.push_back(count);
        if (stands_for_no_number(value)) unknown += count;
    }
    const Index filled = summed(counts);
    const Index distinct = std::ssize(values);
    const WordKind kind = kind_of_words(values, counts);
    if (kind == WordKind::categories) return true;
    if (kind == WordKind::dates) return false;
    // The first rows of a table with many classes repeat little too.
    if (kind == WordKind::free_text)
        return filled < 8 || (table.has_header() ? 5 * distinct <= 4 * filled : distinct < filled);
    // A few numbered classes, and most nodes unknown.
    return 2 * unknown > filled && distinct <= 10 &&
           std::ranges::all_of(values, [](const std::string& value) {
               return plain_integer(value) || stands_for_no_number(value);
           });
}

// In Gephi's tables, the "Label" is what is written beside each node.
bool holds_captions(const Table& table, std::optional<Index> ids, Index column) {
    const Sample rows = table.sample();
    if (!table.is_named(column, {"label"}) || rows.size() < 12) return false;
    const auto repeats_id = [&](const SampleRow& row) { return row[column] == row[*ids]; };
    std::set<std::string_view> captions;
    for (const SampleRow& row : rows) captions.insert(row[column]);
    return (ids && std::ranges::all_of(rows, repeats_id)) ||
           (!is_numeric(rows, column) && 5 * captions.size() > 4 * rows.size());
}

// What a stored model took for features is no class, though the labels came from elsewhere then.
void drop_known_features(const Table& table, const Remembered& earlier,
                         std::vector<Index>& columns) {
    if (earlier.columns.empty()) return;
    const bool by_name = table.has_header() && !earlier.columns.back().name.empty();
    if (!by_name && columns.size() == earlier.columns.size()) return columns.clear();
    std::erase_if(columns, [&](Index column) {
        return rule_named(earlier.columns, table.name(column)) != nullptr;
    });
}

std::optional<Index> guess_class_column(const Table& table, const std::vector<Index>& columns,
                                        bool labels_elsewhere) {
    const auto stands_out = [&](Index column) {
        return column == columns.front() || column == columns.back() || holds_names(table, column);
    };
    for (const Index column : columns)
        if (table.is_named(column, class_headings) && stands_out(column)) return column;
    for (const Index column : columns)
        if (table.is_named(column, {"category"}) && stands_out(column) &&
            !(labels_elsewhere && holds_names(table, column)))
            return column;
    // In the middle of a bag of words, "label" is a word.
    constexpr std::size_t fewest_words = 50;
    for (const Index column : columns)
        if (table.is_named(column, {"label", "labels"}) && columns.size() < fewest_words)
            return column;
    const bool may_guess = !(labels_elsewhere && table.has_header());
    if (may_guess && columns.size() > 1 && holds_names(table, columns.back()))
        return columns.back();
    return {};
}

// `columns` are those that no flag has given another use.
std::optional<Index> choose_class_column(const Table& table, const Schema& schema,
                                         std::vector<Index> columns, bool ends_with_class,
                                         const Reading& reading) {
    const InputOptions& options = reading.options;
    const std::string& choice = options.label_column;
    const bool labels_elsewhere = !options.labels.empty() && options.labels != options.features;
    if (!choice.empty() && !labels_elsewhere) return table.require("label-column", choice);
    if (const auto column = table.find(choice); !choice.empty() && column && !plain_integer(choice))
        return column;
    if (ends_with_class && !columns.empty()) return columns.back();
    if (reading.earlier) {
        for (const Index column : columns)
            if (!table.name(column).empty() && table.name(column) == reading.earlier->class_column)
                return column;
        drop_known_features(table, *reading.earlier, columns);
    }
    if (!options.multi_label)
        std::erase_if(columns, [&](Index column) {
            return holds_captions(table, schema.column(Meaning::id), column);
        });
    // A model that was stored without rules had no text among its features.
    const bool takes_text = !reading.earlier || !reading.earlier->columns.empty();
    const std::optional<Index> column =
        guess_class_column(table, columns, labels_elsewhere && takes_text);
    if (!column && options.labels == options.features && !options.labels.empty())
        throw InputError("say which column has the class with --label-column; it has {}",
                         table.describe_columns());
    return column;
}

Certainty certainty_of_class(const Table& table, Index column, const Reading& reading) {
    const std::string& choice = reading.options.label_column;
    if (!choice.empty() && table.find(choice) == column) return Certainty::given;
    if (table.is_named(column, {"label", "labels", "class"})) return Certainty::evident;
    const bool known = reading.earlier && !table.name(column).empty() &&
                       table.name(column) == reading.earlier->class_column;
    return known ? Certainty::remembered : Certainty::guessed;
}

bool names_features(const Table& table, Index column) {
    return table.is_named(column, {"feature", "featureid", "featurename", "featureindex", "feat",
                                   "attribute", "attributeid", "attr", "variable", "property",
                                   "key", "word", "wordid", "term", "token", "tag", "keyword"});
}

// A row for each value: node, feature and value, or just node and feature.
bool is_long_form(const Table& table, std::optional<Index> ids, std::span<const Index> columns) {
    if (!ids || columns.empty() || columns.size() > 2) return false;
    const bool has_values = columns.size() == 2;
    const bool named = names_features(table, columns[0]);
    if (named && has_values &&
        table.is_named(columns[1], {"value", "val", "count", "weight", "tfidf", "frequency"}))
        return true;
    if (has_values ? !is_numeric(table.sample(), columns[1]) : !named) return false;
    std::set<std::string> nodes;
    std::set<std::pair<std::string, std::string>> pairs;
    bool has_fraction = false;
    table.survey([&](const Tokenizer& row) {
        const std::string_view feature = row[columns[0]];
        has_fraction |= is_number(feature) && !whole_number(feature);
        nodes.emplace(row[*ids]);
        pairs.emplace(row[*ids], feature);
    });
    // A node or two with a second row is a fault in a table of the usual kind.
    return !has_fraction && (named ? nodes.size() < pairs.size()
                                   : pairs.size() >= 4 && 3 * nodes.size() <= 2 * pairs.size());
}

// What a typed header, --ignore-columns and --categorical-columns make of each column.
std::vector<Meaning> uses_by_flags(const Table& table, const InputOptions& options) {
    std::vector<Meaning> uses(table.width(), Meaning::feature);
    for (const Index column : table.columns()) {
        const std::string type = TypedName(table.name(column)).type;
        if (type == "ignore") uses[column] = Meaning::ignored;
        if (type == "token" && is_numeric(table.sample(), column) &&
            !table.is_named(column, class_headings) && table.find(options.label_column) != column)
            uses[column] = Meaning::category;
    }
    const auto is_column = [&](std::string_view name) { return table.find(name).has_value(); };
    for (const std::string_view choice : listed_columns(options.ignore_columns, is_column))
        uses[table.require("ignore-columns", choice)] = Meaning::ignored;
    for (const std::string_view choice : listed_columns(options.categorical_columns, is_column))
        if (Meaning& use = uses[table.require("categorical-columns", choice)];
            use != Meaning::ignored)
            use = Meaning::category;
    return uses;
}

}  // namespace

bool holds_split(const Table& table, Index column) {
    if (role_of_mask(table.name(column))) return true;
    const Index roles = count_fields(table.sample(), column, role_named);
    return holds_roles(table.sample(), column) && !table.is_named(column, class_headings) &&
           !table.is_named(column, {"category"}) &&
           (table.is_named(column, {"split", "set"}) || 2 * roles > std::ssize(table.sample()));
}

Schema guess_feature_schema(const Table& table, Reading& reading) {
    const InputOptions& options = reading.options;
    Schema schema = guess_id_schema(table, reading);
    const std::vector<Meaning> uses = uses_by_flags(table, options);
    const auto rest = [&] { return schema.unclaimed(table.columns()); };
    const bool ends_with_class =
        options.format == "linqs" || unpacked_name(reading.path).ends_with(".content");
    for (const Index column : rest())
        if (!ends_with_class && uses[column] != Meaning::category && holds_split(table, column))
            schema.claim(Meaning::split, column, Certainty::evident);
    if (schema.column(Meaning::split) && !rest().empty() && options.split.empty())
        reading.note("left out its split; name the file again as --split to use it");

    const std::vector<Index> open =
        filtered(rest(), [&](Index column) { return uses[column] == Meaning::feature; });
    const std::optional<Index> classes =
        choose_class_column(table, schema, open, ends_with_class, reading);
    if (classes)
        schema.claim(Meaning::label, *classes, certainty_of_class(table, *classes, reading));
    const std::vector<Index> columns = rest();
    if (columns.empty())
        throw InputError(
            "it has no column of features among its {}; if it has just the classes, give it as "
            "--labels",
            table.describe_columns());

    // Geom-GCN heads lists of indices "feature(feature_amount:931)".
    if (columns.size() == 1 && table.is_named(columns[0], {"featurefeatureamount"})) {
        schema.claim(Meaning::feature_indices, columns[0], Certainty::evident);
    } else if (!classes && options.categorical_columns.empty() &&
               is_long_form(table, schema.column(Meaning::id), open)) {
        const Certainty certainty =
            names_features(table, open[0]) ? Certainty::evident : Certainty::guessed;
        schema.claim(Meaning::feature_name, open[0], certainty);
        if (open.size() == 2) schema.claim(Meaning::feature_value, open[1], certainty);
    } else {
        for (const Index column : columns)
            schema.claim(uses[column], column,
                         uses[column] == Meaning::feature ? Certainty::guessed : Certainty::given);
    }
    return schema;
}

std::vector<std::string_view> list_items(std::string_view field) {
    if (field.starts_with('[') && field.ends_with(']')) field = field.substr(1, field.size() - 2);
    if (field.find_first_of(",;") != npos)
        return split_list(field, field.find(';') != npos ? ";" : ",");
    std::vector<std::string_view> items = split_list(field, " \n");
    std::erase(items, "");
    return items;
}

bool holds_lists(const Table& table, Index column) {
    // "0,1" alone could be a decimal comma.
    const bool named = table.is_named(column, {"feature", "features"}) && table.delimiter() != ';';
    return std::ranges::any_of(table.sample(), [&](const SampleRow& row) {
        // And "1,234,567" or "1 234" are amounts.
        if ((is_number(row[column]) || Quantity::from(row[column])) && !named) return false;
        const std::vector<std::string_view> items = list_items(row[column]);
        return (items.size() > 1 || row[column].starts_with('[')) &&
               std::ranges::all_of(items, is_number);
    });
}

}  // namespace ucmf::formats
