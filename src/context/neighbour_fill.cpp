#include "ucmf/context/neighbour_fill.hpp"

#include "ucmf/exchange/propagator.hpp"
#include "ucmf/kernels/rows.hpp"

namespace ucmf {
namespace {

constexpr int most_waves = 32;

SparseRows edges_of_rows(const SparseRows& edges, const std::vector<bool>& chosen) {
    SparseRows kept;
    for (Index row = 0; row < edges.rows(); ++row) {
        for (Index at = edges.offsets[row]; chosen[row] && at < edges.offsets[row + 1]; ++at) {
            kept.columns.push_back(edges.columns[at]);
            if (!edges.values.empty()) kept.values.push_back(edges.values[at]);
        }
        kept.end_row();
    }
    return kept;
}

}  // namespace

// Each wave averages again all rows that were missing, so that they also learn from each other.
void fill_from_neighbours(const Communicator& comm, const Shard& shard, std::vector<bool>& missing,
                          View rows) {
    const SparseRows edges = edges_of_rows(shard.usable_edges(), missing);
    if (!comm.any(edges.entries() > 0)) return;
    Propagator propagator(comm, shard, edges);
    std::vector<float> known(rows.rows);
    Matrix shares(rows.rows, 1);
    Matrix sums(rows.rows, rows.columns);
    for (int wave = 0; wave < most_waves; ++wave) {
        for (Index row = 0; row < rows.rows; ++row)
            *shares[row] = known[row] = missing[row] ? 0 : 1;
        kernels::scale_rows(rows, known.data(), sums);
        propagator.average(sums, sums);
        propagator.average(shares, shares);
        bool reached_more = false;
        for (Index row = 0; row < rows.rows; ++row) {
            if (*shares[row] == 0) continue;
            kernels::blend(sums.slice(row, 1), 1 / *shares[row], 0, rows.slice(row, 1));
            reached_more |= missing[row];
            missing[row] = false;
        }
        if (!comm.any(reached_more)) return;
    }
}

}  // namespace ucmf
