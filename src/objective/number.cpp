// Each node has a number: squared loss on its standardised value. Outputs stay on that scale, and
// become the user's unit only where they are scored or written.
#include "ucmf/core/error.hpp"
#include "ucmf/exchange/node_order.hpp"
#include "ucmf/graph/builder.hpp"
#include "ucmf/objective/objective.hpp"

namespace ucmf {
namespace {

constexpr double interval_share = 0.9;
// A merit of -1 stands for none at all.
constexpr double least_score = -0.99;

struct Errors {
    double r2 = not_measured;
    double rmse = not_measured;
    double mae = not_measured;

    Merit merit() const { return {std::isnan(r2) ? 0 : std::max(least_score, r2), rmse}; }
};

// Collective. `truth` and `guess` take a place among `count` nodes. R² is NaN if the truth is
// constant.
Errors measure_errors(const Communicator& comm, Index count, auto truth, auto guess) {
    std::array<double, 4> sums{static_cast<double>(count)};
    auto& [nodes, total, squares, sizes] = sums;
    for (Index at = 0; at < count; ++at) {
        const double error = guess(at) - truth(at);
        total += truth(at);
        squares += error * error;
        sizes += std::abs(error);
    }
    comm.reduce_each(std::span<double>(sums));
    double spread = 0;
    for (Index at = 0; at < count; ++at) spread += std::pow(truth(at) - total / nodes, 2);
    spread = comm.sum(spread);
    return {spread > 0 ? 1 - squares / spread : not_measured, std::sqrt(squares / nodes),
            sizes / nodes};
}

// Collective. In the user's unit.
Errors errors_on(const Task& task, Role role, auto guess_for_row) {
    const std::vector<NodeId> rows = task.split.rows_with(role);
    return measure_errors(
        task.comm, std::ssize(rows), [&](Index at) { return double{task.shard.number(rows[at])}; },
        [&](Index at) { return guess_for_row(rows[at]); });
}

class Number final : public Objective {
public:
    bool gives_shares() const override { return false; }

    void require_suitable(const Settings& settings, const GraphProfile& /*graph*/) const override {
        const char* flag = settings.self_training > 0                 ? "--self-training"
                           : settings.select_by != SelectBy::accuracy ? "--select-by"
                           : settings.model.starts_with("planetoid")  ? "--model planetoid"
                                                                      : nullptr;
        if (flag != nullptr)
            throw InputError("{} needs classes, and the labels are numbers; see --target-type",
                             flag);
    }

    SelectBy measure_for(const GraphProfile& /*graph*/) const override {
        return SelectBy::accuracy;
    }

    void set_targets(const Task& task, NodeId row, std::span<float> targets) const override {
        targets[0] = task.target_scale.standardised(task.shard.number(row));
    }

    void to_outputs(View /*logits*/) const override {}

    double loss(View logits, ConstView targets, std::span<const float> weights) const override {
        double total = 0;
        for (Index row = 0; row < logits.rows; ++row) {
            const float error = *logits[row] - *targets[row];
            total += weights[row] * error * error / 2;
            *logits[row] = weights[row] * error;
        }
        return total;
    }

    void backpropagate(const float* /*outputs*/, const float* slopes,
                       std::span<float> gradient) const override {
        gradient[0] += slopes[0];
    }

    // The interval is a conformal one: a further node's error is as likely to take any place among
    // those of the validation nodes.
    Calibration fit_calibration(const Task& task, Outputs validation) const override {
        NumberFit fit{task.target_scale};
        std::vector<float> errors;
        std::array<double, 2> totals{};
        for (Index at = 0; at < validation.values.rows(); ++at) {
            const float number = task.shard.number(validation.rows[at]);
            errors.push_back(std::abs(fit.scale.standardised(number) - *validation.values[at]));
            totals[0] += std::abs(number);
            totals[1] += std::abs(fit.scale.restored(*validation.values[at]));
        }
        task.comm.reduce_each(std::span<double>(totals));
        if (fit.scale.knee > 0 && totals[1] > 0)
            fit.factor = std::clamp(totals[0] / totals[1], 0.5, 4.0);
        errors = task.comm.join<float>(errors);
        std::ranges::sort(errors);
        const auto place = static_cast<std::size_t>(
            std::ceil(interval_share * static_cast<double>(errors.size() + 1)));
        if (place <= errors.size()) fit.half_width = errors[place - 1];
        return {.numbers = fit};
    }

