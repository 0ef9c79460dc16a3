#include "ucmf/cli/commands.hpp"
#include "ucmf/cli/output.hpp"
#include "ucmf/cli/shared_options.hpp"
#include "ucmf/core/error.hpp"
#include "ucmf/core/text.hpp"
#include "ucmf/core/value.hpp"
#include "ucmf/job/forecast.hpp"

namespace ucmf::cli {
namespace {

std::vector<int> parse_part_counts(std::string_view list) {
    std::vector<int> counts;
    for (std::size_t start = 0; start <= list.size();) {
        const std::size_t end = std::min(list.find(',', start), list.size());
        counts.push_back(
            static_cast<int>(parse_integer("parts", list.substr(start, end - start), 1, 1 << 20)));
        start = end + 1;
    }
    return counts;
}

Json describe_partition(const GraphInfo& graph, const PartitionForecast& trial) {
    const Index cut = edge_cut(trial.loads);
    const Traffic* step = trial.traffic && trial.traffic->step ? &*trial.traffic->step : nullptr;
    Json by_phase;
    Index sent_bytes = 0;
    if (trial.traffic) {
        for (const auto& [phase, bytes] : trial.traffic->by_phase) {
            by_phase[phase_names[static_cast<std::size_t>(phase)]] = static_cast<Index>(bytes);
            sent_bytes += static_cast<Index>(bytes);
        }
    }
    return {{"parts", trial.parts.ranks()},
            {"method", trial.method},
            {"edge_cut", cut},
            {"cut_share", static_cast<double>(cut) / static_cast<double>(graph.edges)},
            {"imbalance", imbalance(trial.loads) - 1},
            {"max_remote_nodes",
             std::ranges::max(trial.loads, {}, &PartLoad::remote_nodes).remote_nodes},
            {"exchange_bytes_per_step", step != nullptr ? Json(step->exchange_bytes) : Json()},
            {"allreduce_bytes_per_step", step != nullptr ? Json(step->allreduce_bytes) : Json()},
            {"sent_bytes", trial.traffic ? Json(sent_bytes) : Json()},
            {"sent_bytes_by_phase", by_phase},
            {"max_memory_bytes", static_cast<Index>(trial.memory.rank_bytes)},
            {"max_memory_share_bytes", static_cast<Index>(trial.memory.share_bytes)},
            {"partition_seconds", trial.seconds}};
}

void print_table(const Json& rows) {
    constexpr std::string_view line =
        "{:>6}  {:<9}{:>10}{:>8}{:>11}{:>10}{:>12}{:>12}{:>12}{:>12}{:>9}\n";
    fmt::print(line, "parts", "method", "cut", "", "imbalance", "remote", "exchange", "allreduce",
               "whole job", "memory", "time");
    for (const Json& row : rows) {
        const auto number = [&](const char* key) { return row[key].get<double>(); };
        const auto a_rank = [&](const char* key) {
            return row[key].is_null() ? "-" : format_bytes(number(key) / number("parts"));
        };
        fmt::print(line, number("parts"), printable(row["method"].get<std::string>()),
                   number("edge_cut"), fmt::format("{:.1f}%", 100 * number("cut_share")),
                   fmt::format("{:.1f}%", 100 * number("imbalance")), number("max_remote_nodes"),
                   a_rank("exchange_bytes_per_step"), a_rank("allreduce_bytes_per_step"),
                   a_rank("sent_bytes"), format_bytes(number("max_memory_bytes")),
                   fmt::format("{:.2f} s", number("partition_seconds")));
    }
    fmt::print(
        "\nImbalance is the largest part's work above the mean. Remote nodes and memory are the\n"
        "largest rank's. Exchange and allreduce are what a rank is expected to send in a step.\n"
        "The whole job is all that it sends, if each model that stops early takes 50 checks.\n");
}

void present(const Output& output, const Forecast& forecast) {
    const auto& [graph, trials] = forecast;
    Json rows = Json::array();
    for (const PartitionForecast& trial : trials) rows.push_back(describe_partition(graph, trial));
    const auto metis = std::ranges::find(trials, "metis", &PartitionForecast::method);
    const PartitionForecast& written = metis != trials.end() ? *metis : trials.back();
    if (!output.path.empty()) write_partition_file(output.path, written.parts, graph.nodes);
    if (output.json)
        return print_json({{"nodes", graph.nodes}, {"edges", graph.edges}, {"partitions", rows}});
    print_table(rows);
    if (!output.path.empty())
        fmt::print("Wrote the {} partition to {}\n", printable(written.method),
                   printable(output.path));
}

}  // namespace

void partition(const Invocation& invocation) {
    ForecastRequest request;
    Output output;
    Options options("partition --input GRAPH --parts N[,N...] [OPTIONS]",
                    "Compares partitions without training: the cut, the imbalance, and the\n"
                    "traffic and memory that train would need. Any number of ranks gives the same\n"
                    "partitions, and more ranks find the parallel one sooner.",
                    "ucmf_mpi partition --input demo --parts 2,8,64");
    options.add("parts", "N[,N...]", "part counts (default 2)",
                [&](const std::string& text) { request.part_counts = parse_part_counts(text); });
    options.add("partition", "METHOD",
                "only auto, metis, parallel, random, consecutive, or a partition file",
                [&](const std::string& text) { request.method = text; });
    output.add_to(options, "write the partition, by default METIS's, for train --partition");
    std::string config_file;
    add_training_options(options, request, config_file);
    if (!options.parse(invocation)) return;
    if (!output.path.empty() && request.part_counts.size() > 1)
        throw InputError("--output writes one partition, so --parts must be one number");
    std::vector<std::string> inputs = files_to_read(request.input);
    inputs.push_back(config_file);
    output.check(invocation.comm, inputs);
    const Forecast forecast = forecast_job(invocation.comm, request);
    invocation.comm.on_root([&] { present(output, forecast); });
}

}  // namespace ucmf::cli
