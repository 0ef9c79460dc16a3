#include "ucmf/exchange/propagator.hpp"

#include "ucmf/core/pulse.hpp"
#include "ucmf/kernels/products.hpp"
#include "ucmf/kernels/rows.hpp"

namespace ucmf {
namespace {

// A team may hold a ghost of every node.
constexpr Index most_working_floats = Index{1} << 25;
// Rows are finished a block at a time, while they are in cache.
constexpr Index rows_finished_at_once = 256;

}  // namespace

Propagator::Propagator(const Communicator& comm, const Shard& shard, const SparseRows& edges)
    : edges_(edges),
      blocks_(pieces_of({0, shard.rows()}, rows_finished_at_once)),
      strip_columns_(strip_columns(shard.info.nodes)),
      loop_weight_(mean_edge_weight(comm, shard)),
      halo_(comm, shard, edges) {
    for (Index row = 0; row < edges_.rows(); ++row) {
        const double degree = shard.info.weighted ? summed<double>(edges_.values_of(row))
                                                  : static_cast<double>(edges_.length(row));
        scales_.push_back(static_cast<float>(1 / std::sqrt(degree + loop_weight_)));
        inverse_degrees_.push_back(degree > 0 ? static_cast<float>(1 / degree) : 0);
    }
}

Index Propagator::strip_columns(Index nodes) {
    return floats_per_line *
           std::max<Index>(1, most_working_floats / floats_per_line / std::max<Index>(1, nodes));
}

void Propagator::apply(ConstView in, View out) {
    apply_repeatedly(in, 1,
                     [out](Index, Range rows, View values) { copy(values, out.slice(rows)); });
}

void Propagator::apply_repeatedly(ConstView start, Index hops, const AfterHop& after_hop) {
    propagate(Product::symmetric, start, {0, start.columns}, hops, after_hop);
}

void Propagator::average(ConstView in, View out, Self self) {
    const Product product = self == Self::counted ? Product::mean_with_self : Product::mean;
    for (const Range strip : strips(in.columns))
        propagate(product, in, strip, 1, [&](Index, Range rows, View values) {
            for (Index row = 0; row < rows.size(); ++row)
                std::ranges::copy(values.row(row), out[rows.first + row] + strip.first);
        });
}

void Propagator::average_repeatedly(ConstView start, Range columns, Index hops,
                                    const AfterHop& after_hop) {
    propagate(Product::mean, start, columns, hops, after_hop);
}

void Propagator::propagate(Product product, ConstView start, Range columns, Index hops,
                           const AfterHop& after_hop) {
    View next = halo_.begin(columns.size(), Halo::Present::given_up);
    const auto pass_on = [&](Range rows, ConstView values) {
        const View place = next.slice(rows);
        if (values.columns == place.columns) copy(values, place);
        for (Index row = 0; values.columns != place.columns && row < place.rows; ++row)
            std::copy_n(values[row] + columns.first, place.stride(), place[row]);
        if (product == Product::symmetric) kernels::scale_rows(place, &scales_[rows.first], place);
        halo_.written(rows.last);
    };
    for (const Range rows : blocks_) pass_on(rows, start.slice(rows));
    halo_.complete();
    for (Index hop = 1; hop <= hops; ++hop) {
        pulse(hop - 1, hops);
        if (hop < hops) next = halo_.begin(columns.size(), Halo::Present::kept);
        for (const Range rows : blocks_) {
            sums_.reshape(rows.size(), columns.size());
            multiply(product, rows, sums_);
            after_hop(hop, rows, sums_);
            if (hop < hops) pass_on(rows, sums_);
        }
        if (hop < hops) halo_.complete();
    }
}

void Propagator::multiply(Product product, Range rows, View out) const {
    kernels::multiply_sparse(&edges_.offsets[rows.first], halo_.columns().data(),
                             edges_.values.empty() ? nullptr : edges_.values.data(), halo_.all(),
                             out);
    if (product == Product::mean)
        return kernels::scale_rows(out, &inverse_degrees_[rows.first], out);
    kernels::blend(halo_.own().slice(rows), loop_weight_, 1, out);
    kernels::scale_rows(out, &scales_[rows.first], out);
    // The scales are the inverse roots of the degrees with the loop.
    if (product == Product::mean_with_self) kernels::scale_rows(out, &scales_[rows.first], out);
}

}  // namespace ucmf
