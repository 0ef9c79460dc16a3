// The nearest unit vectors by cosine: among all that a query is shown, or among those in the cells
// of k-means that are nearest to it. No query's answer depends on the others, nor on the ranks.
#pragma once

#include "ucmf/comm/communicator.hpp"
#include "ucmf/core/matrix.hpp"

namespace ucmf {

/// Unit vectors with their nodes.
struct Points {
    std::vector<NodeId> nodes;
    Matrix vectors;

    Index size() const { return std::ssize(nodes); }
    /// Those at these places.
    Points at(std::span<const NodeId> places) const;
};

struct Near {
    NodeId node;
    float cosine;
};
using NearLists = std::vector<std::vector<Near>>;

/// Each query keeps its best in a heap, whose worst is the bar to beat. Soon few do.
class NearestSoFar {
public:
    /// `queries` must outlive this. None finds its own node.
    NearestSoFar(const Points& queries, Index top);

    /// Chooses the queries that meet what follows, by their places.
    void select(std::span<const NodeId> places);
    /// Of two equals, the one that was met first stays.
    void meet(std::span<const NodeId> nodes, ConstView vectors);
    /// Nearest first.
    NearLists finish();

private:
    void offer(NodeId node, Index first_selected, std::span<const float> cosines);

    const Points& queries_;
    Index top_;
    NearLists heaps_;
    std::vector<NodeId> selected_;
    std::vector<float> bars_;     // Of the selected.
    std::vector<Matrix> panels_;  // Each dim × a few of the selected, to stay in the first cache.
    Matrix cosines_;
};

/// An inverted file (Jégou et al. 2011). Each rank keeps its own points, and shows the others a few
/// cells at a time.
class CellIndex {
public:
    /// Collective. `nodes` bounds the points' nodes, which rise.
    CellIndex(const Communicator& comm, Index nodes, Points own);

    Index cells() const { return centres_.size(); }

    /// Collective. Each query meets the points of its `probes` nearest cells.
    NearLists search(const Points& queries, Index top, Index probes) const;
    /// Collective. For each number of probes from 0 on, the share of the true nearest that it
    /// finds.
    std::vector<double> recalls(const Points& queries, Index top) const;

private:
    /// Collective. Of all ranks, by cell and then by node.
    Points members_of(Range cells, std::vector<Index>& firsts) const;
    NearLists nearest_cells(const Points& queries, Index count) const;

    const Communicator& comm_;
    Points own_;
    Points centres_;
    std::vector<std::vector<NodeId>> places_;  // In `own_`, for each cell.
    std::vector<std::int32_t> cell_of_;        // For all nodes; -1 for none.
};

}  // namespace ucmf
