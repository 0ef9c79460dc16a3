#include "ucmf/train/residuals.hpp"

#include "ucmf/exchange/propagator.hpp"

namespace ucmf {
namespace {

// Collective. r ← strength · Â · r, while the training nodes hold their own. A column for each
// strength, since a row of one costs as much.
Matrix spread_residuals(const Task& task, ConstView outputs, std::span<const double> strengths) {
    const Index steps = residual_steps(task.settings);
    Matrix residuals(outputs.rows, std::ssize(strengths));
    for (const NodeId row : task.split.rows_with(Role::train))
        std::ranges::fill(residuals.row(row),
                          task.target_scale.standardised(task.shard.number(row)) - *outputs[row]);
    Propagator propagator(task.comm, task.shard, Precision::single, task.settings.context_weights);
    propagator.apply_repeatedly(residuals, steps, [&](Index step, Range rows, View values) {
        for (Index at = 0; at < rows.size(); ++at) {
            const Index row = rows.first + at;
            const bool holds = step < steps && task.split.roles[row] == Role::train;
            for (Index column = 0; column < values.columns; ++column)
                values[at][column] =
                    holds ? residuals[row][column]
                          : static_cast<float>(strengths[column]) * values[at][column];
        }
        if (step == steps) copy(values, residuals.view().slice(rows));
    });
    return residuals;
}

struct Correction {
    Index column = 0;
    double share = 0;
};

// Collective. Least squares gives each column's share.
Correction best_correction(const Task& task, ConstView outputs, ConstView spread) {
    constexpr double largest_share = 1.5;
    std::vector<double> sums(2 * spread.columns, 0.0);
    for (const NodeId row : task.split.rows_with(Role::validation)) {
        const double error = task.target_scale.standardised(task.shard.number(row)) - *outputs[row];
        for (Index column = 0; column < spread.columns; ++column) {
            sums[2 * column] += error * spread[row][column];
            sums[2 * column + 1] += double{spread[row][column]} * spread[row][column];
        }
    }
    task.comm.reduce_each<double>(sums);
    Correction best;
    double most_gained = 0;
    for (Index column = 0; column < spread.columns; ++column) {
        const double along = sums[2 * column];
        const double squares = sums[2 * column + 1];
        const double share = squares > 0 ? std::clamp(along / squares, 0.0, largest_share) : 0;
        const double gained = share * (2 * along - share * squares);
        if (gained <= most_gained) continue;
        most_gained = gained;
        best = {column, share};
    }
    return best;
}

}  // namespace

Index residual_steps(const Settings& settings) {
    return settings.context_plan == ContextExtent::lean ? 10 : 30;
}

double add_spread_residuals(const Task& task, std::optional<double> share,
                            Predictions& predictions) {
    const Smoothing asked = task.settings.smoothing;
    const std::vector<double> strengths = asked.is_fixed()
                                              ? std::vector{asked.strength}
                                              : std::vector{0.5, 0.7, 0.8, 0.9, 0.95, 0.99};
    const View outputs = predictions.outputs;
    const Matrix spread = spread_residuals(task, outputs, strengths);
    const Correction chosen = share || task.split.validation_count == 0
                                  ? Correction{0, share.value_or(1)}
                                  : best_correction(task, outputs, spread);
    for (Index row = 0; row < outputs.rows; ++row)
        *outputs[row] += static_cast<float>(chosen.share) * spread[row][chosen.column];
    predictions.smoothing = chosen.share > 0 ? strengths[chosen.column] : 0;
    return chosen.share;
}

}  // namespace ucmf
