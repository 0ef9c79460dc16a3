// JSON objects keyed by id or by role: each node's features, and the labels and splits of GraphSAGE
// and GraphSAINT.
#include "ucmf/formats/format.hpp"
#include "ucmf/formats/nodes/node_table.hpp"
#include "ucmf/text/json.hpp"

namespace ucmf::formats {
namespace {

std::string describe(const JsonValue& value) {
    if (value.kind == JsonValue::Kind::object) return "an object";
    if (value.kind == JsonValue::Kind::list) return "a list in the wrong place";
    if (value.kind == JsonValue::Kind::truth) return "true or false";
    if (value.kind == JsonValue::Kind::null) return "null";
    return is_number(value.text) ? fmt::format("{}", *real_number(value.text))
                                 : in_quotes(value.text);
}

// {"id": [3, 17, 42], ...}
void read_json_features(std::string_view text, Reading& reading) {
    IdTable& ids = reading.parts.ids;
    std::vector<Key> nodes;
    SparseRows lists;
    walk_strict_json(text, [&](JsonPath path, const JsonValue& value) {
        if (path.empty()) return;
        if (path.size() == 1) {
            if (trimmed(path[0].key).empty())
                throw InputError("{} is not an id", in_quotes(path[0].key));
            if (!nodes.empty()) lists.end_row();
            nodes.push_back(ids.key(trimmed(path[0].key)));
            if (value.kind == JsonValue::Kind::list || value.kind == JsonValue::Kind::null) return;
        }
        const double index = path.size() == 2 ? real_number(value.text).value_or(-1) : -1;
        if (index < 0 || index >= most_features || index != std::floor(index))
            throw InputError(
                "expected {{\"id\": [feature indices from 0 to {}], ...}}, found {} at node {}",
                most_features - 1, describe(value), in_quotes(ids.text(nodes.back())));
        lists.columns.push_back(static_cast<std::int32_t>(index));
    });
    lists.end_row();
    if (lists.entries() == 0) throw InputError("it gives no node a feature");
    // Saved vectors such as [0, 1, 0, 0] would pass for the indices 0 and 1.
    if (std::ranges::max(lists.columns) <= 1 && lists.entries() > 2 * lists.rows())
        throw InputError(
            "expected lists of feature indices, found vectors of 0 and 1; save those as a table");
    reading.parts.features = features_from_indices(std::move(lists));
    reading.parts.features->ids = std::move(nodes);
}

void read_json_nodes(std::string_view text, Reading& reading) {
    (reading.given == Given::labels ? read_json_labels : read_json_split)(text, reading.parts);
}

bool is_json_features(std::string_view text, const Reading& reading) {
    return reading.given == Given::features && squeezed_start(text).starts_with('{');
}

bool is_json_nodes(std::string_view text, const Reading& /*reading*/) {
    return squeezed_start(text).starts_with("{\"");
}

}  // namespace

extern const Format json_features_format{"JSON index lists", is_json_features, read_json_features,
                                         Serves::nodes, false};
extern const Format json_format{"JSON", is_json_nodes, read_json_nodes, Serves::nodes, false};

void read_json_labels(std::string_view text, GraphParts& parts) {
    SparseMatrix members;  // From the lists of 0 and 1.
    std::vector<Key> ids;
    LabelCollector names;
    bool has_names = false;
    walk_json(text, [&](JsonPath path, const JsonValue& value) {
        if (path.empty()) return;
        if (path.size() == 1 && value.kind != JsonValue::Kind::object &&
            !trimmed(path[0].key).empty()) {
            if (!ids.empty()) {
                names.end_row();
                members.end_row();
            }
            ids.push_back(parts.ids.key(trimmed(path[0].key)));
            names.add_field(value.text, false);
            has_names |= !value.text.empty();
            return;
        }
        const std::optional<bool> member = truth_value(value.text);
        if (path.size() != 2 || !member)
            throw InputError("expected a class, or a list of 0 and 1, for node {}",
                             in_quotes(path[0].key));
        if (*member) members.columns.push_back(static_cast<std::int32_t>(path[1].position));
        members.width = std::max(members.width, path[1].position + 1);
    });
    if (ids.empty()) throw InputError("it gives no node a label");
    if (has_names && members.width > 0)
        throw InputError("some nodes have a class, and others a list of 0 and 1");
    names.end_row();
    members.end_row();
    parts.labels = members.width == 0 ? names.finish() : labels_from_indicators(std::move(members));
    parts.labels->ids = std::move(ids);
}

void read_json_split(std::string_view text, GraphParts& parts) {
    SplitRows split;
    std::optional<Role> role;
    walk_json(text, [&](JsonPath path, const JsonValue& value) {
        if (path.empty()) return;
        const std::string& key = path[0].key;
        if (path.size() == 1)
            role = key == "tr"   ? Role::train
                   : key == "va" ? Role::validation
                   : key == "te" ? Role::test
                                 : role_named(key);
        if (!role || (path.size() == 1 ? value.kind != JsonValue::Kind::list : value.text.empty()))
            throw InputError(
                "expected lists of ids named train, val and test, found something else at {}",
                in_quotes(key));
        if (path.size() == 1) return;
        split.ids.push_back(parts.ids.key(value.text));
        split.roles.push_back(*role);
    });
    if (split.ids.empty()) throw InputError("it names no node");
    parts.split = std::move(split);
}

}  // namespace ucmf::formats
