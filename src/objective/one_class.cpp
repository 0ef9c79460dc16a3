// Each node has one class: a softmax, with cross-entropy.
#include "ucmf/analysis/ranking.hpp"
#include "ucmf/core/error.hpp"
#include "ucmf/core/text.hpp"
#include "ucmf/exchange/node_order.hpp"
#include "ucmf/kernels/scores.hpp"
#include "ucmf/objective/classes.hpp"
#include "ucmf/task/class_balance.hpp"
#include "ucmf/text/words.hpp"

namespace ucmf {
namespace {

// Accuracy says little once the commonest class has this share of the labels.
constexpr double dominant_of_two = 0.65;
constexpr double dominant_of_many = 0.75;
constexpr float least_probability = 1e-12F;
constexpr double least_gain_from_favours = 0.01;
constexpr Index wide_row = 100;
constexpr Index most_classes_for_confusion = 2048;

// The class whose probability times its favour is largest. Without favours, the likeliest.
Index chosen_class(std::span<const float> probabilities, std::span<const float> favours) {
    if (favours.empty()) return argmax(probabilities);
    Index best = 0;
    float most = probabilities[0] * favours[0];
    for (Index label = 1; label < std::ssize(probabilities); ++label) {
        const float favoured = probabilities[label] * favours[label];
        best = favoured > most ? label : best;
        most = std::max(most, favoured);
    }
    return best;
}

// Collective. For two classes.
Ranking rank_positives(const Task& task, const Outputs& sample) {
    const Index positive = positive_class(task.split);
    std::vector<Ranked> items(sample.rows.size());
    for (Index at = 0; at < std::ssize(items); ++at)
        items[at] = {sample.values[at][positive], task.shard.label(sample.rows[at]) == positive};
    return assess_ranking(task.comm, items);
}

// Whether the training nodes' classes differ from all known ones by more than a random draw's
// would.
bool is_skewed_by_design(const Split& split) {
    const std::vector<Index>& known = split.known_by_class;
    const std::vector<Index>& training = split.training_by_class;
    const double share = std::accumulate(training.begin(), training.end(), 0.0) /
                         std::accumulate(known.begin(), known.end(), 0.0);
    double chi_square = 0;
    for (std::size_t label = 0; label < known.size(); ++label) {
        const double expected = share * static_cast<double>(known[label]);
        if (expected > 0)
            chi_square += std::pow(static_cast<double>(training[label]) - expected, 2) /
                          (expected * (1 - share));
    }
    const auto freedom = static_cast<double>(known.size() - 1);
    return chi_square > freedom + 2.5 * std::sqrt(2 * freedom);
}

// By how much each class's log odds would have to move, had the model learned its share of the
// weighted training labels for its share of all. Gaps of mere chance would only unsettle decisions.
std::vector<float> prior_gaps(const Task& task) {
    std::vector<float> gaps = class_weights(task.settings.class_weights, task.split);
    const Split& split = task.split;
    const bool skewed = is_skewed_by_design(split);
    for (std::size_t label = 0; label < gaps.size(); ++label) {
        const float skew = static_cast<float>(split.known_by_class[label] + 1) /
                           static_cast<float>(split.training_by_class[label] + 1);
        gaps[label] = std::log((skewed ? skew : 1) / gaps[label]);
    }
    return gaps;
}

// Empty if the model beats guessing on the validation nodes by more than luck would.
std::string compare_with_guessing(const Task& task, const Verdict& verdict) {
    const Split& split = task.split;
    std::vector<Index> counts = split.known_by_class;
    for (std::size_t label = 0; label < counts.size(); ++label)
        counts[label] -= split.training_by_class[label];
    const auto commonest = std::ranges::max_element(counts);
    const auto nodes = static_cast<double>(split.validation_count);
    const double share = static_cast<double>(*commonest) / nodes;
    const double deviation = std::sqrt(share * (1 - share) / nodes);

    // Validation chose the model, which flatters it by about two deviations.
    const double score = verdict.merit.score;
    const SelectBy measure = task.settings.select_by;
    if (measure == SelectBy::auc && share < 1 &&
        score > 0.5 + 2.5 / std::sqrt(12 * nodes * share * (1 - share)))
        return "";
    const double guessed_f1 = 2 * share / (1 + share) / static_cast<double>(counts.size());
    if (measure == SelectBy::macro_f1 && score > guessed_f1 + 0.1) return "";
    if (verdict.accuracy > std::min(share + 2.5 * deviation, (1 + share) / 2)) return "";
    return fmt::format(
        "the model is no better than always answering the commonest class, {}, beyond luck: "
        "{:.1f}% against {:.1f}% on {}; more labels or other features may help",
        text::in_quotes(task.shard.info.class_names[commonest - counts.begin()]),
        100 * verdict.accuracy, 100 * share, number_of(split.validation_count, "validation node"));
}

class OneClass final : public Classes {
public:
    bool gives_shares() const override { return true; }

