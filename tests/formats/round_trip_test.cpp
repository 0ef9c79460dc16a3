// Random graphs, written in each text format and a random style, must come back as they were.
#include "formats/random_graphs.hpp"

namespace ucmf::test {

TEST_CASE("edges, features and labels come back from tables in any style") {
    const Scratch scratch;
    check_property([&] {
        const Names names = draw_names();
        const RandomEdges edges(names, draw(0, 1) == 1);
        const Style style;
        std::string edge_text = style.start + style.row({"Source", "Target", "Weight"});
        for (const auto& [from, to, weight] : edges.listed)
            edge_text += style.row({from, to, fmt::format("{}", weight)});

        FeaturesByName features;
        std::map<std::string, std::string> labels;
        std::string feature_text = style.start + style.row({"id", "p", "q"});
        std::string label_text = style.start + style.row({"node", "label"});
        for (const std::string& name : std::vector(names.rbegin(), names.rend())) {
            auto& values = features[name] = {{0, draw_value()}, {1, -draw_value()}};
            feature_text +=
                style.row({name, fmt::format("{}", values[0]), fmt::format("{}", values[1])});
            label_text +=
                style.row({name, labels[name] = draw_from({"red", "dark blue", "a,b", "=1"})});
        }
        const Graph graph = read({.input = scratch.write("edges", edge_text),
                                  .features = scratch.write("features", feature_text),
                                  .labels = scratch.write("labels", label_text)});
        RC_ASSERT(edges_of(graph) == edges.merged);
        RC_ASSERT(features_of(graph) == features);
        RC_ASSERT(graph.info.nodes == std::ssize(names));
        for (Index node = 0; node < graph.rows(); ++node)
            RC_ASSERT(graph.info.class_names[graph.labels.columns_of(node)[0]] ==
                      labels[graph.names[node]]);
    });
}

TEST_CASE("a bare edge list comes back, in the order of its ids") {
    const Scratch scratch;
    check_property([&] {
        const RandomEdges edges(draw_names(), false);
        const Style style;
        std::string text = style.start;
        for (const auto& [from, to, weight] : edges.listed) text += style.row({from, to});
        const Graph graph = read({.input = scratch.write("edges", text), .format = "edges"});
        RC_ASSERT(edges_of(graph) == edges.merged);
        RC_ASSERT(std::ranges::is_sorted(graph.names.numbers) &&
                  std::ranges::is_sorted(graph.names.texts));
    });
}

TEST_CASE("Matrix Market and METIS are recognised, and keep isolated nodes in place") {
    const Scratch scratch;
    check_property([&] {
        const Names names = counted_names(draw(2, 12));
        const RandomEdges edges(names, draw(0, 1) == 1);
        std::string market =
            fmt::format("%%MatrixMarket matrix coordinate real general\n{0} {0} {1}\n",
                        names.size(), edges.listed.size());
        for (const auto& [from, to, weight] : edges.listed)
            market += fmt::format("{} {} {}\n", from, to, weight);
        std::string metis = fmt::format("{} {} 001\n", names.size(), edges.merged.size() / 2);
        for (const std::string& name : names) {
            for (const auto& [ends, weight] : edges.merged)
                if (ends.first == name) metis += fmt::format("{} {} ", ends.second, weight);
            metis += "\n";
        }
        for (const std::string& text : {market, metis}) {
            const Graph graph = read({.input = scratch.write("graph", text)});
            RC_ASSERT(edges_of(graph) == edges.merged);
            RC_ASSERT(graph.names == NodeNames::counting({1, std::ssize(names) + 1}));
        }
    });
}

TEST_CASE("sparse features come back from svmlight and JSON") {
    const Scratch scratch;
    check_property([&] {
        FeaturesByName features;
        std::string svmlight;
        Names entries;
        for (const std::string& name : counted_names(draw(2, 8))) {
            std::vector<int> indices(draw(1, 5));
            for (int& index : indices) features[name][index = draw(2, 50)] = 1;
            entries.push_back(fmt::format("\"{}\": [{}]", name, fmt::join(indices, ", ")));
            svmlight += "-1";
            for (const auto& entry : features[name])
                svmlight += fmt::format(" {}:1.0", entry.first);
            svmlight += "\n";
        }
        for (const std::string& text :
             {svmlight, fmt::format("{{{}}}", fmt::join(entries, ",\n"))}) {
            const Graph graph = read({.features = scratch.write("features", text),
                                      .first_id = "1",
                                      .first_feature = "0"});
            RC_ASSERT(features_of(graph) == features);
            RC_ASSERT(graph.info.feature_count_is_lower_bound);
        }
    });
}

TEST_CASE("adjacency lists come back, with their nodes that have no edges") {
    const Scratch scratch;
    check_property([&] {
        const Names names = draw_names();
        const RandomEdges edges(names, false);
        const Style style;
        std::string text = style.start;
        for (const std::string& name : names) {
            Names row{name};
            for (const auto& [from, to, weight] : edges.listed)
                if (from == name) row.push_back(to);
            text += style.row(row);
        }
        const std::string delimiter = style.delimiter == " "     ? "space"
                                      : style.delimiter == " , " ? ","
                                                                 : style.delimiter;
        const Graph graph = read(
            {.input = scratch.write("lists", text), .format = "adjlist", .delimiter = delimiter});
        RC_ASSERT(edges_of(graph) == edges.merged);
        RC_ASSERT(graph.info.nodes == std::ssize(names));
    });
}

TEST_CASE("two kinds of node stay apart, beside a row's id and a date") {
    const Scratch scratch;
    check_property([&] {
        const RandomEdges edges(draw_names(), false);
        const Style style;
        std::string text = style.row({"transaction_id", "day", "user", "item"});
        Edges expected;
        for (const auto& [from, to, weight] : edges.listed) {
            text += style.row({std::to_string(text.size()), "2024-02-29", from, to});
            expected[{"left:" + from, "right:" + to}] = expected[{"right:" + to, "left:" + from}] =
                1;
        }
        RC_ASSERT(edges_of(read({.input = scratch.write("edges", text), .bipartite = true})) ==
                  expected);
    });
}

TEST_CASE("amounts, categories and gaps come back, and the stored rules give the same again") {
    const Scratch scratch;
    check_property([&] {
        const Style style;
        const Names lands{"DE", "FR, south"};
        std::string text = style.row({"id", "pay", "land", "share"});
        FeaturesByName expected;
        std::vector<float> pays;
        const Names names = counted_names(draw(4, 12));
        for (const std::string& name : names) {
            const int dollars = draw(1, 999);
            const int percent = draw(1, 99);
            const int land = static_cast<int>(expected.size() < 2 ? expected.size() : draw(0, 1));
            const bool gap = name == "3";
            if (!gap) pays.push_back(static_cast<float>(1000 * dollars) + 0.5F);
            expected[name] = {{gap ? 1 : 0, gap ? 1 : pays.back()},
                              {2 + land, 1},
                              {4, static_cast<float>(percent / 100.0)}};
            text += style.row({name, gap ? "NA" : fmt::format("${},000.50", dollars), lands[land],
                               fmt::format("{}%", percent)});
        }
        std::ranges::sort(pays);
        expected["3"][0] = pays[(pays.size() - 1) / 2];
        InputOptions options{.features = scratch.write("nodes", text)};
        const Graph graph = read(options);
        RC_ASSERT(features_of(graph) == expected);
        options.follows_model = true;
        options.earlier_reading = graph.info.reading;
        RC_ASSERT(features_of(read(options)) == expected);
        RC_ASSERT(read(options).info.reading == graph.info.reading);
    });
}

TEST_CASE("features come back from long form") {
    const Scratch scratch;
    check_property([&] {
        const Style style;
        FeaturesByName features;
        std::string text = style.row({"node", "feature", "value"});
        const Names names = draw_names();
        for (int feature = 0; feature < 30; feature += draw(1, 9)) {
            const std::string& name = draw_from(names);
            text += style.row({name, std::to_string(feature),
                               fmt::format("{}", features[name][feature] = draw_value())});
        }
        RC_ASSERT(features_of(read({.features = scratch.write("features", text)})) == features);
    });
}

}  // namespace ucmf::test
