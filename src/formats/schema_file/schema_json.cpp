#include <filesystem>
#include <nlohmann/json.hpp>

#include "ucmf/formats/schema_file/graph_schema.hpp"
#include "ucmf/text/file_bytes.hpp"
#include "ucmf/text/table.hpp"

namespace ucmf::formats {
namespace {

using Json = nlohmann::ordered_json;
using text::in_quotes;
namespace fs = std::filesystem;

constexpr Index schema_version = 1;

// An object of the schema, which knows its place there.
class Entry {
public:
    Entry(const Json& json, std::string place, text::Spellings keys)
        : json_(json), place_(std::move(place)) {
        if (!json.is_object()) fail("", "expected an object in { }");
        for (const auto& member : json.items())
            if (!text::is_one_of(member.key(), keys))
                fail("",
                     fmt::format("the key {} is not known; expected {}", in_quotes(member.key()),
                                 fmt::join(keys.begin(), keys.end(), ", ")));
    }

    bool has(const char* key) const { return json_.contains(key) && !json_.at(key).is_null(); }
    const Json& at(const char* key) const { return json_.at(key); }
    std::string place_of(std::string_view key) const {
        return fmt::format("{}{}{}", place_, place_.empty() || key.empty() ? "" : ".", key);
    }
    [[noreturn]] void fail(std::string_view key, const std::string& cause) const {
        const std::string place = place_of(key);
        throw InputError("{}{}{}", place, place.empty() ? "" : ": ", cause);
    }

    std::string text(const char* key, text::Spellings choices = {}) const {
        if (!has(key)) return "";
        if (!at(key).is_string() || at(key).get<std::string>().empty())
            fail(key, "expected a text in quotes");
        auto value = at(key).get<std::string>();
        if (choices.size() > 0 && !text::is_one_of(value, choices))
            fail(key,
                 fmt::format("expected one of {}, found {}",
                             fmt::join(choices.begin(), choices.end(), ", "), in_quotes(value)));
        return value;
    }
    std::optional<bool> truth(const char* key) const {
        if (has(key) && !at(key).is_boolean()) fail(key, "expected true or false");
        return has(key) ? std::optional(at(key).get<bool>()) : std::nullopt;
    }
    std::string column(const char* key) const { return has(key) ? column_in(at(key), key) : ""; }
    /// One, a list, or false for none.
    std::optional<NodeTable::Columns> columns(const char* key) const {
        if (!has(key) || at(key) == true) return {};
        if (at(key) == false) return NodeTable::Columns();
        if (!at(key).is_array()) return NodeTable::Columns{column(key)};
        return mapped(at(key), [&](const Json& item) { return column_in(item, key); });
    }
    void refuse_both(const char* first, const char* second) const {
        if (has(first) && has(second))
            fail("", fmt::format("give {} or {}, not both", first, second));
    }
    template <class Read>
    auto each(const char* key, Read read) const {
        const Json none = Json::array();
        const Json& list = has(key) ? at(key) : none;
        if (!list.is_array()) fail(key, "expected a list in [ ]");
        return tabulate(std::ssize(list), [&](Index place) {
            return read(list[place], fmt::format("{}[{}]", key, place));
        });
    }

private:
    std::string column_in(const Json& value, const char* key) const {
        if (value.is_number_unsigned() && value > 0) return value.dump();
        if (!value.is_string() || value.get<std::string>().empty())
            fail(key, "expected a column's name, or its number from 1");
        return value.get<std::string>();
    }