    void require_suitable(const Settings& settings, const GraphProfile& graph) const override {
        if (settings.select_by == SelectBy::auc && graph.classes != 2)
            throw InputError(
                "--select-by auc needs two classes and one label a node; try macro-f1");
    }

    SelectBy measure_for(const GraphProfile& graph) const override {
        if (graph.classes == 2)
            return graph.commonest_share > dominant_of_two ? SelectBy::auc : SelectBy::accuracy;
        return graph.commonest_share > dominant_of_many ? SelectBy::macro_f1 : SelectBy::accuracy;
    }

    // Short rows gain little from the kernel, and keep the rounding of released checkpoints.
    void to_outputs(View logits) const override {
        if (logits.columns >= wide_row) return kernels::softmax(logits);
        for (Index index = 0; index < logits.rows; ++index) {
            const std::span<float> row = logits.row(index);
            const float largest = std::ranges::max(row);
            float sum = 0;
            for (float& value : row) sum += value = std::exp(value - largest);
            const float inverse = 1 / sum;
            for (float& value : row) value *= inverse;
        }
    }

    float log_odds(float probability) const override {
        return std::log(std::max(probability, least_probability));
    }

    double loss(View logits, ConstView targets, std::span<const float> weights) const override {
        to_outputs(logits);
        double total = 0;
        for (Index row = 0; row < logits.rows; ++row) {
            for (Index label = 0; label < logits.columns; ++label)
                if (const float target = targets[row][label]; target != 0)
                    total += weights[row] * surprise(target, logits[row][label]);
            kernels::blend(targets.slice(row, 1), -1, 1, logits.slice(row, 1));
        }
        kernels::scale_rows(logits, weights.data(), logits);
        return total;
    }

    void backpropagate(const float* outputs, const float* slopes,
                       std::span<float> gradient) const override {
        const float mean = std::inner_product(outputs, outputs + gradient.size(), slopes, 0.0F);
        for (std::size_t at = 0; at < gradient.size(); ++at)
            gradient[at] += outputs[at] * (slopes[at] - mean);
    }

    void calibrate(const Calibration& calibration, View outputs) const override {
        if (calibration.offsets.empty()) return;
        Matrix offsets(1, outputs.columns);
        std::ranges::copy(calibration.offsets, offsets[0]);
        kernels::temper_shares(static_cast<float>(calibration.sharpness), offsets[0],
                               least_probability, outputs);
    }

    Calibration fit_calibration(const Task& task, Outputs validation) const override {
        Calibration calibration = fit_log_odds(task, validation, prior_gaps(task));
        if (task.settings.class_weights == ClassWeights::none) return calibration;
        calibrate(calibration, validation.values);
        calibration.favours = best_favours(task, validation);
        return calibration;
    }

    Verdict judge(const Task& task, const Outputs& validation,
                  const Calibration& calibration) const override {
        Verdict verdict = Classes::judge(task, validation, calibration);
        if (task.settings.select_by != SelectBy::auc) return verdict;
        // Where one class is absent, every model ties and the loss decides.
        const double auc = rank_positives(task, validation).auc;
        verdict.merit.score = std::isnan(auc) ? 0.5 : auc;
        return verdict;
    }

    Assessment assess(const Task& task, const Predictions& predictions) const override {
        Assessment assessment = Classes::assess(task, predictions);
        if (task.shard.info.classes() == 2) assessment.positive_class = positive_class(task.split);
        if (task.settings.select_by == SelectBy::auc && task.split.validation_count > 0)
            assessment.metrics["val_auc"] = assessment.merit.score;
        return assessment;
    }

