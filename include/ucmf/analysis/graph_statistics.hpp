#pragma once

#include "ucmf/graph/shard.hpp"

namespace ucmf {

struct GraphStatistics {
    struct Spread {
        double least = 0;
        double most = 0;
    };

    Index isolated = 0;
    Index least_degree = 0;
    Index median_degree = 0;
    Index most_degree = 0;
    Index components = 0;
    Index largest_component = 0;
    Index with_features = 0;
    Index labelled = 0;
    Spread weights;
    Spread feature_values;              ///< Those that are not zero.
    Spread numbers;                     ///< Where the labels are such.
    std::vector<Index> relation_sizes;  ///< In pairs of nodes.
    std::vector<Index> kind_sizes;
    std::vector<Index> class_sizes;
    /// Of the edges between two labelled nodes, the share whose ends have a class in common.
    std::optional<double> homophily;
    std::vector<std::array<Index, 4>> split_sizes;  ///< Nodes by Role, for each split.
};

/// `graph` is a whole graph.
GraphStatistics measure_graph(const Graph& graph);

/// Equal for equal content, whichever files and format it came from.
struct GraphChecksums {
    std::uint64_t ids = 0;
    std::uint64_t edges = 0;
    std::uint64_t features = 0;
    std::uint64_t labels = 0;
    std::uint64_t splits = 0;
};

GraphChecksums checksums_of(const Graph& graph);

/// Collective. How much more often than by chance the ends of an edge share their class: 1 if
/// always, about 0 if classes ignore the graph. Counts edges between nodes whose `known_labels`,
/// one for each row, are not negative; NaN if there are too few to tell.
double adjusted_homophily(const Communicator& comm, const Shard& shard,
                          std::span<const std::int32_t> known_labels);

}  // namespace ucmf
