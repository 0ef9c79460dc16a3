#include "ucmf/train/smoothing.hpp"

#include "ucmf/exchange/route_planner.hpp"
#include "ucmf/kernels/products.hpp"
#include "ucmf/objective/objective.hpp"

namespace ucmf {
namespace {

Matrix column_of_ones(Index rows) {
    Matrix ones(rows, 1);
    for (Index row = 0; row < rows; ++row) *ones[row] = 1;
    return ones;
}

}  // namespace

Matrix average_around(const Communicator& comm, const Shard& shard, std::span<const NodeId> rows,
                      ConstView values) {
    constexpr Index most_neighbours = 32;
    constexpr Index rows_a_round = 1024;
    const SparseRows& edges = shard.usable_edges();
    const Range all{0, std::ssize(rows)};
    const Index rounds = comm.reduce(divide_up(all.size(), rows_a_round), Reduce::max);
    Matrix means(all.size(), values.columns);
    RoutePlanner planner(comm, shard.ownership);
    Matrix working;
    Exchange exchange(comm);
    Demand demand;
    for (Index round = 0; round < rounds; ++round) {
        const Range piece = all.share(round, rounds);
        std::vector<Index> offsets{0};
        std::vector<float> weights;
        demand.wanted.clear();
        for (const NodeId row : rows.subspan(piece.first, piece.size())) {
            const Index step = divide_up(edges.length(row), most_neighbours);
            for (Index at = edges.offsets[row]; at < edges.offsets[row + 1]; at += step) {
                demand.wanted.push_back(edges.columns[at]);
                weights.push_back(edges.values.empty() ? 1 : edges.values[at]);
            }
            if (step == 0) {
                demand.wanted.push_back(shard.nodes[row]);
                weights.push_back(1);
            }
            const auto of_row = std::span(weights).subspan(offsets.back());
            const auto total = summed<float>(of_row);
            for (float& weight : of_row) weight /= total;
            offsets.push_back(std::ssize(weights));
        }
        planner.plan(std::span(&demand, 1));
        working.reshape(demand.route.rows(), values.columns);
        kernels::gather_rows(values, demand.own, working);
        exchange.fetch(demand.route, working);
        kernels::multiply_sparse(offsets.data(), demand.rows.data(), weights.data(), working.view(),
                                 means.view().slice(piece));
    }
    return means;
}

Smoother::Smoother(const Communicator& comm, const Shard& shard)
    : propagator_(comm, shard), are_shares_(objective_of(shard.info.target).gives_shares()) {}

void Smoother::smooth(ConstView probabilities, double strength, Matrix& smoothed) {
    const auto spread = [&](ConstView start, Matrix& result) {
        result.reshape(start.rows, start.columns);
        const auto restart = [&](Index step, Range rows, View values) {
            kernels::blend(start.slice(rows), static_cast<float>(1 - strength),
                           static_cast<float>(strength), values);
            if (step == steps) copy(values, result.slice(rows.first, rows.size()));
        };
        propagator_.apply_repeatedly(start, steps, restart);
    };
    spread(probabilities, smoothed);
    Matrix ones;
    if (!are_shares_) spread(column_of_ones(smoothed.rows()), ones);
    normalise(smoothed, ones);
}

// Unrolled, the outcome is a weighted sum of the powers Âᵏ · P₀, which all strengths share.
std::vector<Matrix> Smoother::preview(ConstView probabilities, std::span<const double> strengths,
                                      std::span<const NodeId> rows) {
    const auto spread = [&](ConstView start) {
        std::vector<Matrix> sums(strengths.size());
        for (Matrix& sum : sums) sum = Matrix(std::ssize(rows), start.columns);
        std::vector<NodeId> chosen_rows;
        Matrix chosen;
        const auto add_power = [&](Index step, Range block, ConstView power) {
            const auto first = std::ranges::lower_bound(rows, block.first);
            chosen_rows.assign(first, std::ranges::lower_bound(rows, block.last));
            for (NodeId& row : chosen_rows) row -= static_cast<NodeId>(block.first);
            chosen.reshape(std::ssize(chosen_rows), power.columns);
            kernels::gather_rows(power, chosen_rows, chosen);
            for (std::size_t at = 0; at < sums.size(); ++at) {
                const double weight =
                    std::pow(strengths[at], step) * (step < steps ? 1 - strengths[at] : 1);
                kernels::blend(chosen, static_cast<float>(weight), 1,
                               sums[at].slice(first - rows.begin(), chosen.rows()));
            }
        };
        add_power(0, {0, start.rows}, start);
        propagator_.apply_repeatedly(start, steps, add_power);
        return sums;
    };
    std::vector<Matrix> smoothed = spread(probabilities);
    const std::vector<Matrix> ones = !are_shares_ ? spread(column_of_ones(probabilities.rows))
                                                  : std::vector<Matrix>(strengths.size());
    for (std::size_t at = 0; at < smoothed.size(); ++at) normalise(smoothed[at], ones[at]);
    return smoothed;
}

void Smoother::normalise(View smoothed, ConstView spread_ones) {
    gathered_.resize(smoothed.rows);
    for (Index row = 0; row < smoothed.rows; ++row)
        gathered_[row] =
            1 / (!are_shares_ ? *spread_ones[row]
                              : std::reduce(smoothed[row], smoothed[row] + smoothed.columns));
    kernels::scale_rows(smoothed, gathered_.data(), smoothed);
}

}  // namespace ucmf
