// One table of nodes under a schema: its features, its target and its split.
#include "ucmf/formats/format.hpp"
#include "ucmf/formats/nodes/node_table.hpp"
#include "ucmf/formats/schema_file/schema_tables.hpp"

namespace ucmf::formats {
namespace {

Schema settle_columns(const NodeTable& entry, const NodeTableUse& use, const Table& table,
                      Reading& reading) {
    Schema schema = Schema::blank(table);
    const auto named = [&](const char* key, const NodeTable::Columns& choices) {
        return mapped(choices, [&](const std::string& choice) {
            return SchemaTable::column(table, key, choice);
        });
    };
    const auto claim = [&](Meaning meaning, Index column) {
        schema.claim(meaning, column, Certainty::given);
    };
    if (!entry.id.empty() || table.columns().size() == 1) {
        claim(Meaning::id, entry.id.empty() ? table.columns()[0] : named("id", {entry.id})[0]);
        if (table.has_index_column()) claim(Meaning::row_number, table.columns()[0]);
    } else {
        schema = guess_id_schema(table, reading);
    }
    const std::vector<Index> likely_targets =
        schema.unclaimed(table.named({"label", "labels", "class", "target"}));
    if (!entry.target.empty()) {
        claim(Meaning::label, named("target", {entry.target})[0]);
        if (schema.column(Meaning::label) == schema.column(Meaning::id))
            throw InputError("target: that column has the ids");
    } else if (use.guesses_target && !entry.features && !likely_targets.empty()) {
        claim(Meaning::label, likely_targets[0]);
        reading.note("took {} for the target; the schema's \"target\" names another",
                     table.describe(likely_targets[0]));
    }
    const auto open = [&] {
        return filtered(schema.unclaimed(table.columns()),
                        [&](Index column) { return std::ranges::count(use.ends, column) == 0; });
    };
    for (const Index column :
         entry.split ? named("split", *entry.split)
                     : filtered(open(), [&](Index at) { return holds_split(table, at); }))
        claim(role_of_mask(table.name(column)) ? Meaning::mask : Meaning::split, column);
    const std::vector<Index> ignored = named("ignore", entry.ignore);
    const std::vector<Index> categories = named("categorical", entry.categorical);
    for (const Index column : entry.features ? named("features", *entry.features) : open()) {
        if (column == schema.column(Meaning::label))
            throw InputError("features: {} is the target", table.describe(column));
        claim(std::ranges::count(ignored, column) > 0      ? Meaning::ignored
              : std::ranges::count(categories, column) > 0 ? Meaning::category
                                                           : Meaning::feature,
              column);
    }
    return schema;
}

// The readers advise flags, which cannot go with a schema.
std::string in_schema_words(std::string text) {
    constexpr std::array<std::array<std::string_view, 2>, 11> words{
        {{"--ignore-columns", "the schema's \"ignore\":"},
         {"--categorical-columns", "the schema's \"categorical\":"},
         {"--id-column", "the schema's \"id\":"},
         {"--label-column", "the schema's \"target\":"},
         {"--source-column", "the schema's \"source\":"},
         {"--target-column", "the schema's \"target\":"},
         {"--weight-column", "the schema's \"weight\":"},
         {"--relation-column none", "a \"relation\" in the schema"},
         {"--relation-column", "the schema's \"relation_column\":"},
         {"--ignore-weights", "the schema's \"weight\": false"},
         {"--header", "the schema's \"header\", true or false, in place of"}}};
    for (const auto& [flag, key] : words)
        for (std::size_t at = 0; (at = text.find(flag, at)) != npos;)
            text.replace(at, flag.size(), key);
    return text;
}

}  // namespace

SchemaTable::SchemaTable(const TableFile& file, InputOptions flags, Given given)
    : options(std::move(flags)), reading(options, parts, given), file_(file) {
    reading.path = file.file;
    if (!file.delimiter.empty()) options.delimiter = file.delimiter;
    if (file.header) options.header = *file.header ? "input,features" : "none";
}

void SchemaTable::read(const std::function<void(Table&)>& work) try {
    with_loaded(reading, [&](FileBytes file) {
        std::string text = file.decoded
                               ? std::move(file.bytes)
                               : decode_text(std::move(file.bytes), options.encoding, reading);
        check_line_lengths(text);
        replace_double_colons(text, options.delimiter);
        Table table(text, hints_for(reading), reading);
        work(table);
    });
    reading.notes = mapped(reading.notes, in_schema_words);
} catch (const InputError& error) {
    throw InputError("{}: {}", file_.place, in_schema_words(error.what()));
}

Index SchemaTable::column(const Table& table, std::string_view key, const std::string& choice) {
    if (const std::optional<Index> found = table.find(choice)) return *found;
    throw InputError("{}: {} is not among its {}", key, in_quotes(choice),
                     table.describe_columns());
}

// pandas writes 7.0 in a column of ids that has an empty cell.
Key KindedIds::key(std::string_view kind, std::string_view id) {
    if (!has_kinds_) return ids_.key(id);
    if (id.ends_with(".0") && plain_integer(id.substr(0, id.size() - 2))) id.remove_suffix(2);
    joined_.assign(kind).push_back(':');
    return ids_.key(id.starts_with(joined_) ? id : joined_.append(id));
}

NodeTableRows read_node_table(NodeTable& entry, const NodeTableUse& use,
                              const InputOptions& options, KindedIds& ids, ReadReport& report) {
    // A column that is given by name implies a header.
    if (!entry.header && !(entry.id + entry.target).empty() && !plain_integer(entry.id) &&
        !plain_integer(entry.target))
        entry.header = true;
    SchemaTable source(entry, options, Given::features);
    Reading& reading = source.reading;
    GraphParts& parts = source.parts;
    reading.standardises = use.standardises;
    NodeTableRows rows;
    source.read([&](Table& table) {
        const Schema schema = settle_columns(entry, use, table, reading);
        NodeTable settled = node_entry(schema, entry.file);
        for (NodeRows nodes(table, schema, reading); nodes.next();)
            rows.ids.push_back(ids.key(entry.kind, parts.ids.text(nodes.nodes().ids.back())));
        const auto read_if = [&](bool is_wanted, auto read, const Schema& by) {
            table.rewind();
            if (is_wanted) read(table, by, reading);
        };
        Schema without_target = schema;
        std::erase_if(without_target.claims,
                      [](const Claim& claim) { return claim.meaning == Meaning::label; });
        read_if(!settled.features->empty(), read_feature_rows, without_target);
        read_if(!settled.target.empty(), read_label_rows, schema);
        read_if(!settled.split->empty(), read_split_rows, schema);
        settled.place = entry.place;
        settled.kind = entry.kind;
        entry = std::move(settled);
    });
    std::set<std::string> said;
    std::erase_if(reading.details,
                  [&](const std::string& detail) { return !said.insert(detail).second; });
    record_reading(entry.kind.empty() ? "nodes" : "nodes of the kind " + in_quotes(entry.kind),
                   reading, report);
    for (RowIds* file : parts.row_files()) file->ids = rows.ids;
    rows.features = std::move(parts.features);
    rows.labels = std::move(parts.labels);
    rows.split = std::move(parts.split);
    rows.remembered = std::move(parts.remembered);
    return rows;
}

}  // namespace ucmf::formats
