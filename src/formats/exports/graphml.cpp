// GraphML.
#include "ucmf/formats/exports/attributed_graph.hpp"
#include "ucmf/formats/exports/xml.hpp"
#include "ucmf/formats/format.hpp"

namespace ucmf::formats {
namespace {

class GraphmlReader {
public:
    explicit GraphmlReader(Reading& reading) : reading_(reading), graph_(reading) {}

    void read(const pugi::xml_node& root) {
        if (tag_of(root) != "graphml")
            throw InputError("it is XML with the root {}; expected GraphML or GEXF",
                             in_quotes(root.name()));
        for (const pugi::xml_node child : root.children()) {
            if (tag_of(child) == "key") add_key(child);
            if (tag_of(child) == "graph") waiting_.push_back(child);
        }
        if (waiting_.empty()) throw InputError("it has no <graph>");
        if (waiting_.size() > 1) reading_.note("read the first of its {} graphs", waiting_.size());
        waiting_.resize(1);
        graph_.set_undirected(std::string_view(waiting_[0].attribute("edgedefault").value()) ==
                              "undirected");
        // A node may hold a graph, whose nodes and edges join the rest.
        while (!waiting_.empty()) {
            const pugi::xml_node graph = waiting_.back();
            waiting_.pop_back();
            for (const pugi::xml_node child : graph.children()) {
                if (tag_of(child) == "node") add_node(child);
                if (tag_of(child) == "edge") add_edge(child);
                if (tag_of(child) == "hyperedge")
                    throw InputError("it has hyperedges; expected edges with two ends");
            }
        }
        graph_.finish({.ends_may_be_new = true});
    }

private:
    using Defaults = std::vector<std::pair<std::string, std::string_view>>;

    void add_key(const pugi::xml_node& key) {
        const std::string id = key.attribute("id").value();
        if (!key.attribute("yfiles.type").empty()) {  // A drawing.
            drawings_.insert(id);
            return;
        }
        const std::string& name = names_[id] = key.attribute("attr.name").as_string(id.c_str());
        const std::string_view scope = key.attribute("for").as_string("all");
        for (const pugi::xml_node child : key.children()) {
            if (tag_of(child) != "default") continue;
            if (scope == "node" || scope == "all")
                node_defaults_.emplace_back(name, child.text().get());
            if (scope == "edge" || scope == "all")
                edge_defaults_.emplace_back(name, child.text().get());
        }
    }

    void read_data(const pugi::xml_node& element, const Defaults& defaults, auto setter) {
        const auto set = std::bind_front(setter, &graph_);
        for (const auto& [name, value] : defaults) set(name, value);
        for (const pugi::xml_node child : element.children()) {
            if (tag_of(child) == "graph") waiting_.push_back(child);
            const std::string key = child.attribute("key").value();
            if (tag_of(child) != "data" || drawings_.contains(key)) continue;
            set(names_.contains(key) ? names_.at(key) : key, child.text().get());
        }
    }

    void add_node(const pugi::xml_node& node) {
        graph_.add_node(node.attribute("id").value());
        read_data(node, node_defaults_, &AttributedGraph::set_attribute);
    }

    void add_edge(const pugi::xml_node& edge) {
        graph_.add_edge(edge.attribute("source").value(), edge.attribute("target").value());
        if (edge.attribute("directed").as_bool()) graph_.set_undirected(false);
        read_data(edge, edge_defaults_, &AttributedGraph::set_edge_attribute);
    }

    Reading& reading_;
    AttributedGraph graph_;
    std::map<std::string, std::string> names_;  // By the key's id.
    std::set<std::string> drawings_;
    Defaults node_defaults_;
    Defaults edge_defaults_;
    std::vector<pugi::xml_node> waiting_;
};

void read_graphml(std::string_view text, Reading& reading) {
    GraphmlReader(reading).read(parse_xml(text).document_element());
}

}  // namespace

extern const Format graphml_format{.name = "graphml",
                                   .read = read_graphml,
                                   .has_lines = false,
                                   .starts = "<?xml <graphml <!-- <!doctypegraphml"};

}  // namespace ucmf::formats
