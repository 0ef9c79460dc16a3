// Training from samples leaves noise in every row. Averaging each row with its neighbours' removes
// it, but on its own would soon make all rows alike, and on a dense graph within two hops. So every
// other hop the rows are spread out again, halfway to whitening. The two settle at a balance that
// weighs each of the graph's directions by how smooth it is, so one count of hops suits sparse and
// dense graphs. The spreading is symmetric and rotates nothing, which keeps vectors comparable.
#include "ucmf/context/refinement.hpp"

#include "ucmf/comm/ledger.hpp"
#include "ucmf/context/moments.hpp"
#include "ucmf/core/random.hpp"
#include "ucmf/exchange/propagator.hpp"
#include "ucmf/kernels/rows.hpp"

namespace ucmf {
namespace {

constexpr Index hops_between_spreads = 2;
constexpr Index most_rows_for_covariance = 20'000;
constexpr float resting_coordinate = 0.75F;

void unitise_rows(View rows) {
    std::vector<float> inverse_norms(rows.rows);
    kernels::finish_rows({.unitise = true}, rows, inverse_norms.data());
}

// Collective. Centres the rows as those of `sample`, and scales each principal axis by its
// variance to the power −1/4.
void spread_out(const Communicator& comm, std::span<const NodeId> sample, View table) {
    Matrix rows(std::ssize(sample), table.columns);
    kernels::gather_rows(table, sample, rows);
    const Matrix mean = centre(comm, rows);
    const Matrix gram = gram_matrix(comm, rows);
    double variance = 0;
    for (Index axis = 0; axis < gram.rows(); ++axis) variance += gram[axis][axis];
    if (variance < 1e-8) return;  // A clique: only rounding is left to spread.
    for (Index row = 0; row < table.rows; ++row) kernels::blend(mean, -1, 1, table.slice(row, 1));
    transform_rows(table, symmetric_power(gram, -0.25));
}

}  // namespace

void refine_table(const Communicator& comm, const Shard& shard, Index hops, Precision precision,
                  View table) {
    const During refinement(Phase::refinement);
    const Random random = Random(0, Purpose::context_basis).fork(4);
    const Index linked = std::min(shard.info.nodes, 2 * shard.info.edges);
    std::vector<NodeId> isolated;
    std::vector<NodeId> sample;
    for (NodeId row = 0; row < shard.rows(); ++row) {
        if (shard.usable_edges().length(row) == 0) {
            isolated.push_back(row);
        } else if (random.below(linked, shard.nodes[row]) < most_rows_for_covariance) {
            sample.push_back(row);
        }
    }
    Matrix kept(std::ssize(isolated), table.columns);
    kernels::gather_rows(table, isolated, kept);

    Propagator propagator(comm, shard, precision);
    for (Index hop = 1; hop <= hops; ++hop) {
        unitise_rows(table);
        propagator.average(table, table, Propagator::Self::counted);
        if (hop % hops_between_spreads != 0) continue;
        unitise_rows(table);
        spread_out(comm, sample, table);
    }
    for (Index at = 0; at < kept.rows(); ++at)
        copy(kept.slice(at, 1), table.slice(isolated[at], 1));
    set_resting_length(table);
}

void set_resting_length(View table) {
    unitise_rows(table);
    kernels::blend(table, 0, resting_coordinate * std::sqrt(static_cast<float>(table.columns)),
                   table);
}

void bring_out_communities(const Communicator& comm, const Shard& shard, View rows) {
    constexpr int hops = 4;
    Propagator propagator(comm, shard);
    for (int hop = 0; hop < hops; ++hop) {
        propagator.average(rows, rows, Propagator::Self::counted);
        centre(comm, rows);
        unitise_rows(rows);
    }
}

}  // namespace ucmf
