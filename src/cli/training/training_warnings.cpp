#include "ucmf/cli/training/training_warnings.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "ucmf/core/text.hpp"
#include "ucmf/experiment/recipe.hpp"
#include "ucmf/learners/models.hpp"
#include "ucmf/text/words.hpp"

namespace ucmf::cli {
namespace {

// Collective. Among the nodes that it was not trained on, if there are any.
std::vector<Index> predictions_by_class(const Task& task, const Predictions& predictions) {
    const GraphInfo& graph = task.shard.info;
    const bool trained_on_all = task.split.training_count == graph.nodes;
    std::vector<Index> counts(graph.classes());
    std::vector<std::uint8_t> predicted(graph.classes());
    for (Index row = 0; row < task.shard.rows(); ++row) {
        if (task.split.roles[row] == Role::train && !trained_on_all) continue;
        decide(predictions.probabilities.row(row), graph.multi_label, predicted,
               predictions.calibration.favours);
        for (Index label = 0; label < graph.classes(); ++label) counts[label] += predicted[label];
    }
    task.comm.reduce_each<Index>(counts);
    return counts;
}

// Collective. Empty if the model beats guessing on the validation nodes by more than luck would.
std::string compare_with_guessing(const Task& task, const Predictions& predictions) {
    const Split& split = task.split;
    if (split.validation_count == 0 || task.shard.info.multi_label) return "";
    std::vector<Index> counts = split.known_by_class;
    for (std::size_t label = 0; label < counts.size(); ++label)
        counts[label] -= split.training_by_class[label];
    const auto commonest = std::ranges::max_element(counts);
    const auto nodes = static_cast<double>(split.validation_count);
    const double share = static_cast<double>(*commonest) / nodes;
    const double deviation = std::sqrt(share * (1 - share) / nodes);

    // Validation chose the model, which flatters it by about two deviations.
    const Verdict verdict =
        validate(task, predictions.probabilities, predictions.calibration.favours);
    const double score = verdict.merit.score;
    const SelectBy measure = task.settings.select_by;
    if (measure == SelectBy::auc && share < 1 &&
        score > 0.5 + 2.5 / std::sqrt(12 * nodes * share * (1 - share)))
        return "";
    const double guessed_f1 = 2 * share / (1 + share) / static_cast<double>(counts.size());
    if (measure == SelectBy::macro_f1 && score > guessed_f1 + 0.1) return "";
    if (verdict.scores.accuracy > std::min(share + 2.5 * deviation, (1 + share) / 2)) return "";
    return fmt::format(
        "the model is no better than always answering the commonest class, {}, beyond luck: "
        "{:.1f}% against {:.1f}% on {}; more labels or other features may help",
        text::in_quotes(task.shard.info.class_names[commonest - counts.begin()]),
        100 * verdict.scores.accuracy, 100 * share,
        number_of(split.validation_count, "validation node"));
}

}  // namespace

std::vector<std::string> training_warnings(const Experiment& experiment, const RunPlan& first,
                                           const StoredModel* init) {
    const Protocol& protocol = experiment.protocol();
    const GraphInfo& graph = experiment.shard().info;
    std::vector<std::string> warnings;
    for (const std::string& name : unused_settings(protocol.given))
        warnings.push_back(
            fmt::format("--model {} makes no use of --{}", model_of(protocol.given).name, name));
    if (graph.classes() == 0) {
        if (init != nullptr && !init->class_names().empty())
            warnings.emplace_back(
                "without --labels, the result keeps neither the classifier nor the split of "
                "--init");
        return warnings;
    }

    const std::vector<Index>& counts = first.split.training_by_class;
    if (const auto lacking = std::ranges::find(counts, 0); lacking != counts.end())
        warnings.push_back(fmt::format(
            "no training node for {} of the {} classes, such as {}; --train-per-class draws some "
            "of each",
            std::ranges::count(counts, 0), counts.size(),
            text::in_quotes(graph.class_names[lacking - counts.begin()])));
    if (protocol.split_rule && protocol.split_rule->train_per_class > 0 &&
        first.split.validation_count + first.split.test_count == 0)
        warnings.emplace_back("--train-per-class leaves no nodes for validation or testing");
    return warnings;
}

std::vector<std::string> quality_warnings(const Experiment& experiment) {
    const Attempt& best = *experiment.state().best;
    const Task task = experiment.task_of(best);
    if (!task.has_labels()) return {};
    const Predictions& predictions = best.evaluation->predictions;
    std::vector<std::string> warnings;
    if (std::string useless = compare_with_guessing(task, predictions); !useless.empty())
        warnings.push_back(std::move(useless));

    const std::vector<Index> counts = predictions_by_class(task, predictions);
    if (const auto never = std::ranges::find(counts, 0); never != counts.end())
        warnings.push_back(
            fmt::format("the model never predicts {} of the {} classes, such as {}{}",
                        std::ranges::count(counts, 0), counts.size(),
                        text::in_quotes(task.shard.info.class_names[never - counts.begin()]),
                        task.settings.class_weights == ClassWeights::balanced
                            ? ""
                            : "; --class-weights balanced favours small classes"));
    return warnings;
}

}  // namespace ucmf::cli
