// The head's penalty and the smoothing flatten the probabilities, and class weights or a training
// set that was balanced by design tilt them. Two numbers undo both: a temperature (Guo et al.
// 2017), and how much of the gap between the classes' shares to add back. So few cannot overfit.
#include "ucmf/objective/classes.hpp"

namespace ucmf {
namespace {

constexpr int most_newton_steps = 30;
// A weak pull towards no change, in nats, settles what validation says nothing about.
constexpr std::array<double, 2> pull{0.05, 1};
constexpr std::array<double, 2> unchanged{1, 0};

// The log loss of logits a · log odds + b · gap, which is convex in the two factors.
class LogLoss {
public:
    struct Local {
        double value = 0;
        std::array<double, 2> slope{};
        std::array<double, 3> curvature{};  // aa, ab, bb
    };

    // Collective.
    LogLoss(const Task& task, const Classes& classes, const Outputs& sample,
            std::span<const float> gaps)
        : comm_(task.comm),
          classes_(classes),
          gaps_(gaps),
          odds_(sample.values.rows(), sample.values.columns()),
          targets_(odds_.rows(), odds_.columns()),
          fitted_(odds_.rows(), odds_.columns()),
          ones_(sample.rows.size(), 1) {
        // Platt's doubt: n nodes without a mistake show no more than a chance of (n + 1) / (n + 2).
        const float doubt = 1 / static_cast<float>(comm_.sum(odds_.rows()) + 2);
        const float even = 1 / static_cast<float>(classes.gives_shares() ? odds_.columns() : 2);
        for (Index at = 0; at < odds_.rows(); ++at) {
            classes.set_targets(task, sample.rows[at], targets_.row(at));
            for (Index label = 0; label < odds_.columns(); ++label) {
                targets_[at][label] += doubt * (even - targets_[at][label]);
                odds_[at][label] = classes.log_odds(sample.values[at][label]);
            }
        }
    }

    // Collective.
    Local at(std::array<double, 2> factors) {
        const bool compete = classes_.gives_shares();
        for (Index row = 0; row < odds_.rows(); ++row)
            for (Index label = 0; label < odds_.columns(); ++label)
                fitted_[row][label] =
                    static_cast<float>(factors[0] * odds_[row][label] + factors[1] * gaps_[label]);
        std::array<double, 6> sums{classes_.loss(fitted_, targets_, ones_)};
        auto& [value, by_a, by_b, aa, ab, bb] = sums;
        for (Index row = 0; row < odds_.rows(); ++row) {
            double mean_odds = 0;
            double mean_gap = 0;
            for (Index label = 0; label < odds_.columns(); ++label) {
                const double odds = odds_[row][label];
                const double gap = gaps_[label];
                const double excess = fitted_[row][label];
                const double probability = excess + targets_[row][label];
                const double weight = probability * (compete ? 1 : 1 - probability);
                by_a += excess * odds;
                by_b += excess * gap;
                aa += weight * odds * odds;
                ab += weight * odds * gap;
                bb += weight * gap * gap;
                mean_odds += probability * odds;
                mean_gap += probability * gap;
            }
            if (!compete) continue;
            aa -= mean_odds * mean_odds;
            ab -= mean_odds * mean_gap;
            bb -= mean_gap * mean_gap;
        }
        comm_.reduce_each(std::span<double>(sums));
        Local local{value, {by_a, by_b}, {aa + pull[0], ab, bb + pull[1]}};
        for (const int which : {0, 1}) {
            const double moved = factors[which] - unchanged[which];
            local.value += pull[which] * moved * moved / 2;
            local.slope[which] += pull[which] * moved;
        }
        return local;
    }

private:
    const Communicator& comm_;
    const Classes& classes_;
    std::span<const float> gaps_;
    Matrix odds_;
    Matrix targets_;
    Matrix fitted_;
    std::vector<float> ones_;
};

// Collective. Newton's method, with a step that is halved whenever it does not descend.
std::array<double, 2> minimise(LogLoss loss) {
    constexpr double least_sharpness = 0.05;  // A negative one would reverse the model.
    std::array<double, 2> factors = unchanged;
    LogLoss::Local here = loss.at(factors);
    double length = 1;
    for (int step = 0; step < most_newton_steps; ++step) {
        const auto [aa, ab, bb] = here.curvature;
        const double scale = length / (aa * bb - ab * ab);
        const std::array<double, 2> next{
            std::max(least_sharpness,
                     factors[0] - scale * (bb * here.slope[0] - ab * here.slope[1])),
            factors[1] - scale * (aa * here.slope[1] - ab * here.slope[0])};
        if (std::abs(next[0] - factors[0]) + std::abs(next[1] - factors[1]) < 1e-2) return next;
        const LogLoss::Local there = loss.at(next);
        const bool descends = there.value < here.value;
        length = descends ? 1 : length / 2;
        if (!descends) continue;
        factors = next;
        here = there;
    }
    return factors;
}

}  // namespace

Calibration Classes::fit_log_odds(const Task& task, const Outputs& sample,
                                  std::vector<float> gaps) const {
    const auto [sharpness, share_of_gaps] = minimise(LogLoss(task, *this, sample, gaps));
    for (float& gap : gaps) gap *= static_cast<float>(share_of_gaps);
    return {sharpness, std::move(gaps)};
}

}  // namespace ucmf
