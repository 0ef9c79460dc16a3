#include "ucmf/objective/classes.hpp"

#include "ucmf/text/words.hpp"

namespace ucmf {

void Classes::set_targets(const Task& task, NodeId row, std::span<float> targets) const {
    std::ranges::fill(targets, 0.0F);
    for (const std::int32_t label : task.shard.labels.columns_of(row)) targets[label] = 1;
}

const Classes::Answer& Classes::answer_for(std::span<const float> probabilities,
                                           std::span<const float> favours, Answer& answer) const {
    answer.probabilities = probabilities;
    decide(probabilities, favours, answer.classes);
    return answer;
}

Scores Classes::score(const Task& task, const Outputs& sample,
                      std::span<const float> favours) const {
    Answer answer;
    return score(task, sample.rows, [&](Index at) -> const Answer& {
        return answer_for(sample.values.row(at), favours, answer);
    });
}

Scores Classes::score(const Task& task, std::span<const NodeId> rows, const AnswerAt& answer_at) {
    // One list, so that one reduction sums it all.
    const Index classes = task.shard.info.classes();
    std::vector<double> totals(2 * classes + 3, 0.0);
    const std::span<double> hits = std::span(totals).first(classes);
    const std::span<double> mentions = std::span(totals).subspan(classes, classes);
    double& nodes = totals[2 * classes];
    double& wholly_right = totals[2 * classes + 1];
    double& loss = totals[2 * classes + 2];

    for (Index at = 0; at < std::ssize(rows); ++at) {
        const auto& [probabilities, predicted] = answer_at(at);
        Index mistakes = std::ssize(predicted);
        for (const Index label : predicted) mentions[label] += 1;
        for (const std::int32_t label : task.shard.labels.columns_of(rows[at])) {
            const bool is_hit = std::ranges::binary_search(predicted, label);
            mentions[label] += 1;
            hits[label] += is_hit;
            mistakes += is_hit ? -1 : 1;
            loss -= std::log(probabilities[label] + 1e-30F);
        }
        nodes += 1;
        wholly_right += mistakes == 0;
    }
    task.comm.reduce_each(std::span(totals));

    double all_hits = 0;
    double all_mentions = 0;
    double f1_sum = 0;
    double classes_met = 0;
    for (Index label = 0; label < classes; ++label) {
        if (mentions[label] == 0) continue;
        all_hits += hits[label];
        all_mentions += mentions[label];
        f1_sum += 2 * hits[label] / mentions[label];
        classes_met += 1;
    }
    return {wholly_right / nodes, 2 * all_hits / all_mentions, f1_sum / classes_met, loss / nodes};
}

// Micro F1 stands in for the accuracy, since it also gives credit for part of a set of labels.
Verdict Classes::judge(const Task& task, const Outputs& validation,
                       const Calibration& calibration) const {
    const Scores scores = score(task, validation, calibration.favours);
    const bool by_class = task.settings.select_by == SelectBy::macro_f1;
    return {{by_class ? scores.macro_f1 : scores.micro_f1, scores.loss}, scores.accuracy};
}

Assessment Classes::assess(const Task& task, const Predictions& predictions) const {
    Assessment assessment;
    if (task.split.validation_count > 0) {
        const Verdict verdict =
            judge(task, Outputs::of(task.split.rows_with(Role::validation), predictions.outputs),
                  predictions.calibration);
        assessment.merit = verdict.merit;
        assessment.metrics["val_accuracy"] = verdict.accuracy;
    }
    if (task.split.test_count == 0) return assessment;
    const std::vector<NodeId> test = task.split.rows_with(Role::test);
    Answer answer;
    const Scores scores = score(task, test, [&](Index at) -> const Answer& {
        return answer_for(predictions.outputs.row(test[at]), predictions.calibration.favours,
                          answer);
    });
    assessment.metrics["test_accuracy"] = scores.accuracy;
    assessment.metrics["test_macro_f1"] = scores.macro_f1;
    assess_further(task, test, scores, predictions, assessment);

    // Every node gets the share that each class has of the training nodes.
    const std::vector<float> shares = mapped(task.split.training_by_class, [&](Index count) {
        return static_cast<float>(count) / static_cast<float>(task.split.training_count);
    });
    answer_for(shares, {}, answer);
    const Scores guessed = score(task, test, [&](Index) -> const Answer& { return answer; });
    assessment.trivial["test_accuracy"] = guessed.accuracy;
    assessment.trivial["test_micro_f1"] = guessed.micro_f1;
    assessment.trivial["test_macro_f1"] = guessed.macro_f1;
    assessment.trivial["test_auc"] = 0.5;
    return assessment;
}

// Goes by the nodes that the model was not trained on, if there are any.
std::vector<std::string> Classes::doubts(const Task& task, const Predictions& predictions) const {
    const GraphInfo& graph = task.shard.info;
    const bool trained_on_all = task.split.training_count == graph.nodes;
    std::vector<Index> counts(graph.classes());
    std::vector<Index> predicted;
    Index unmet = graph.classes();
    for (Index row = 0; unmet > 0 && row < task.shard.rows(); ++row) {
        if (task.split.roles[row] == Role::train && !trained_on_all) continue;
        decide(predictions.outputs.row(row), predictions.calibration.favours, predicted);
        for (const Index label : predicted) unmet -= counts[label]++ == 0;
    }
    task.comm.reduce_each<Index>(counts);
    const auto never = std::ranges::find(counts, 0);
    if (never == counts.end()) return {};
    const bool is_balanced = task.settings.class_weights == ClassWeights::balanced;
    return {fmt::format("the model never predicts {} of the {} classes, such as {}{}",
                        std::ranges::count(counts, 0), counts.size(),
                        text::in_quotes(graph.class_names[never - counts.begin()]),
                        is_balanced ? "" : "; --class-weights balanced favours small classes")};
}

}  // namespace ucmf
