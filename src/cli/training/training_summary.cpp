#include "ucmf/cli/training/training_summary.hpp"

#include "ucmf/analysis/statistics.hpp"
#include "ucmf/cli/json.hpp"
#include "ucmf/core/memory.hpp"
#include "ucmf/core/text.hpp"
#include "ucmf/results/result_writer.hpp"

namespace ucmf::cli {
namespace {

void print_metric(const MetricKind& kind, std::span<const double> values) {
    std::string name(kind.name);
    const Summary summary = summarise(values);
    const bool is_time = kind.unit == MetricKind::Unit::seconds;
    const bool is_share = kind.unit == MetricKind::Unit::share;
    const auto number = [&](double value) {
        return is_share ? fmt::format("{:.1f}", 100 * value) : fmt::format("{:.2f}", value);
    };
    std::string text = number(summary.mean);
    if (values.size() > 1) text += " ± " + number(summary.deviation);
    text += is_share ? " %" : is_time ? " s" : "";
    if (is_time && values.size() > 1) text += fmt::format(" for each of {} runs", values.size());
    std::ranges::replace(name, '_', ' ');
    fmt::print("{:<24}{}\n", is_time ? "training" : name, text);
}

std::string describe_input(const Settings& settings, const GraphInfo& graph) {
    if (settings.has_table(graph.features)) return "a learned vector for each node";
    if (!settings.has_context()) return "from a node's own features";
    return graph.features > 0 ? "from a node's features and context" : "from a node's context";
}

// Collective. What to change if the ranks spent most of their steps waiting; else empty.
std::string advise_on_waiting(const Groups& groups, const Experiment& experiment) {
    constexpr double uneven = 1.5;
    const Communicator& comm = experiment.comm();
    const Effort& effort = experiment.state().effort;
    const double waiting = comm.sum(effort.communication_seconds);
    const double computing = comm.sum(effort.compute_seconds);
    const double busiest = comm.reduce(effort.compute_seconds, Reduce::max);
    if (waiting <= computing) return "";
    const Index most_groups = std::min<Index>(experiment.protocol().runs, groups.world().size());
    const std::string remedy =
        most_groups > groups.count()
            ? fmt::format("--run-groups {} gives each run ranks of its own", most_groups)
        : busiest * comm.size() > uneven * computing
            ? "one had far more work than the others, so try another --partition"
            : "use fewer ranks, and no more than there are cores, or a larger --batch-size";
    return fmt::format("the ranks waited for {:.0f} % of the training; {}",
                       100 * waiting / (waiting + computing), remedy);
}

}  // namespace

void print_summary(const Groups& groups, const Experiment& experiment, const TrainingData& data,
                   const Output& output, const StartingPoint* init) {
    const Communicator& comm = experiment.comm();
    const ExperimentState& state = experiment.state();
    const Index exchange_bytes = comm.sum(state.effort.exchange_bytes);
    const Index allreduce_bytes = comm.sum(state.effort.allreduce_bytes);
    const Index peak_memory = comm.reduce(peak_memory_bytes(), Reduce::max);
    const std::string advice = advise_on_waiting(groups, experiment);
    if (!comm.is_root()) return;

    const GraphInfo& graph = experiment.shard().info;
    const Index cut = edge_cut(data.loads);
    const PartitionChoice& partition = data.partition;
    const Split& split = state.best->split();
    const Index training_nodes = split.training_count;
    const Settings& chosen = state.best->settings();
    if (!output.json) {
        if (graph.classes() > 0)
            fmt::print("{:<24}{} training, {} validation, {} test nodes\n", "split", training_nodes,
                       split.validation_count, split.test_count);
        if (const auto positive = state.best->evaluation->assessment.positive_class)
            fmt::print("{:<24}{}\n", "positive class", printable(graph.class_names[*positive]));
        if (state.best->candidates() > 1)
            fmt::print("{:<24}{}\n", "chosen model", describe_input(chosen, graph));
        for (const auto& [kind, values] : metric_columns(state.runs)) print_metric(kind, values);
        fmt::print("{:<24}{} of {} edges ({:.1f} %), {} on {} rank{}\n", "edge cut", cut,
                   graph.edges, 100 * static_cast<double>(cut) / static_cast<double>(graph.edges),
                   printable(partition.method), comm.size(), comm.size() == 1 ? "" : "s");
        if (!partition.reason.empty())
            fmt::print("{:<24}{}, since {}\n", "partition", partition.method, partition.reason);
        if (groups.count() > 1)
            fmt::print("{:<24}{}, on {} ranks in all\n", "run groups", groups.count(),
                       groups.world().size());
        if (!advice.empty()) fmt::print("{:<24}{}\n", "advice", advice);
        fmt::print(
            "{:<24}{}\n", "result",
            output.path.empty() ? "not written, for want of --output" : printable(output.path));
        return;
    }
    Json summary{{"model", state.best->settings().model},
                 {"nodes", graph.nodes},
                 {"edges", graph.edges},
                 {"ranks", groups.world().size()},
                 {"run_groups", groups.count()},
                 {"runs", state.runs.size()},
                 {"stored_run", state.best->run()},
                 {"train_nodes", training_nodes},
                 {"val_nodes", split.validation_count},
                 {"test_nodes", split.test_count},
                 {"context", chosen.has_context()}};
    for (const auto& [kind, values] : metric_columns(state.runs)) {
        const std::string name(kind.name);
        const Summary figures = summarise(values);
        summary[name] = figures.mean;
        summary[name + "_std"] = figures.deviation;
    }
    summary.update(Json{{"partition", partition.method},
                        {"partition_reason", partition.reason},
                        {"advice", advice},
                        {"edge_cut", cut},
                        {"steps", state.effort.steps},
                        {"exchange_bytes", exchange_bytes},
                        {"allreduce_bytes", allreduce_bytes},
                        {"compute_seconds", state.effort.compute_seconds},
                        {"communication_seconds", state.effort.communication_seconds},
                        {"peak_memory_bytes", peak_memory},
                        {"output", output.path.empty() ? Json() : Json(output.path)}});
    if (init != nullptr)
        summary.update(Json{{"matched_nodes", init->match().matched()},
                            {"new_nodes", init->match().added()},
                            {"carried_nodes", init->carried()}});
    print_json(summary);
}

}  // namespace ucmf::cli
