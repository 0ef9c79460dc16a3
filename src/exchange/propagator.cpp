#include "ucmf/exchange/propagator.hpp"

#include <cmath>
#include <numeric>

#include "ucmf/kernels/products.hpp"
#include "ucmf/kernels/rows.hpp"

namespace ucmf {
namespace {

// A team may hold a ghost of every node.
constexpr Index most_working_floats = Index{1} << 26;

// Rows are finished a block at a time, while they are in cache.
template <class Visit>
void in_row_blocks(Index rows, Visit visit) {
    constexpr Index rows_a_block = 512;
    for (Index first = 0; first < rows; first += rows_a_block)
        visit(Range{first, std::min(first + rows_a_block, rows)});
}

}  // namespace

Propagator::Propagator(const Communicator& comm, const Shard& shard, const SparseRows& edges)
    : edges_(edges),
      strip_columns_(padded(divide_up(most_working_floats, std::max<Index>(1, shard.info.nodes)))),
      loop_weight_(mean_edge_weight(comm, shard)),
      halo_(comm, shard, edges) {
    for (Index row = 0; row < edges_.rows(); ++row) {
        auto degree = static_cast<double>(edges_.length(row));
        if (shard.info.weighted) {
            const std::span<const float> weights = edges_.values_of(row);
            degree = std::accumulate(weights.begin(), weights.end(), 0.0);
        }
        scales_.push_back(static_cast<float>(1 / std::sqrt(degree + loop_weight_)));
        inverse_degrees_.push_back(degree > 0 ? static_cast<float>(1 / degree) : 0);
    }
}

Index Propagator::apply(ConstView in, View out) {
    const View own = halo_.own(in.columns);
    kernels::scale_rows(in, scales_.data(), own);
    const Index bytes = halo_.complete();
    in_row_blocks(in.rows, [&](Range rows) {
        const View sums = out.slice(rows.first, rows.size());
        sum_neighbours(rows, own, sums);
        kernels::scale_rows(sums, &scales_[rows.first], sums);
    });
    return bytes;
}

void Propagator::average(ConstView in, View out, Self self) {
    const bool counted = self == Self::counted;
    for (Index first = 0; first < in.columns; first += strip_columns_) {
        const Index columns = std::min(strip_columns_, in.columns - first);
        const bool whole = columns == in.columns;
        const View own = halo_.own(columns);
        if (whole) copy(in, own);
        for (Index row = 0; !whole && row < in.rows; ++row)
            std::copy_n(in[row] + first, own.stride(), own[row]);
        halo_.complete();
        in_row_blocks(in.rows, [&](Range rows) {
            if (!whole) sums_.reshape(rows.size(), columns);
            const View sums = whole ? out.slice(rows.first, rows.size()) : sums_.view();
            sum_neighbours(rows, counted ? own : View(), sums);
            // The scales are the inverse roots of the degrees with the loop.
            if (counted) kernels::scale_rows(sums, &scales_[rows.first], sums);
            kernels::scale_rows(sums, &(counted ? scales_ : inverse_degrees_)[rows.first], sums);
            for (Index row = 0; !whole && row < rows.size(); ++row)
                std::copy_n(sums[row], columns, out[rows.first + row] + first);
        });
    }
}

void Propagator::sum_neighbours(Range rows, ConstView own, View out) const {
    kernels::multiply_sparse(&edges_.offsets[rows.first], halo_.columns().data(),
                             edges_.values.empty() ? nullptr : edges_.values.data(), halo_.all(),
                             out);
    if (own.rows > 0) kernels::blend(own.slice(rows.first, rows.size()), loop_weight_, 1, out);
}

}  // namespace ucmf
