// Node-link JSON, as NetworkX and D3 have it: {"nodes": [{"id": ...}], "links": [{"source": ...}]}.
// The links may be named "edges", and all of it may stand inside "graph".
#include "ucmf/formats/exports/attributed_graph.hpp"
#include "ucmf/formats/format.hpp"
#include "ucmf/text/json.hpp"

namespace ucmf::formats {
namespace {

class NodeLinkReader {
public:
    explicit NodeLinkReader(Reading& reading) : graph_(reading) {}

    void read(std::string_view text) {
        walk_json(text, std::bind_front(&NodeLinkReader::visit, this));
        if (graph_.nodes() == 0)
            throw InputError(
                "it is JSON without a list of \"nodes\"; expected node-link data, with \"nodes\" "
                "and \"links\"");
        end_node();
        graph_.finish(
            {.naming_attribute = by_position_ ? "name" : "", .ends_may_be_positions = true});
    }

private:
    void visit(JsonPath path, const JsonValue& value) {
        const bool wrapped = path.size() > 1 && path[0].key == "graph";
        if (wrapped) path = path.subspan(1);
        if (path.size() == 1 && path[0].key == "directed")
            graph_.set_undirected(truth_value(value.text) == false);
        if (path.size() < 2 || !path[1].in_list) return;
        const bool node = path[0].key == "nodes";
        if (!node && path[0].key != "links" && path[0].key != "edges") return;
        if (path.size() == 2) {
            if (value.kind != JsonValue::Kind::object)
                throw InputError("expected an object as item {} of {}", path[1].position + 1,
                                 in_quotes(path[0].key));
            return node ? start_node() : graph_.add_edge();
        }
        const std::string& key = path[2].key;
        const bool names_node = node ? key == "id" : key == "source" || key == "target";
        if (names_node) return set_id(path.subspan(2), value);
        if (!value.is_single()) return;
        if (!node && path.size() == 3) graph_.set_edge_attribute(key, value.text);
        if (!node) return;
        if (path.size() == 3 && key == "name") name_ = value.text;
        std::string name = key;
        for (const JsonStep& step : path.subspan(3))
            name += step.in_list ? fmt::format("[{}]", step.position) : "." + step.key;
        graph_.set_attribute(name, value.text);
    }

    void start_node() {
        if (graph_.nodes() > 0) end_node();
        graph_.add_node();
    }

    // D3's older files know a node by its position, or by its name.
    void end_node() {
        if (!graph_.has_id()) {
            by_position_ = true;
            const bool is_new = !name_.empty() && names_.insert(name_).second;
            graph_.set_id(is_new ? name_ : std::to_string(graph_.nodes() - 1));
        }
        name_.clear();
    }

    // A tuple of Python is a list here, and is spelled "(0, 1)" again.
    void set_id(JsonPath path, const JsonValue& value) {
        if (value.kind == JsonValue::Kind::object)
            throw InputError("expected an id as {}, found an object", in_quotes(path[0].key));
        if (path.size() == 1) id_.clear();
        if (!value.is_single()) return;
        id_ += id_.empty() ? std::string(value.text) : ", " + std::string(value.text);
        const std::string id = path.size() == 1 ? id_ : "(" + id_ + ")";
        if (path[0].key == "id") return graph_.set_id(id);
        graph_.set_end(path[0].key == "source" ? 0 : 1, id);
    }

    AttributedGraph graph_;
    std::string id_;
    std::string name_;  // Of the latest node.
    std::set<std::string> names_;
    bool by_position_ = false;
};

}  // namespace

extern const Format node_link_format{
    .name = "node-link",
    .read = [](std::string_view text, Reading& reading) { NodeLinkReader(reading).read(text); },
    .has_lines = false,
    .starts = "{\""};

}  // namespace ucmf::formats