    std::vector<std::string> doubts(const Task& task,
                                    const Predictions& predictions) const override {
        std::vector<std::string> found = Classes::doubts(task, predictions);
        if (task.split.validation_count == 0) return found;
        const Outputs validation =
            Outputs::of(task.split.rows_with(Role::validation), predictions.outputs);
        std::string useless =
            compare_with_guessing(task, judge(task, validation, predictions.calibration));
        if (!useless.empty()) found.insert(found.begin(), std::move(useless));
        return found;
    }

    void write_predictions(h5::Writer& file, const Shard& shard,
                           const Predictions& predictions) const override {
        write_by_node(file, shard, "/probabilities", predictions.outputs.view());
        write_by_node<std::int32_t>(file, shard, "/predictions", [&](Index row) {
            return chosen_class(predictions.outputs.row(row), predictions.calibration.favours);
        });
    }

    void write_targets(h5::Writer& file, const Shard& shard) const override {
        write_by_node<std::int32_t>(file, shard, "/nodes/label",
                                    [&](Index row) { return shard.label(row); });
    }

    SparseRows read_targets(const Communicator& comm, const h5::Reader& file, const Shard& shard,
                            std::span<const NodeId> node_of_row) const override {
        Matrix stored(shard.rows(), 1);
        for (Index row = 0; row < shard.rows(); ++row) *stored[row] = -1;
        read_by_node(comm, file, shard, "/nodes/label", stored, node_of_row);
        SparseRows labels;
        for (Index row = 0; row < shard.rows(); ++row) {
            if (*stored[row] >= 0 && *stored[row] < static_cast<float>(shard.info.classes()))
                labels.columns.push_back(static_cast<std::int32_t>(*stored[row]));
            labels.end_row();
        }
        return labels;
    }

private:
    void decide(std::span<const float> probabilities, std::span<const float> favours,
                std::vector<Index>& predicted) const override {
        predicted.assign(1, chosen_class(probabilities, favours));
    }

    void assess_further(const Task& task, const std::vector<NodeId>& test, const Scores& /*scores*/,
                        const Predictions& predictions, Assessment& assessment) const override {
        const Index classes = task.shard.info.classes();
        if (classes > most_classes_for_confusion) return;
        assessment.confusion.assign(classes * classes, 0);  // The true class is the row.
        for (const NodeId row : test)
            ++assessment.confusion[task.shard.label(row) * classes +
                                   chosen_class(predictions.outputs.row(row),
                                                predictions.calibration.favours)];
        task.comm.reduce_each<Index>(assessment.confusion);
        if (classes != 2) return;
        const Ranking ranking = rank_positives(task, Outputs::of(test, predictions.outputs));
        assessment.metrics["test_auc"] = ranking.auc;
        assessment.metrics["test_average_precision"] = ranking.average_precision;
    }

    // Collective. A favoured class's factor is a power of how much rarer it is than the commonest.
    std::vector<float> best_favours(const Task& task, const Outputs& validation) const {
        const std::vector<Index>& counts = task.split.known_by_class;
        const auto commonest = static_cast<double>(std::ranges::max(counts));
        std::vector<float> best;
        double to_beat = score(task, validation).macro_f1 + least_gain_from_favours;
        for (const double power : {0.2, 0.35, 0.5, 0.65, 0.8, 1.0}) {
            std::vector<float> favours(counts.size(), 1);
            for (Index label = 0; label < std::ssize(counts); ++label)
                if (is_rare(task.split, label) ||
                    (task.settings.class_weights == ClassWeights::balanced && counts[label] > 0))
                    favours[label] = static_cast<float>(
                        std::pow(commonest / static_cast<double>(counts[label]), power));
            if (std::ranges::max(favours) == 1) break;
            const double found = score(task, validation, favours).macro_f1;
            if (found <= to_beat) continue;
            to_beat = found;
            best = std::move(favours);
        }
        return best;
    }
};

}  // namespace

const Objective& one_class_objective() {
    static const OneClass objective;
    return objective;
}

}  // namespace ucmf