    void calibrate(const Calibration& /*calibration*/, View /*outputs*/) const override {}

    // On the model's own scale, where no few large numbers decide.
    Verdict judge(const Task& task, const Outputs& validation,
                  const Calibration& /*calibration*/) const override {
        const auto truth = [&](Index at) {
            return double{task.target_scale.standardised(task.shard.number(validation.rows[at]))};
        };
        const auto guess = [&](Index at) { return *validation.values[at]; };
        return {measure_errors(task.comm, validation.values.rows(), truth, guess).merit()};
    }

    Assessment assess(const Task& task, const Predictions& predictions) const override {
        const NumberFit& fit = predictions.calibration.numbers;
        const auto predicted = [&](NodeId row) {
            return fit.prediction(*predictions.outputs[row]);
        };
        Assessment assessment;
        Metrics& metrics = assessment.metrics;
        if (task.split.validation_count > 0) {
            const Errors errors = errors_on(task, Role::validation, predicted);
            assessment.merit = errors.merit();
            metrics["val_r2"] = errors.r2;
        }
        if (task.split.test_count == 0) return assessment;
        const Errors errors = errors_on(task, Role::test, predicted);
        metrics["test_r2"] = errors.r2;
        metrics["test_rmse"] = errors.rmse;
        metrics["test_mae"] = errors.mae;
        const double mean =
            TargetScale::fit(task.comm, task.shard, task.split, NumberScale::linear).mean;
        const Errors plain = errors_on(task, Role::test, [&](NodeId) { return mean; });
        metrics["plain_mean_r2"] = assessment.trivial["test_r2"] = plain.r2;
        metrics["plain_mean_rmse"] = plain.rmse;
        metrics["plain_mean_mae"] = plain.mae;
        if (std::isnan(fit.half_width)) return assessment;
        const Index covered =
            std::ranges::count_if(task.split.rows_with(Role::test), [&](NodeId row) {
                const auto [low, high] = fit.interval(*predictions.outputs[row]);
                const float number = task.shard.number(row);
                return static_cast<float>(low) <= number && number <= static_cast<float>(high);
            });
        metrics["test_coverage"] = static_cast<double>(task.comm.sum(covered)) /
                                   static_cast<double>(task.split.test_count);
        return assessment;
    }

    std::vector<std::string> doubts(const Task& /*task*/,
                                    const Predictions& predictions) const override {
        if (!std::isnan(predictions.calibration.numbers.half_width)) return {};
        return {"the predictions have no intervals, which take at least 9 validation nodes"};
    }

    void write_predictions(h5::Writer& file, const Shard& shard,
                           const Predictions& predictions) const override {
        const NumberFit& fit = predictions.calibration.numbers;
        write_by_node<float>(file, shard, "/predictions", [&](Index row) {
            return static_cast<float>(fit.prediction(*predictions.outputs[row]));
        });
        write_by_node<float>(file, shard, "/intervals", 2, [&](Range rows, std::span<float> out) {
            auto next = out.begin();
            for (Index row = rows.first; row < rows.last; ++row)
                for (const double end : fit.interval(*predictions.outputs[row]))
                    *next++ = static_cast<float>(end);
        });
    }

    void write_targets(h5::Writer& file, const Shard& shard) const override {
        write_by_node<float>(file, shard, "/nodes/target",
                             [&](Index row) { return shard.number(row); });
    }

    SparseRows read_targets(const Communicator& comm, const h5::Reader& file, const Shard& shard,
                            std::span<const NodeId> node_of_row) const override {
        Matrix stored(shard.rows(), 1);
        for (Index row = 0; row < shard.rows(); ++row) *stored[row] = NAN;
        read_by_node(comm, file, shard, "/nodes/target", stored, node_of_row);
        return known_numbers(tabulate(shard.rows(), [&](Index row) { return *stored[row]; }));
    }
};

}  // namespace

std::array<double, 2> NumberFit::interval(float output) const {
    if (std::isnan(half_width)) return {not_measured, not_measured};
    return {std::min(scale.restored(output - half_width), prediction(output)),
            std::max(scale.restored(output + half_width), prediction(output))};
}

const Objective& number_objective() {
    static const Number objective;
    return objective;
}

}  // namespace ucmf
