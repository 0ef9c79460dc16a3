// Training from samples leaves noise in every row. Averaging each row with its neighbours' removes
// it, but on its own would soon make all rows alike, and on a dense graph within two hops. So every
// other hop the rows are spread out again, halfway to whitening. The two settle at a balance that
// weighs each of the graph's directions by how smooth it is, so one count of hops suits sparse and
// dense graphs. The spreading is symmetric and rotates nothing, which keeps vectors comparable.
//
// A direction whose sign flips along every edge, as between two sides, survives averaging too, and
// makes linked nodes point apart. Held-out edges show that. In the last hops a node then weighs as
// much as all its neighbours, which cancels such directions.
#include "ucmf/context/refinement.hpp"

#include "ucmf/analysis/link_ranking.hpp"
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

// Collective. The hops count from 1.
void take_hops(const Communicator& comm, Propagator& propagator, Range hops, Propagator::Self self,
               std::span<const NodeId> sample, View table) {
    for (Index hop = hops.first; hop < hops.last; ++hop) {
        unitise_rows(table);
        propagator.average(table, table, self);
        if (hop % hops_between_spreads != 0) continue;
        unitise_rows(table);
        spread_out(comm, sample, table);
    }
}

// Collective. Takes the checked hops without a few edges, and says whether those then rank worse
// than after the first two.
bool hops_spoil_links(const Communicator& comm, const Shard& shard, const Refinement& refinement,
                      std::span<const NodeId> sample, View table) {
    constexpr double enough_edges = 2000;
    constexpr double telling_fall = 0.02;
    SparseRows rest;
    const HeldOut held = choose_held_out(
        comm, shard, std::min(0.1, enough_edges / static_cast<double>(shard.info.edges)), 0, rest);
    Propagator propagator(comm, shard, rest, refinement.precision);
    const auto gather = [&](std::span<const NodeId> rows, View out) {
        kernels::gather_rows(table, rows, out);
    };
    const auto auc_after = [&](Range hops) {
        take_hops(comm, propagator, hops, Propagator::Self::counted, sample, table);
        return rank_by_cosine(comm, shard.ownership, held, table.columns, gather).auc;
    };
    const double early = auc_after({1, 3});
    return auc_after({3, 1 + refinement.checked_hops()}) < early - telling_fall;
}

}  // namespace

void refine_table(const Communicator& comm, const Shard& shard, const Refinement& refinement,
                  View table) {
    const During phase(Phase::refinement);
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

    const bool is_spoilt =
        refinement.checked_hops() > 0 && hops_spoil_links(comm, shard, refinement, sample, table);
    Propagator propagator(comm, shard, refinement.precision);
    take_hops(comm, propagator, {1 + refinement.checked_hops(), 1 + refinement.hops},
              is_spoilt ? Propagator::Self::half : Propagator::Self::counted, sample, table);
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
