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

// Unrolled, the outcome is a weighted sum of the powers Âᵏ · P₀.
float weight_of_power(double strength, Index step) {
    return static_cast<float>(std::pow(strength, step) *
                              (step < Smoother::steps ? 1 - strength : 1));
}

void add_entries(std::span<const kernels::Entry> entries, float weight, float* row) {
    for (const kernels::Entry entry : entries) row[entry.column] += weight * entry.value;
}

}  // namespace

Matrix average_around(const Communicator& comm, const Shard& shard, std::span<const NodeId> rows,
                      ConstView values) {
    constexpr Index most_neighbours = 32;
    const Index rows_a_round = std::clamp<Index>((1 << 17) / values.columns, 16, 1024);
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

Smoother::Smoother(const Communicator& comm, const Shard& shard, Index classes_kept,
                   EdgeWeights weights)
    : propagator_(comm, shard, Precision::single, weights),
      classes_kept_(classes_kept),
      are_shares_(objective_of(shard.info.target).gives_shares()) {}

void Smoother::smooth(ConstView probabilities, double strength, Matrix& smoothed) {
    spread(probabilities, strength, smoothed);
    Matrix ones;
    if (!are_shares_) spread(column_of_ones(smoothed.rows()), strength, ones);
    normalise(smoothed, ones);
}

void Smoother::smooth(Matrix& probabilities, double strength) {
    if (keeps_some_of(probabilities.columns()))
        return smooth(probabilities, strength, probabilities);
    const Matrix plain = std::exchange(probabilities, Matrix());
    smooth(plain, strength, probabilities);
}

void Smoother::spread(ConstView start, double strength, Matrix& result) {
    result.reshape(start.rows, start.columns);
    if (keeps_some_of(start.columns)) {
        const auto weights =
            tabulate(steps + 1, [&](Index step) { return weight_of_power(strength, step); });
        return propagator_.apply_to_largest(
            start, classes_kept_, steps, [&](Index step, Index row, auto entries) {
                if (step == 1)
                    kernels::scale_rows(start.slice(row, 1), weights.data(), result.slice(row, 1));
                add_entries(entries, weights[step], result[row]);
            });
    }
    propagator_.apply_repeatedly(start, steps, [&](Index step, Range rows, View values) {
        kernels::blend(start.slice(rows), static_cast<float>(1 - strength),
                       static_cast<float>(strength), values);
        if (step == steps) copy(values, result.slice(rows.first, rows.size()));
    });
}

// All strengths share the powers.
std::vector<Matrix> Smoother::preview(ConstView probabilities, std::span<const double> strengths,
                                      std::span<const NodeId> rows) {
    const auto sum_powers = [&](ConstView start) {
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
            for (std::size_t at = 0; at < sums.size(); ++at)
                kernels::blend(chosen, weight_of_power(strengths[at], step), 1,
                               sums[at].slice(first - rows.begin(), chosen.rows()));
        };
        const auto add_sparse_power = [&](Index step, Index row, auto entries) {
            const auto found = std::ranges::lower_bound(rows, row);
            for (std::size_t at = 0; found != rows.end() && *found == row && at < sums.size(); ++at)
                add_entries(entries, weight_of_power(strengths[at], step),
                            sums[at][found - rows.begin()]);
        };
        add_power(0, {0, start.rows}, start);
        if (keeps_some_of(start.columns)) {
            propagator_.apply_to_largest(start, classes_kept_, steps, add_sparse_power);
        } else {
            propagator_.apply_repeatedly(start, steps, add_power);
        }
        return sums;
    };
    std::vector<Matrix> smoothed = sum_powers(probabilities);
    const std::vector<Matrix> ones = !are_shares_ ? sum_powers(column_of_ones(probabilities.rows))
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
