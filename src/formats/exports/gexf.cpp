// GEXF 1.1 to 1.3, as Gephi writes it. Times are passed over, so an attribute keeps its last value.
#include "ucmf/formats/exports/attributed_graph.hpp"
#include "ucmf/formats/exports/xml.hpp"
#include "ucmf/formats/format.hpp"

namespace ucmf::formats {
namespace {

std::vector<pugi::xml_node> children_named(const pugi::xml_node& parent, std::string_view tag) {
    std::vector<pugi::xml_node> found;
    for (const pugi::xml_node child : parent.children())
        if (tag_of(child) == tag) found.push_back(child);
    return found;
}

class GexfReader {
public:
    explicit GexfReader(Reading& reading) : options_(reading.options), graph_(reading) {}

    void read(const pugi::xml_node& root) {
        const std::vector<pugi::xml_node> graphs = children_named(root, "graph");
        if (tag_of(root) != "gexf" || graphs.empty())
            throw InputError("expected GEXF, with a <graph> in a <gexf>");
        for (const pugi::xml_node& group : children_named(graphs[0], "attributes")) declare(group);
        // A node may hold nodes and edges, which join the rest.
        std::vector<pugi::xml_node> edges;
        for (std::deque waiting{graphs[0]}; !waiting.empty(); waiting.pop_front()) {
            for (const pugi::xml_node& group : children_named(waiting.front(), "nodes")) {
                for (const pugi::xml_node& node : children_named(group, "node")) {
                    add_node(node);
                    waiting.push_back(node);
                }
            }
            for (const pugi::xml_node& group : children_named(waiting.front(), "edges"))
                std::ranges::copy(children_named(group, "edge"), std::back_inserter(edges));
        }
        const char* usual_type = graphs[0].attribute("defaultedgetype").as_string("undirected");
        const auto is_directed = [&](const pugi::xml_node& edge) {
            return std::string_view(edge.attribute("type").as_string(usual_type)) == "directed";
        };
        const bool has_direction = std::ranges::any_of(edges, is_directed);
        graph_.set_undirected(!has_direction);
        for (const pugi::xml_node& edge : edges) {
            add_edge(edge, "source", "target");
            if (has_direction && !is_directed(edge)) add_edge(edge, "target", "source");
        }
        graph_.finish({.ends_may_be_new = true});
    }

private:
    struct Declared {
        std::string title;
        bool is_list = false;
        std::string usual;
    };
    using Declarations = std::map<std::string, Declared>;  // By id.

    void declare(const pugi::xml_node& group) {
        Declarations& all =
            std::string_view(group.attribute("class").value()) == "edge" ? of_edges_ : of_nodes_;
        for (const pugi::xml_node& attribute : children_named(group, "attribute")) {
            const char* id = attribute.attribute("id").value();
            all[id] = {attribute.attribute("title").as_string(id),
                       std::string_view(attribute.attribute("type").value()).starts_with("list"),
                       attribute.child("default").text().get()};
        }
    }

    static void for_each_value(const pugi::xml_node& element, const Declarations& all, auto visit) {
        std::map<std::string, std::string_view> values;
        for (const auto& [id, declared] : all)
            if (!declared.usual.empty()) values[id] = declared.usual;
        for (const pugi::xml_node& group : children_named(element, "attvalues"))
            for (const pugi::xml_node& value : children_named(group, "attvalue"))
                values[value.attribute("for").as_string(value.attribute("id").value())] =
                    value.attribute("value").value();
        for (const auto& [id, value] : values)
            visit(all.contains(id) ? all.at(id) : Declared{id}, value);
    }

    void add_node(const pugi::xml_node& node) {
        graph_.add_node(node.attribute("id").value());
        // It is what is written beside the node, and no feature.
        if (options_.id_column == "label" || options_.label_column == "label")
            graph_.set_attribute("label", node.attribute("label").value());
        for_each_value(node, of_nodes_, [&](const Declared& declared, std::string_view value) {
            if (!declared.is_list) return graph_.set_attribute(declared.title, value);
            if (value.starts_with('[') && value.ends_with(']'))
                value = value.substr(1, value.size() - 2);
            Index place = 0;
            for (const std::string_view item : split_list(value, "|,;"))
                graph_.set_attribute(fmt::format("{}[{}]", declared.title, place++),
                                     unquoted(item));
        });
    }

    void add_edge(const pugi::xml_node& edge, const char* from, const char* to) {
        graph_.add_edge(edge.attribute(from).value(), edge.attribute(to).value());
        for (const auto& [name, meaning] :
             {std::pair("weight", "weight"), {"kind", "relation"}, {"label", "label"}})
            if (!edge.attribute(name).empty())
                graph_.set_edge_attribute(options_.relation_column == name ? name : meaning,
                                          edge.attribute(name).value());
        for_each_value(edge, of_edges_, [&](const Declared& declared, std::string_view value) {
            graph_.set_edge_attribute(declared.title, value);
        });
    }

    const InputOptions& options_;
    AttributedGraph graph_;
    Declarations of_nodes_;
    Declarations of_edges_;
};

bool is_gexf(std::string_view text, const Reading& /*reading*/) {
    const std::string_view start = text.substr(0, 1 << 14);
    return squeezed_start(text).starts_with('<') && start.find("<gexf") < start.find("<graphml");
}

}  // namespace

extern const Format gexf_format{
    .name = "gexf",
    .recognises = is_gexf,
    .read = [](std::string_view text,
               Reading& reading) { GexfReader(reading).read(parse_xml(text).document_element()); },
    .has_lines = false};

}  // namespace ucmf::formats
