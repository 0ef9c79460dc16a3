#include "ucmf/cli/training/training_warnings.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "ucmf/core/text.hpp"
#include "ucmf/learners/model_kind.hpp"
#include "ucmf/recipes/recipe.hpp"
#include "ucmf/text/words.hpp"

namespace ucmf::cli {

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
    return objective_of(task).doubts(task, best.evaluation->predictions);
}

}  // namespace ucmf::cli
