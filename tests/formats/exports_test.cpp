// Random graphs with a feature and a class, written as graph tools and data sets have them, must
// come back as they were.
#include <filesystem>

#include "formats/random_graphs.hpp"

namespace ucmf::test {
namespace {

struct Attributed {
    Names names;
    RandomEdges edges;
    FeaturesByName features;
    std::map<std::string, std::string> classes;

    Attributed(Names nodes, bool weighted) : names(std::move(nodes)), edges(names, weighted) {
        for (const std::string& name : names) {
            features[name][0] = draw_value();
            classes[name] = draw_from({"red", "green"});
        }
    }

    Index number(const std::string& name) const {
        return std::ranges::find(names, name) - names.begin();
    }
    float size(const std::string& name) const { return features.at(name).at(0); }

    void check(const Graph& graph) const {
        RC_ASSERT(edges_of(graph) == edges.merged);
        RC_ASSERT(features_of(graph) == features);
        RC_ASSERT(graph.info.nodes == std::ssize(names));
        for (Index node = 0; node < graph.rows(); ++node) {
            RC_ASSERT(graph.names[node] == names[node]);
            RC_ASSERT(graph.info.class_names[graph.labels.columns_of(node)[0]] ==
                      classes.at(names[node]));
        }
    }
};

std::string in_double_quotes(const std::string& name, const char* quote, const char* line_end) {
    std::string text = "\"";
    for (const char byte : name)
        text += byte == '"' ? quote : byte == '\n' ? line_end : std::string(1, byte);
    return text + "\"";
}

std::string as_graphml(const Attributed& graph) {
    const auto id = [](const std::string& name) {
        return in_double_quotes(name, "&quot;", "&#10;");
    };
    std::string text =
        R"(<graphml><key id="c" attr.name="club"/><key id="s" attr.name="size"/><key id="w" attr.name="weight"/><graph>)";
    for (const auto& [from, to, weight] : graph.edges.listed)
        text += fmt::format(R"(<edge source={} target={}><data key="w">{}</data></edge>)", id(from),
                            id(to), weight);
    for (const std::string& name : graph.names)
        text += fmt::format(R"(<node id={}><data key="c">{}</data><data key="s">{}</data></node>)",
                            id(name), graph.classes.at(name), graph.size(name));
    return text + "</graph></graphml>";
}

std::string as_gml(const Attributed& graph) {
    std::string text = "graph [\n";
    for (const std::string& name : graph.names)
        text += fmt::format("node [ id {} label {} graphics [ x 1 ] club \"{}\" size {} ]\n",
                            graph.number(name), in_double_quotes(name, "&quot;", "&#x0A;"),
                            graph.classes.at(name), graph.size(name));
    for (const auto& [from, to, weight] : graph.edges.listed)
        text += fmt::format("edge [source {} target {} weight {}]\n", graph.number(from),
                            graph.number(to), weight);
    return text + "]";
}

std::string as_node_link(const Attributed& graph) {
    const auto id = [](const std::string& name) { return in_double_quotes(name, "\\\"", "\\n"); };
    Names nodes;
    Names links;
    for (const std::string& name : graph.names)
        nodes.push_back(fmt::format(R"({{"club": "{}", "size": {}, "id": {}}})",
                                    graph.classes.at(name), graph.size(name), id(name)));
    for (const auto& [from, to, weight] : graph.edges.listed)
        links.push_back(fmt::format(R"({{"weight": {}, "source": {}, "target": {}}})", weight,
                                    id(from), id(to)));
    return fmt::format(R"({{"edges": [{}], "nodes": [{}]}})", fmt::join(links, ","),
                       fmt::join(nodes, ","));
}

std::string as_pajek(const Attributed& graph) {
    std::string text = fmt::format("*Vertices {}\n", graph.names.size());
    for (const std::string& name : graph.names)
        text += fmt::format("{} {} 0.5 0.5 ellipse club {} size {}\n", graph.number(name) + 1,
                            in_double_quotes(name, "\"\"", "\n"), graph.classes.at(name),
                            graph.size(name));
    for (const auto& [from, to, weight] : graph.edges.listed)
        text += fmt::format("{}\n{} {} {}\n", draw_from({"*Arcs", "*edges"}),
                            graph.number(from) + 1, graph.number(to) + 1, weight);
    return text;
}

Names names_from_zero(int count) {
    Names names = counted_names(count - 1);
    names.insert(names.begin(), "0");
    return names;
}

}  // namespace

TEST_CASE("GraphML, GML, node-link JSON and Pajek are recognised, and come back") {
    const Scratch scratch;
    check_property([&] {
        const Attributed graph(draw_names(), draw(0, 1) == 1);
        for (const auto write : {as_graphml, as_gml, as_node_link, as_pajek})
            graph.check(
                read({.input = scratch.write("graph", write(graph)), .label_column = "club"}));
    });
}

TEST_CASE("OGB's folder comes back, and so do GraphSAINT's classes and roles") {
    const Scratch scratch;
    check_property([&] {
        const Attributed graph(names_from_zero(draw(2, 12)), false);
        std::string edges;
        std::string features;
        std::string labels;
        Names classes;
        for (const auto& [from, to, weight] : graph.edges.listed)
            edges += fmt::format("{},{}\n", from, to);
        for (const std::string& name : graph.names) {
            features += fmt::format("{}\n", graph.size(name));
            labels += graph.classes.at(name) + "\n";
            classes.push_back(fmt::format(R"("{}": "{}")", name, graph.classes.at(name)));
        }
        scratch.write("edge.csv", edges);
        scratch.write("node-feat.csv", features);
        scratch.write("node-label.csv", labels);
        const std::filesystem::path count =
            scratch.write("num-node-list.csv", std::to_string(graph.names.size()));
        graph.check(read({.input = count.parent_path()}));

        const int trained = draw(1, static_cast<int>(graph.names.size()) - 1);
        const Graph saint = read(
            {.input = count.parent_path(),
             .labels = scratch.write("classes", fmt::format("{{{}}}", fmt::join(classes, ","))),
             .split =
                 scratch.write("roles", fmt::format(R"({{"te": [0], "tr": [{}]}})", trained))});
        graph.check(saint);
        std::vector<Role> roles(graph.names.size(), Role::none);
        roles[0] = Role::test;
        roles[trained] = Role::train;
        RC_ASSERT(saint.roles == roles);
    });
}

}  // namespace ucmf::test
