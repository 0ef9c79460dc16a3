// What a node's context is made of. With P the mean over neighbours, a graph's plan has the blocks
//
//   Z, P·Z, P²·Z, P³·Z   the features in a narrow basis (feature_basis.hpp)
//   d, P·d               d = log(1 + degree)
//   P·Y, P²·Y, PageRank  the training labels (label_spread.hpp)
//
// The hops are kept apart, so they also serve where neighbours differ in class. A plan follows
// from counts alone, so its cost is known before anything is computed.
#pragma once

#include "ucmf/graph/graph.hpp"

namespace ucmf {

struct ContextBlock {
    /// In the order of the context's columns.
    enum class Source { features, degrees, targets };
    enum class Reducer {
        mean,      ///< Over the ends of the paths of that many hops.
        pagerank,  ///< The means at each hop up to there, in falling proportions. For targets.
    };

    Source source;
    Index columns;  ///< The same for all blocks of a source; 0 if the graph lacks it.
    Index hops;
    Reducer reducer = Reducer::mean;
};

struct ContextPlan {
    std::vector<ContextBlock> blocks;  ///< By source.
    Index folds = 0;  ///< Of the training nodes, so that none gets its own target back.

    /// It narrows as the graph grows, so that neither its memory nor its passes over the edges
    /// outgrow the training.
    static ContextPlan for_graph(const GraphInfo& graph);
    /// The blocks above. Targets take a column more than their codes.
    static ContextPlan with_sizes(Index feature_columns, Index feature_hops, Index code_columns,
                                  Index folds, Index pagerank_hops);

    std::vector<ContextBlock> blocks_of(ContextBlock::Source source) const;
    /// The most hops of any of them.
    Index reach(ContextBlock::Source source) const;

    Index columns() const;
    Index bytes(Index nodes) const;
    /// Over the edges, each with the columns of one block.
    Index passes(ContextBlock::Source source) const;
};

}  // namespace ucmf