    const Json& json_;
    std::string place_;
};

TableFile read_table_file(const Entry& entry, const fs::path& folder) {
    TableFile table{entry.place_of(""), entry.text("file"), entry.text("delimiter"),
                    entry.truth("header")};
    if (table.delimiter.size() > 1 && !text::is_one_of(table.delimiter, {"tab", "space"}))
        entry.fail("delimiter", "expected one character, tab or space");
    if (!table.file.empty())
        table.file = ((folder.empty() && table.file == "-" ? "." : folder) / table.file).string();
    return table;
}

std::string read_kind(const Entry& entry) {
    std::string kind = entry.text("kind");
    if (kind.find(':') != std::string::npos)
        entry.fail("kind", "it cannot have a colon, which parts it from the id");
    return kind;
}

NodeTable read_node_table(const Json& json, const std::string& place, const fs::path& folder) {
    const Entry entry(json, place,
                      {"kind", "file", "id", "target", "features", "categorical", "ignore", "split",
                       "header", "delimiter"});
    if (!entry.has("file") && (json.size() != 1 || !entry.has("kind")))
        entry.fail("", "it needs a file");
    return {read_table_file(entry, folder),
            read_kind(entry),
            entry.column("id"),
            entry.column("target"),
            entry.columns("features"),
            entry.columns("categorical").value_or(NodeTable::Columns()),
            entry.columns("ignore").value_or(NodeTable::Columns()),
            entry.columns("split")};
}

EdgeTable::End read_end(const Entry& table, const char* key) {
    if (!table.has(key) || !table.at(key).is_object()) return {table.column(key)};
    const Entry entry(table.at(key), table.place_of(key), {"column", "kind", "kind_column"});
    entry.refuse_both("kind", "kind_column");
    return {entry.column("column"), read_kind(entry), entry.column("kind_column")};
}

EdgeTable read_edge_table(const Json& json, const std::string& place, const fs::path& folder) {
    const Entry entry(json, place,
                      {"relation", "relation_column", "file", "source", "target", "weight",
                       "header", "delimiter"});
    if (!entry.has("file")) entry.fail("", "it needs a file");
    entry.refuse_both("relation", "relation_column");
    std::optional<std::string> weight;
    if (entry.has("weight")) weight = entry.at("weight") == false ? "" : entry.column("weight");
    return {read_table_file(entry, folder),
            entry.text("relation"),
            entry.column("relation_column"),
            weight,
            {read_end(entry, "source"), read_end(entry, "target")}};
}

Json parse_schema(const std::string& path) {
    constexpr std::size_t most_bytes = 1 << 20;
    constexpr int deepest = 8;
    text::Remarks unused;
    const std::string json = text::decode_text(text::read_file(path).bytes, "", unused);
    if (json.size() > most_bytes) throw InputError("it is over 1 MiB, and so no schema");
    try {
        return Json::parse(json, [](int depth, Json::parse_event_t, const Json&) {
            if (depth > deepest) throw InputError("it nests deeper than a schema does");
            return true;
        });
    } catch (const Json::exception& error) {
        const std::string_view message = error.what();
        throw InputError("it is not valid JSON: {}", message.substr(message.find("] ") + 2));
    }
}

Json json_of_column(const std::string& column) {
    const std::optional<Index> number = text::plain_integer(column);
    return number ? Json(*number) : Json(column);
}

void set_unless_empty(Json& json, const char* key, const std::string& text) {
    if (!text.empty()) json[key] = text;
}

void set_column(Json& json, const char* key, const std::string& column) {
    if (!column.empty()) json[key] = json_of_column(column);
}

void set_table_file(Json& json, const TableFile& table, const fs::path& folder) {
    if (table.file.empty()) return;
    json["file"] = fs::proximate(table.file, folder).string();
    set_unless_empty(json, "delimiter", table.delimiter);
    if (table.header) json["header"] = *table.header;
}

}  // namespace

GraphSchema GraphSchema::read(const std::string& path) {
    const Json json = parse_schema(path);
    const fs::path folder = fs::path(path).parent_path();
    if (json.is_object() && json.value("version", Json()) > schema_version)
        throw InputError("its version is newer than this program knows; upgrade it");
    const Entry top(json, "",
                    {"nodes", "edges", "direction", "target_type", "unlabelled", "multi_label",
                     "standardise", "repeats", "version"});
    GraphSchema schema{top.each("nodes",
                                [&](const Json& item, const std::string& place) {
                                    return read_node_table(item, place, folder);
                                }),
                       top.each("edges",
                                [&](const Json& item, const std::string& place) {
                                    return read_edge_table(item, place, folder);
                                }),
                       top.text("direction", {"auto", "keep", "ignore"}),
                       top.text("target_type", {"auto", "class", "number"}),
                       top.text("unlabelled"),
                       top.truth("multi_label").value_or(false),
                       top.truth("standardise").value_or(true),
                       top.text("repeats", {"max", "sum"})};
    if (schema.edges.empty()) top.fail("edges", "it needs at least one table of edges");
    return schema;
}

std::string GraphSchema::to_json(const std::string& path) const {
    const fs::path folder = fs::absolute(path).parent_path();
    Json json{{"version", schema_version}, {"nodes", Json::array()}};
    for (const NodeTable& table : nodes) {
        Json& entry = json["nodes"].emplace_back();
        set_unless_empty(entry, "kind", table.kind);
        set_table_file(entry, table, folder);
        set_column(entry, "id", table.id);
        set_column(entry, "target", table.target);
        if (table.features) entry["features"] = mapped(*table.features, json_of_column);
        if (!table.categorical.empty())
            entry["categorical"] = mapped(table.categorical, json_of_column);
        if (!table.ignore.empty()) entry["ignore"] = mapped(table.ignore, json_of_column);
        if (table.split) entry["split"] = mapped(*table.split, json_of_column);
    }
    for (const EdgeTable& table : edges) {
        Json& entry = json["edges"].emplace_back();
        set_unless_empty(entry, "relation", table.relation);
        set_column(entry, "relation_column", table.relation_column);
        set_table_file(entry, table, folder);
        for (const int side : {0, 1}) {
            Json& end = entry[side == 0 ? "source" : "target"];
            set_column(end, "column", table.ends[side].column);
            set_unless_empty(end, "kind", table.ends[side].kind);
            set_column(end, "kind_column", table.ends[side].kind_column);
        }
        if (table.weight)
            entry["weight"] = table.weight->empty() ? Json(false) : json_of_column(*table.weight);
    }
    set_unless_empty(json, "direction", direction);
    set_unless_empty(json, "target_type", target_type);
    set_unless_empty(json, "unlabelled", unlabelled);
    set_unless_empty(json, "repeats", repeats);
    if (multi_label) json["multi_label"] = true;
    if (!standardise) json["standardise"] = false;
    return json.dump(2, ' ', false, Json::error_handler_t::replace) + "\n";
}

}  // namespace ucmf::formats
