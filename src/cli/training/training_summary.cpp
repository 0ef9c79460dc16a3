#include "ucmf/cli/training/training_summary.hpp"

#include "ucmf/analysis/statistics.hpp"
#include "ucmf/cli/json.hpp"
#include "ucmf/core/memory.hpp"
#include "ucmf/core/text.hpp"
#include "ucmf/results/result_writer.hpp"
#include "ucmf/task/class_balance.hpp"

namespace ucmf::cli {
namespace {

void print_metric(std::string name, std::span<const double> values) {
    const Summary summary = summarise(values);
    const bool is_time = name == "train_seconds";
    const bool is_share = !is_time && name != "modularity";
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

}  // namespace

void print_summary(const Experiment& experiment, std::span<const PartLoad> loads,
                   const PartitionChoice& partition, const Output& output,
                   const StartingPoint* init) {
    const Communicator& comm = experiment.comm();
    const ExperimentState& state = experiment.state();
    const Index exchange_bytes = comm.sum(state.effort.exchange_bytes);
    const Index allreduce_bytes = comm.sum(state.effort.allreduce_bytes);
    const Index peak_memory = comm.reduce(peak_memory_bytes(), Reduce::max);
    if (!comm.is_root()) return;

    const GraphInfo& graph = experiment.shard().info;
    const Index cut = edge_cut(loads);
    const Split& split = state.best->split();
    const Index training_nodes = split.training_count;
    const Settings& chosen = state.best->settings();
    if (!output.json) {
        if (graph.classes() > 0)
            fmt::print("{:<24}{} training, {} validation, {} test nodes\n", "split", training_nodes,
                       split.validation_count, split.test_count);
        if (graph.classes() == 2 && !graph.multi_label)
            fmt::print("{:<24}{}\n", "positive class",
                       printable(graph.class_names[positive_class(split)]));
        if (state.best->candidates() > 1)
            fmt::print("{:<24}{}\n", "chosen model", describe_input(chosen, graph));
        for (const auto& [name, values] : metric_columns(state.runs)) print_metric(name, values);
        fmt::print("{:<24}{} of {} edges ({:.1f} %), {} on {} rank{}\n", "edge cut", cut,
                   graph.edges, 100 * static_cast<double>(cut) / static_cast<double>(graph.edges),
                   printable(partition.method), comm.size(), comm.size() == 1 ? "" : "s");
        if (!partition.reason.empty())
            fmt::print("{:<24}{}, since {}\n", "partition", partition.method, partition.reason);
        fmt::print(
            "{:<24}{}\n", "result",
            output.path.empty() ? "not written, for want of --output" : printable(output.path));
        return;
    }
    Json summary{{"model", state.best->settings().model},
                 {"nodes", graph.nodes},
                 {"edges", graph.edges},
                 {"ranks", comm.size()},
                 {"runs", state.runs.size()},
                 {"stored_run", state.best->run()},
                 {"train_nodes", training_nodes},
                 {"val_nodes", split.validation_count},
                 {"test_nodes", split.test_count},
                 {"context", chosen.has_context()}};
    for (const auto& [name, values] : metric_columns(state.runs)) {
        const Summary figures = summarise(values);
        summary[name] = figures.mean;
        summary[name + "_std"] = figures.deviation;
    }
    summary.update(Json{{"partition", partition.method},
                        {"partition_reason", partition.reason},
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
