#pragma once

#include "ucmf/core/packed_rows.hpp"
#include "ucmf/exchange/halo.hpp"
#include "ucmf/graph/node_set.hpp"
#include "ucmf/kernels/products.hpp"

namespace ucmf {

/// Which edges some hops go over, if not all.
struct Limits {
    /// If only these start with more than zeros, the first hop fetches no other rows.
    const NodeSet* senders = nullptr;
    /// For each hop in turn, `Relations::tags_along` its channel.
    std::span<const std::vector<std::uint8_t>> tags;
};

/// Multiplies by the normalised adjacency D^-1/2 (A + I) D^-1/2 of the usable edges. The matrix is
/// symmetric, so the same product carries gradients backwards.
class Propagator {
public:
    /// Collective. Rows are rounded to `precision` before each hop, on every rank alike.
    Propagator(const Communicator& comm, const Shard& shard,
               Precision precision = Precision::single, EdgeWeights weights = EdgeWeights::use)
        : Propagator(comm, shard, shard.usable_edges(), precision, weights) {}
    /// Collective. Over some of the edges only, which need not be symmetric for `average`.
    Propagator(const Communicator& comm, const Shard& shard, const SparseRows& edges,
               Precision precision = Precision::single, EdgeWeights weights = EdgeWeights::use);

    /// Collective. `in` and `out` have a row for each of the shard's, and may be the same.
    void apply(ConstView in, View out);

    /// A node counts as one of its neighbours, or as much as all of them.
    enum class Self { left_out, counted, half };
    /// Collective. Likewise, but each row becomes the weighted mean of its neighbours'; zero if it
    /// has none. On a large graph it works in strips, to bound the ghosts.
    void average(ConstView in, View out, Self self = Self::left_out);

    /// Gives the first values of a block of `rows`. The blocks come in order.
    using Start = std::function<ConstView(Range rows)>;
    /// Gets a block of `rows` as they are after each `hop`, counted from 1. What it leaves in
    /// `values` goes on to the next hop.
    using AfterHop = std::function<void(Index hop, Range rows, View values)>;
    /// Collective. `apply` again and again, with each hop's transfers hidden behind the one before.
    void apply_repeatedly(ConstView start, Index hops, const AfterHop& after_hop);
    /// Gets the entries of a `row` as it is after a `hop`.
    using AfterSparseHop =
        std::function<void(Index hop, Index row, std::span<const kernels::Entry>)>;
    /// Collective. Likewise for values that are not negative, of which each row keeps only the
    /// `kept` largest before and after each hop. Its cost does not grow with the columns.
    void apply_to_largest(ConstView start, Index kept, Index hops, const AfterSparseHop& after_hop);
    /// Collective. `apply_repeatedly` for `average`, on all `columns` of `start` or on one of its
    /// strips.
    void average_repeatedly(const Start& start, Range columns, Index hops,
                            const AfterHop& after_hop, const Limits& limits = {});
    /// That many columns in strips that bound the ghosts' memory. A small graph has just one.
    std::vector<Range> strips(Index columns) const {
        return pieces_of({0, columns}, strip_columns_);
    }
    static Index strip_columns(Index nodes, Precision precision);

    /// Collective. `average` for one number a row. Every rank gets all nodes' numbers for a moment,
    /// which fit the cache where a line for each would not.
    std::vector<float> average_numbers(std::span<const float> numbers) const;
    /// Collective. For each of `rows`, the share of its own value that two averagings bring back.
    std::vector<float> returning_shares(std::span<const NodeId> rows) const;

    /// D^-1/2 for this rank's rows.
    std::span<const float> scales() const { return scales_; }

private:
    enum class Product { symmetric, mean, mean_with_self };

    /// Collective. On `columns` of `start`, which begin and end on whole lines or at its edge.
    void propagate(Product product, const Start& start, Range columns, Index hops,
                   const AfterHop& after_hop, const Limits& limits = {});
    /// From the halo.
    void multiply(Product product, Range rows, Index hop, const Limits& limits, View out);
    /// Fills `kept_` with the entries for which `keeps` holds.
    void keep_edges(Range rows, auto keeps);
    void multiply_by(const Index* offsets, const std::int32_t* columns,
                     std::span<const float> weights, View out) const;

    const Communicator& comm_;
    const Shard& shard_;
    const SparseRows& edges_;
    std::span<const float> weights_;  // None if all are 1.
    Precision precision_;
    std::vector<Range> blocks_;
    Index strip_columns_;
    float loop_weight_;  // The mean edge weight, so that the unit of the weights is immaterial.
    std::vector<float> scales_;
    std::vector<float> inverse_degrees_;
    Halo halo_;
    Matrix sums_;
    Matrix own_;
    SparseRows kept_;
};

}  // namespace ucmf
