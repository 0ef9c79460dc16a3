#pragma once

#include "ucmf/exchange/propagator.hpp"

namespace ucmf {

/// Collective. For each of a few `rows`, the weighted mean of `values` over some of its neighbours,
/// or its own if it has none. Its cost follows those rows, and not the graph.
Matrix average_around(const Communicator& comm, const Shard& shard, std::span<const NodeId> rows,
                      ConstView values);

/// Spreads class probabilities over the graph: P ← strength · Â · P + (1 − strength) · P₀.
class Smoother {
public:
    static constexpr int steps = 10;

    /// Collective. If `classes_kept` is not 0, a node passes on only so many, its likeliest.
    Smoother(const Communicator& comm, const Shard& shard, Index classes_kept = 0,
             EdgeWeights weights = EdgeWeights::use);

    /// Collective. Both matrices have a row for each of the shard's. A node without edges keeps
    /// its probabilities.
    void smooth(ConstView probabilities, double strength, Matrix& smoothed);
    /// Collective. The same in place, which spares a copy if only some classes are kept.
    void smooth(Matrix& probabilities, double strength);
    /// Collective. Those `rows`, which rise, of the outcome for each of `strengths`, at the cost of
    /// one.
    std::vector<Matrix> preview(ConstView probabilities, std::span<const double> strengths,
                                std::span<const NodeId> rows);

private:
    /// Â's rows do not sum to 1, so each node is divided by the weight that it gathered. Shares
    /// show that by their sum; other outputs take the `spread_ones`.
    void normalise(View smoothed, ConstView spread_ones);

    /// Collective. Without `normalise`.
    void spread(ConstView start, double strength, Matrix& result);
    bool keeps_some_of(Index classes) const { return classes_kept_ > 0 && classes_kept_ < classes; }

    Propagator propagator_;
    Index classes_kept_;
    bool are_shares_;
    std::vector<float> gathered_;
};

}  // namespace ucmf
