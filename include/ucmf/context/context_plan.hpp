// What a node's context is made of. With P the mean over neighbours, a graph's plan has the blocks
//
//   Z, P·Z, P²·Z, P³·Z   the features in a narrow basis (feature_basis.hpp)
//   d, P·d               d = log(1 + degree)
//   P·Y, P²·Y, PageRank  the training labels (label_spread.hpp)
//
// or some of them. The hops are kept apart, so they also serve where neighbours differ in class. A
// plan follows from counts alone, so its cost is known before anything is computed. Within the room
// that it leaves for them, path_survey.hpp then chooses blocks along paths of relations.
#pragma once

#include "ucmf/core/packed_rows.hpp"
#include "ucmf/graph/graph.hpp"
#include "ucmf/task/settings.hpp"

namespace ucmf {

struct ContextBlock {
    /// In the order of the context's columns. Files hold the values of both enumerations.
    enum class Source { features, degrees, targets };
    enum class Reducer {
        mean,      ///< Over the ends of the paths of that many hops.
        pagerank,  ///< The means at each hop up to there, in falling proportions. For targets.
        /// The mean at two hops without the paths that return, so that targets need no folds.
        mean_of_others,
    };

    Source source;
    Index columns;  ///< The same for all blocks of a source; 0 if the graph lacks it.
    Index hops;
    Reducer reducer = Reducer::mean;

    /// Whether a training node's own target could come back to it.
    bool needs_folds() const {
        return source == Source::targets && reducer != Reducer::mean_of_others &&
               (hops > 1 || reducer == Reducer::pagerank);
    }
};

/// The mean of a source over the ends of a path, or for degrees the count along one channel.
struct PathBlock {
    ContextBlock::Source source;
    std::vector<Channel> path;  ///< From the node outwards.
    double strength = 0;        ///< How far beyond chance it told of the training labels.
};

/// A context that has the columns of shape.hpp and no others, nor the node's own features.
enum class Shape { none, plain, by_direction };

struct ContextPlan {
    static constexpr Index widest_block = 128;

    std::vector<ContextBlock> blocks;  ///< By source, and then by hops.
    Index folds = 0;  ///< Of the training nodes, so that none gets its own target back.

    Precision precision = Precision::single;
    bool needs_basis = true;  ///< If not, the features are averaged as they are.
    Index ramps = 0;          ///< For each feature, if the basis is of those.
    EdgeWeights weights = EdgeWeights::use;
    Shape shape = Shape::none;

    Index room_for_paths = 0;                 ///< In columns, until they are chosen.
    std::vector<PathBlock> paths;             ///< By source.
    std::vector<std::string> relation_names;  ///< Of the graph that they were chosen on.

    /// It narrows as the graph grows, so that neither its memory nor its passes over the edges
    /// outgrow the training.
    static ContextPlan for_graph(const GraphInfo& graph, const Settings& settings);
    /// Whether a lean plan averages the features without a basis. Standardised ones need none
    /// unless they are many, and no block of their own, since the encoder has them already.
    static bool takes_as_they_are(Index features, bool are_dense) {
        return are_dense && features <= 160;
    }
    /// The blocks above. Targets take a column more than their codes.
    static ContextPlan with_sizes(Index feature_columns, Index feature_hops, Index code_columns,
                                  Index folds, Index pagerank_hops);

    std::vector<ContextBlock> blocks_of(ContextBlock::Source source) const;
    /// The most hops of any of them.
    Index reach(ContextBlock::Source source) const;

    /// The most hops of those that need folds.
    Index folded_reach() const;
    /// Of each of a source's blocks; 0 if it has none.
    Index width(ContextBlock::Source source) const;
    Index width(const PathBlock& block) const {
        return block.source == ContextBlock::Source::degrees ? 1 : width(block.source);
    }
    Index columns() const;
    Index bytes(Index nodes) const;
    /// Over the edges, each with the columns of one block.
    Index passes(ContextBlock::Source source) const;
    /// Each over the edges of one channel.
    Index passes(const PathBlock& block) const;

    bool follows_tags() const { return !paths.empty() || shape == Shape::by_direction; }
    /// Sorted. The one relation of a graph that has only a direction is "".
    std::vector<std::string> relations_followed() const;
    /// For each channel, `tags_along` it in a graph with these relations, which go by name.
    std::vector<std::vector<std::uint8_t>> tags_along(const std::vector<Channel>& path,
                                                      const Relations& relations) const;
    /// Such as "labels over wrote, then cites backwards".
    std::string describe(const PathBlock& block) const;
};

}  // namespace ucmf
