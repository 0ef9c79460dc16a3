#include "ucmf/context/neighbour_fill.hpp"

#include "ucmf/exchange/propagator.hpp"
#include "ucmf/kernels/rows.hpp"

namespace ucmf {

// Each wave averages again all rows that were missing, so that they also learn from each other.
void fill_from_neighbours(const Communicator& comm, const Shard& shard, std::vector<bool>& missing,
                          View rows) {
    constexpr int most_waves = 32;
    if (!comm.any(std::ranges::find(missing, true) != missing.end())) return;
    const SparseRows edges =
        shard.usable_edges().filtered([&](Index row, NodeId) -> bool { return missing[row]; });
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
