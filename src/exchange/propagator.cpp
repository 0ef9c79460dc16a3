#include "ucmf/exchange/propagator.hpp"

#include "ucmf/core/pulse.hpp"
#include "ucmf/kernels/packing.hpp"
#include "ucmf/kernels/products.hpp"
#include "ucmf/kernels/rows.hpp"

namespace ucmf {
namespace {

// A team may hold a ghost of every node.
constexpr Index most_working_floats = Index{1} << 25;
// Rows are finished a block at a time, while they are in cache.
constexpr Index rows_finished_at_once = 256;

// By reference, which is small enough to need no allocation.
Propagator::Start blocks_of(const ConstView& matrix) {
    return [&matrix](Range rows) { return matrix.slice(rows); };
}

}  // namespace

Propagator::Propagator(const Communicator& comm, const Shard& shard, const SparseRows& edges,
                       Precision precision, EdgeWeights weights)
    : comm_(comm),
      shard_(shard),
      edges_(edges),
      weights_(weights == EdgeWeights::use ? edges.values : std::span<const float>()),
      precision_(precision),
      blocks_(pieces_of({0, shard.rows()}, rows_finished_at_once)),
      strip_columns_(strip_columns(shard.info.nodes, precision)),
      loop_weight_(weights == EdgeWeights::use ? mean_edge_weight(comm, shard) : 1),
      halo_(comm, shard, edges) {
    scales_.reserve(edges_.rows());
    inverse_degrees_.reserve(edges_.rows());
    for (Index row = 0; row < edges_.rows(); ++row) {
        const double degree = !weights_.empty() ? summed<double>(edges_.values_of(row))
                                                : static_cast<double>(edges_.length(row));
        scales_.push_back(static_cast<float>(1 / std::sqrt(degree + loop_weight_)));
        inverse_degrees_.push_back(degree > 0 ? static_cast<float>(1 / degree) : 0);
    }
}

// Two lines take hardly longer to fetch than one.
Index Propagator::strip_columns(Index nodes, Precision precision) {
    const Index lines =
        std::max<Index>(2, most_working_floats / floats_per_line / std::max<Index>(1, nodes));
    return lines * floats_per_line * values_a_float(precision);
}

void Propagator::apply(ConstView in, View out) {
    apply_repeatedly(in, 1,
                     [out](Index, Range rows, View values) { copy(values, out.slice(rows)); });
}

void Propagator::apply_repeatedly(ConstView start, Index hops, const AfterHop& after_hop) {
    propagate(Product::symmetric, blocks_of(start), {0, start.columns}, hops, after_hop);
}

void Propagator::average(ConstView in, View out, Self self) {
    const Product product = self == Self::counted ? Product::mean_with_self : Product::mean;
    for (const Range strip : strips(in.columns))
        propagate(product, blocks_of(in), strip, 1, [&](Index, Range rows, View values) {
            if (self == Self::half) {
                own_.reshape(values.rows, values.columns);
                kernels::unpack_rows({halo_.own().slice(rows), values.columns, precision_}, own_);
                kernels::blend(own_, 0.5F, 0.5F, values);
            }
            for (Index row = 0; row < rows.size(); ++row)
                std::copy_n(values[row], values.columns, out[rows.first + row] + strip.first);
        });
}

void Propagator::average_repeatedly(const Start& start, Range columns, Index hops,
                                    const AfterHop& after_hop, const Limits& limits) {
    propagate(Product::mean, start, columns, hops, after_hop, limits);
}

std::vector<float> Propagator::average_numbers(std::span<const float> numbers) const {
    const std::vector<float> all = replicate(comm_, shard_, numbers);
    return tabulate(edges_.rows(), [&](Index row) {
        float sum = 0;
        for (Index at = edges_.offsets[row]; at < edges_.offsets[row + 1]; ++at) {
            const float number = all[edges_.columns[at]];
            sum = weights_.empty() ? sum + number : std::fma(weights_[at], number, sum);
        }
        return sum * inverse_degrees_[row];
    });
}

std::vector<float> Propagator::returning_shares(std::span<const NodeId> rows) const {
    const std::vector<float> inverse_degrees = replicate<float>(comm_, shard_, inverse_degrees_);
    return mapped(rows, [&](NodeId row) {
        float sum = 0;
        for (Index at = edges_.offsets[row]; at < edges_.offsets[row + 1]; ++at) {
            const float weight = weights_.empty() ? 1 : weights_[at];
            sum += weight * inverse_degrees_[row] * (weight * inverse_degrees[edges_.columns[at]]);
        }
        return sum;
    });
}

void Propagator::propagate(Product product, const Start& start, Range columns, Index hops,
                           const AfterHop& after_hop, const Limits& limits) {
    const Index width = columns.size();
    PackedView next;
    const auto begin = [&](Halo::Present present) {
        next = {halo_.begin(floats_to_pack(width, precision_), present), width, precision_};
    };
    const auto pass_on = [&](Range rows, ConstView values, Index first_column) {
        if (product == Product::symmetric) {
            own_.reshape(rows.size(), width);
            kernels::scale_rows(values, &scales_[rows.first], own_);
            values = own_;
        }
        kernels::pack_rows(values, {first_column, first_column + padded(width)}, next.slice(rows));
        halo_.written(rows.last);
    };
    begin(Halo::Present::given_up);
    for (const Range rows : blocks_) pass_on(rows, start(rows), columns.first);
    halo_.complete();

    for (Index hop = 1; hop <= hops; ++hop) {
        pulse(hop - 1, hops);
        if (hop < hops) begin(Halo::Present::kept);
        for (const Range rows : blocks_) {
            sums_.reshape(rows.size(), width);
            multiply(product, rows, hop, limits, sums_);
            after_hop(hop, rows, sums_);
            if (hop < hops) pass_on(rows, sums_, 0);
        }
        if (hop < hops) halo_.complete();
    }
}

// Without branches, which would be mispredicted.
void Propagator::keep_edges(Range rows, auto keeps) {
    SparseRows& kept = kept_;
    kept.offsets.resize(rows.size() + 1);
    kept.columns.resize(edges_.offsets[rows.last] - edges_.offsets[rows.first]);
    kept.values.resize(weights_.empty() ? 0 : kept.columns.size());
    Index count = 0;
    for (Index row = rows.first; row < rows.last; ++row) {
        for (Index at = edges_.offsets[row], end = edges_.offsets[row + 1]; at < end; ++at) {
            kept.columns[count] = halo_.columns()[at];
            if (!kept.values.empty()) kept.values[count] = weights_[at];
            count += Index{keeps(at)};
        }
        kept.offsets[row - rows.first + 1] = count;
    }
}

void Propagator::multiply_by(const Index* offsets, const std::int32_t* columns,
                             std::span<const float> weights, View out) const {
    kernels::multiply_sparse(offsets, columns, weights.empty() ? nullptr : weights.data(),
                             ConstPackedView{halo_.all(), out.columns, precision_}, out);
}

void Propagator::multiply(Product product, Range rows, Index hop, const Limits& limits, View out) {
    if (!limits.tags.empty()) {
        const std::uint8_t* along = limits.tags[hop - 1].data();
        keep_edges(rows, [&](Index at) { return along[edges_.tags[at]] != 0; });
        for (Index row = 0; row < rows.size() && !weights_.empty(); ++row) {
            const auto weights =
                std::span(kept_.values).subspan(kept_.offsets[row], kept_.length(row));
            const auto mean =
                static_cast<float>(summed<double>(weights) / static_cast<double>(weights.size()));
            for (float& weight : weights) weight /= mean;
        }
        multiply_by(kept_.offsets.data(), kept_.columns.data(), kept_.values, out);
        const auto shares = tabulate(rows.size(), [&](Index row) {
            return 1 / static_cast<float>(std::max<Index>(1, kept_.length(row)));
        });
        return kernels::scale_rows(out, shares.data(), out);
    }
    if (hop == 1 && limits.senders != nullptr) {
        keep_edges(rows, [&](Index at) { return limits.senders->has(edges_.columns[at]); });
        multiply_by(kept_.offsets.data(), kept_.columns.data(), kept_.values, out);
    } else {
        multiply_by(&edges_.offsets[rows.first], halo_.columns().data(), weights_, out);
    }
    if (product == Product::mean)
        return kernels::scale_rows(out, &inverse_degrees_[rows.first], out);
    own_.reshape(out.rows, out.columns);
    kernels::unpack_rows({halo_.own().slice(rows), out.columns, precision_}, own_);
    kernels::blend(own_, loop_weight_, 1, out);
    kernels::scale_rows(out, &scales_[rows.first], out);
    // The scales are the inverse roots of the degrees with the loop.
    if (product == Product::mean_with_self) kernels::scale_rows(out, &scales_[rows.first], out);
}

}  // namespace ucmf
