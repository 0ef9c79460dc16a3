#include "ucmf/cli/training_summary.hpp"

#include "ucmf/analysis/statistics.hpp"
#include "ucmf/core/text.hpp"

namespace ucmf::cli {
namespace {

template <class... Args>
void print_line(std::string_view title, fmt::format_string<Args...> format, Args&&... args) {
    fmt::print("{:<24}{}\n", title, fmt::format(format, std::forward<Args>(args)...));
}

void print_metric(const MetricKind& kind, std::span<const double> values) {
    std::string name(kind.name);
    const Summary summary = summarise(values);
    const bool is_time = kind.unit == MetricKind::Unit::seconds;
    const bool is_share = kind.unit == MetricKind::Unit::share;
    const auto number = [&](double value) {
        if (kind.unit == MetricKind::Unit::amount) return fmt::format("{:.5g}", value);
        if (name.ends_with("r2")) return fmt::format("{:.3f}", value);
        return is_share ? fmt::format("{:.1f}", 100 * value) : fmt::format("{:.2f}", value);
    };
    std::string text = number(summary.mean);
    if (values.size() > 1) text += " ± " + number(summary.deviation);
    text += is_share ? " %" : is_time ? " s" : "";
    if (is_time && values.size() > 1) text += fmt::format(" for each of {} runs", values.size());
    std::ranges::replace(name, '_', ' ');
    print_line(is_time ? "training" : name, "{}", text);
}

std::string describe_input(const Predictor& model) {
    if (model.has_table()) return "a learned vector for each node";
    if (!model.context) return "from a node's own features";
    const ContextPlan& plan = model.context->plan;
    if (plan.shape != Shape::none)
        return fmt::format("from the shape of a node's surroundings{}",
                           plan.shape == Shape::by_direction ? ", by direction" : "");
    std::string text =
        model.uses_features() ? "from a node's features and context" : "from a node's context";
    if (!plan.paths.empty())
        text += plan.relation_names.empty() ? ", by direction" : ", by relation";
    if (plan.ramps > 0) text += ", with features by quantile";
    if (plan.weights == EdgeWeights::ignore) text += ", without the edges' weights";
    return text;
}

std::string describe_model(const Predictor& model) {
    return describe_input(model) +
           (model.calibration.numbers.scale.knee > 0 ? ", on a logarithmic scale" : "");
}

// The paths that told most about the training labels.
std::vector<std::string> describe_signal(const Predictor& model) {
    constexpr std::size_t most_shown = 3;
    if (!model.context) return {};
    std::vector<PathBlock> blocks = model.context->plan.paths;
    std::ranges::stable_sort(blocks, std::greater(), &PathBlock::strength);
    blocks.resize(std::min(most_shown, blocks.size()));
    return mapped(blocks,
                  [&](const PathBlock& block) { return model.context->plan.describe(block); });
}

double total_of(const TrainingOutcome& outcome, double Effort::*field) {
    double sum = 0;
    for (const Effort& effort : outcome.efforts) sum += effort.*field;
    return sum;
}

// What to change if the ranks spent most of their steps waiting; else empty.
std::string advise_on_waiting(const TrainingOutcome& outcome, int ranks) {
    constexpr double uneven = 1.5;
    const double waiting = total_of(outcome, &Effort::communication_seconds);
    const double computing = total_of(outcome, &Effort::compute_seconds);
    const double busiest =
        std::ranges::max(outcome.efforts, {}, &Effort::compute_seconds).compute_seconds;
    if (waiting <= computing) return "";
    const Index most_groups = std::min<Index>(std::ssize(outcome.runs), ranks);
    const std::string remedy =
        most_groups > outcome.groups
            ? fmt::format("--run-groups {} gives each run ranks of its own", most_groups)
        : busiest * std::ssize(outcome.efforts) > uneven * computing
            ? "one had far more work than the others, so try another --partition"
            : "use fewer ranks, and no more than there are cores, or a larger --batch-size";
    return fmt::format("the ranks waited for {:.0f} % of the training; {}",
                       100 * waiting / (waiting + computing), remedy);
}

void print_as_text(const TrainingOutcome& outcome, int ranks, const std::string& path) {
    const GraphInfo& graph = outcome.model.graph;
    const Split& split = outcome.split;
    const PartitionChoice& partition = outcome.partition;
    if (graph.classes() > 0)
        print_line("split", "{} training, {} validation, {} test nodes", split.training_count,
                   split.validation_count, split.test_count);
    if (split.borrowed_count > 0)
        print_line("", "the split had no validation nodes, so {} of its training nodes validate",
                   split.borrowed_count);
    if (outcome.positive_class)
        print_line(
            "positive class", "{}{}", printable(graph.class_names[*outcome.positive_class]),
            split.named_positive ? "" : ", as the rarer one; --positive-class names the other");
    if (outcome.candidates > 1) print_line("chosen model", "{}", describe_model(outcome.model));
    const char* title = "signal from";
    for (const std::string& block : describe_signal(outcome.model))
        print_line(std::exchange(title, ""), "{}", printable(block));
    for (const auto& [kind, values] : metric_columns(outcome.runs)) print_metric(kind, values);
    print_line("edge cut", "{} of {} edges ({:.1f} %), {} on {}", outcome.edge_cut, graph.edges,
               100 * static_cast<double>(outcome.edge_cut) / static_cast<double>(graph.edges),
               printable(partition.method), number_of(std::ssize(outcome.efforts), "rank"));
    if (!partition.reason.empty())
        print_line("partition", "{}, since {}", partition.method, partition.reason);
    if (outcome.efforts.size() > 1)
        print_line("traffic", "{} from all ranks in the whole job",
                   format_bytes(outcome.sent_bytes));
    if (outcome.groups > 1)
        print_line("run groups", "{}, on {} ranks in all", outcome.groups, ranks);
    if (const std::string advice = advise_on_waiting(outcome, ranks); !advice.empty())
        print_line("advice", "{}", advice);
    print_line("result", "{}",
               path.empty() ? "not written, for want of --output" : printable(path));
}

}  // namespace

void print_summary(const TrainingOutcome& outcome, int ranks, const Output& output) {
    if (!output.json) return print_as_text(outcome, ranks, output.path);
    const Predictor& model = outcome.model;
    Json summary{{"model", model.settings.model},
                 {"nodes", model.graph.nodes},
                 {"edges", model.graph.edges},
                 {"ranks", ranks},
                 {"run_groups", outcome.groups},
                 {"runs", outcome.runs.size()},
                 {"stored_run", outcome.best_run},
                 {"train_nodes", outcome.split.training_count},
                 {"val_nodes", outcome.split.validation_count},
                 {"borrowed_val_nodes", outcome.split.borrowed_count},
                 {"withheld_nodes", outcome.split.withheld_count},
                 {"test_nodes", outcome.split.test_count},
                 {"context", model.settings.has_context()},
                 {"chosen_model", describe_model(model)},
                 {"signal", describe_signal(model)}};
    for (const auto& [kind, values] : metric_columns(outcome.runs)) {
        const Summary figures = summarise(values);
        summary[std::string(kind.name)] = figures.mean;
        summary[std::string(kind.name) + "_std"] = figures.deviation;
    }
    const Effort& first_rank = outcome.efforts.front();
    summary.update(
        Json{{"partition", outcome.partition.method},
             {"partition_reason", outcome.partition.reason},
             {"advice", advise_on_waiting(outcome, ranks)},
             {"edge_cut", outcome.edge_cut},
             {"steps", static_cast<Index>(first_rank.steps)},
             {"exchange_bytes", static_cast<Index>(total_of(outcome, &Effort::exchange_bytes))},
             {"allreduce_bytes", static_cast<Index>(total_of(outcome, &Effort::allreduce_bytes))},
             {"sent_bytes", outcome.sent_bytes},
             {"compute_seconds", first_rank.compute_seconds},
             {"communication_seconds", first_rank.communication_seconds},
             {"peak_memory_bytes", outcome.peak_memory_bytes},
             {"output", output.path.empty() ? Json() : Json(output.path)}});
    for (const auto& [name, count] : outcome.node_counts) summary[name] = count;
    print_json(summary);
}

}  // namespace ucmf::cli
