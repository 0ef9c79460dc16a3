#pragma once

#include <algorithm>
#include <cmath>
#include <set>
#include <string>
#include <utility>

#include "ucmf/graph/graph.hpp"

namespace ucmf::test {

inline bool is_well_formed(const SparseRows& matrix, Index rows, Index columns, bool has_values) {
    if (matrix.rows() != rows || std::ssize(matrix.columns) != matrix.entries() ||
        std::ssize(matrix.values) != (has_values ? matrix.entries() : 0))
        return false;
    for (Index row = 0; row < rows; ++row) {
        Index previous = -1;
        for (const Index column : matrix.columns_of(row))
            if (column <= std::exchange(previous, column) || column >= columns) return false;
    }
    return std::ranges::all_of(matrix.values,
                               [](float value) { return std::isfinite(value) && value != 0; });
}

/// The first promise of graph.hpp that a whole graph breaks, or "".
inline std::string broken_invariant(const Graph& graph) {
    const GraphInfo& info = graph.info;
    if (graph.names.size() != info.nodes) return "a name for each node";
    if (std::set(graph.names.texts.begin(), graph.names.texts.end()).size() !=
        graph.names.texts.size())
        return "distinct names";
    if (!is_well_formed(graph.adjacency, info.nodes, info.nodes, info.weighted)) return "adjacency";
    if (!is_well_formed(graph.features.arrays(), info.nodes, info.features, true))
        return "features";
    if (!is_well_formed(graph.labels, info.nodes, info.classes(), false)) return "labels";
    if (graph.adjacency.entries() != 2 * info.edges) return "edge count";
    if (std::ssize(graph.roles) != info.nodes * info.splits)
        return "a role for each node and split";
    for (NodeId node = 0; node < info.nodes; ++node) {
        for (const NodeId other : graph.adjacency.columns_of(node))
            if (other == node ||
                !std::ranges::binary_search(graph.adjacency.columns_of(other), node))
                return "symmetry without loops";
        if (graph.labels.length(node) > 1 && info.target == Target::one_class)
            return "one label a node";
        for (Index split = 0; split < info.splits; ++split)
            if (graph.labels.length(node) == 0 &&
                graph.roles[node * info.splits + split] != Role::none)
                return "no role without a label";
    }
    return "";
}

}  // namespace ucmf::test
