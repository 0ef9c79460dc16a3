// Random graphs and styles of writing them, for the round trips.
#pragma once

#include <rapidcheck.h>

#include <map>
#include <set>
#include <sstream>

#include "formats/invariants.hpp"
#include "support/support.hpp"
#include "ucmf/core/format.hpp"
#include "ucmf/formats/input.hpp"

namespace ucmf::test {

using Names = std::vector<std::string>;
using Edges = std::map<std::pair<std::string, std::string>, float>;
using FeaturesByName = std::map<std::string, std::map<int, float>>;

// The seed is fixed, so a failure repeats.
template <class Property>
void check_property(const Property& property) {
    rc::detail::TestParams parameters;
    parameters.seed = 20;
    parameters.maxSuccess = 300;

    const rc::detail::TestResult result =
        rc::detail::checkTestable(property, rc::detail::TestMetadata{}, parameters);
    std::ostringstream message;
    rc::detail::printResultMessage(result, message);
    CHECK_MESSAGE(result.is<rc::detail::SuccessResult>(), message.str());
}

inline int draw(int least, int most) {
    return *rc::gen::resize(rc::kNominalSize, rc::gen::inRange(least, most + 1));
}

inline const std::string& draw_from(const Names& choices) {
    return choices[draw(0, static_cast<int>(choices.size()) - 1)];
}

inline float draw_value() {
    return static_cast<float>(draw(1, 40)) / 4;
}

inline Names counted_names(int count) {
    Names names;
    for (int node = 1; node <= count; ++node) names.push_back(std::to_string(node));
    return names;
}

inline Names draw_names() {
    static const Names pieces{"k", "é", "日本", "😀", "0", "7", "a b",
                              ",", ";", "\"",   "'",  "#", "%", "x\ny"};
    const int kind = draw(0, 2);
    std::set<std::string> names;
    for (int node = draw(2, 12); node > 0; --node) {
        if (kind == 0) names.insert(std::to_string(draw(0, 30)));
        if (kind == 1)
            names.insert(std::to_string(Index{draw(-1000, 1000)} * 9'007'199'254'740'993));
        if (kind == 2) names.insert(draw_from(pieces) + "q" + draw_from(pieces));
    }
    RC_PRE(names.size() >= 2U);
    return {names.begin(), names.end()};
}

struct RandomEdges {
    std::vector<std::tuple<std::string, std::string, float>> listed;
    Edges merged;

    RandomEdges(const Names& names, bool weighted) {
        std::set<float> weights;
        for (int edge = draw(1, 25); edge > 0; --edge) {
            const auto& [from, to, weight] = listed.emplace_back(draw_from(names), draw_from(names),
                                                                 weighted ? draw_value() : 1);
            if (from != to)
                merged[{from, to}] = merged[{to, from}] = std::max(merged[{from, to}], weight);
        }
        RC_PRE(!merged.empty());
        for (const auto& edge : merged) weights.insert(edge.second);
        if (weights.size() == 1)
            for (auto& edge : merged) edge.second = 1;
    }
};

struct Style {
    std::string delimiter = draw_from({",", ";", "\t", " ", "|", " , "});
    std::string line_end = draw_from({"\n", "\r\n", "\r"});
    std::string start = draw_from({"", "\xEF\xBB\xBF", "# a comment\n"});
    bool quote_all = draw(0, 1) == 1;

    std::string row(Names fields) const {
        for (std::string& field : fields) {
            if (!quote_all && field.find_first_of(" ,;\"#%\n") == std::string::npos) continue;
            for (std::size_t at = 0; (at = field.find('"', at)) != std::string::npos; at += 2)
                field.insert(at, "\"");
            field = fmt::format("\"{}\"", field);
        }
        return fmt::format("{}{}", fmt::join(fields, delimiter), line_end);
    }
};

inline Graph read(const InputOptions& options) {
    ReadReport report;
    Graph graph = read_graph(options, report);
    RC_ASSERT(test::broken_invariant(graph).empty());
    return graph;
}

inline Edges edges_of(const Graph& graph) {
    const SparseRows& adjacency = graph.adjacency;
    Edges edges;
    for (Index node = 0; node < graph.rows(); ++node)
        for (Index at = adjacency.offsets[node]; at < adjacency.offsets[node + 1]; ++at)
            edges[{graph.names[node], graph.names[adjacency.columns[at]]}] =
                graph.info.weighted ? adjacency.values[at] : 1;
    return edges;
}

inline FeaturesByName features_of(const Graph& graph) {
    const SparseRows& matrix = graph.features.arrays();
    FeaturesByName features;
    for (Index node = 0; node < graph.rows(); ++node)
        for (Index at = matrix.offsets[node]; at < matrix.offsets[node + 1]; ++at)
            features[graph.names[node]][matrix.columns[at]] = matrix.values[at];
    return features;
}

}  // namespace ucmf::test
