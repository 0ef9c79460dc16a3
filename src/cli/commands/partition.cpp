#include "ucmf/partition/partition.hpp"

#include "ucmf/cli/commands.hpp"
#include "ucmf/cli/output.hpp"
#include "ucmf/cli/shared_options.hpp"
#include "ucmf/core/error.hpp"
#include "ucmf/core/stopwatch.hpp"
#include "ucmf/core/text.hpp"
#include "ucmf/core/value.hpp"
#include "ucmf/experiment/cost_estimate.hpp"
#include "ucmf/experiment/traffic_estimate.hpp"
#include "ucmf/learners/model_kind.hpp"
#include "ucmf/partition/metis.hpp"

namespace ucmf::cli {
namespace {

struct Request : TrainingOptions {
    Output output;
    std::vector<int> part_counts{2};
    std::string method;  // Empty for all.
};

struct Trial {
    std::string method;
    Ownership parts;
    double seconds = 0;
};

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

// Collective. Over the candidates that take structure steps, as if each trained for as many cycles.
// The others' traffic is the same under any partition.
Traffic traffic_a_step(const Experiment& experiment, const RunPlan& plan, const Ownership& parts) {
    Traffic total;
    double steps = 0;
    for (const Candidate& candidate : plan.race.candidates) {
        const Settings& settings = candidate.settings;
        if (settings.structure_batches == 0 || (steps > 0 && candidate.best_possible() < 1))
            continue;
        const Traffic cycle = estimate_traffic(experiment.task_of(plan, settings), parts);
        total.exchange_bytes += cycle.exchange_bytes;
        total.allreduce_bytes += cycle.allreduce_bytes;
        steps += static_cast<double>(settings.structure_batches);
    }
    if (steps == 0 || !model_of(experiment.protocol().given).footprint.co_trains)
        throw InputError(
            "partition estimates the costs of --model ucmf and ucmf-u only, with structure steps");
    return {total.exchange_bytes / steps, total.allreduce_bytes / steps};
}

// Collective.
Json assess(const Request& request, Shard& shard, const Experiment& experiment, const RunPlan& plan,
            const Trial& trial) {
    const std::vector<PartLoad> loads = summed_part_loads(experiment.comm(), shard, trial.parts);
    if (request.drop_cut_edges) shard.inner_edges = edges_within_parts(shard, trial.parts);
    const Traffic traffic = traffic_a_step(experiment, plan, trial.parts);
    Index remote_nodes = 0;
    Index memory = 0;
    for (const PartLoad& load : loads) {
        remote_nodes = std::max(remote_nodes, load.remote_nodes);
        memory = std::max(
            memory, shard_memory(shard.info, load) +
                        training_memory(shard.info, load, plan.race.candidates, request.runs));
    }
    return {
        {"parts", trial.parts.ranks()},
        {"method", trial.method},
        {"edge_cut", edge_cut(loads)},
        {"cut_share", static_cast<double>(edge_cut(loads)) / static_cast<double>(shard.info.edges)},
        {"imbalance", imbalance(loads) - 1},
        {"max_remote_nodes", remote_nodes},
        {"exchange_bytes_per_step", traffic.exchange_bytes},
        {"allreduce_bytes_per_step", traffic.allreduce_bytes},
        {"max_memory_bytes", memory},
        {"partition_seconds", trial.seconds}};
}

void print_table(const Json& rows) {
    constexpr std::string_view line =
        "{:>6}  {:<9}{:>10}{:>8}{:>11}{:>10}{:>12}{:>12}{:>12}{:>9}\n";
    fmt::print(line, "parts", "method", "cut", "", "imbalance", "remote", "exchange", "allreduce",
               "memory", "time");
    for (const Json& row : rows) {
        const auto number = [&](const char* key) { return row[key].get<double>(); };
        const auto a_rank = [&](const char* key) {
            return format_bytes(number(key) / number("parts"));
        };
        fmt::print(line, number("parts"), printable(row["method"].get<std::string>()),
                   number("edge_cut"), fmt::format("{:.1f}%", 100 * number("cut_share")),
                   fmt::format("{:.1f}%", 100 * number("imbalance")), number("max_remote_nodes"),
                   a_rank("exchange_bytes_per_step"), a_rank("allreduce_bytes_per_step"),
                   format_bytes(number("max_memory_bytes")),
                   fmt::format("{:.2f} s", number("partition_seconds")));
    }
    fmt::print(
        "\nImbalance is the largest part's work above the mean. Remote nodes and memory are the\n"
        "largest rank's. Exchange and allreduce are what a rank is expected to send in a step.\n");
}

// Collective. Those asked for, else all that can take the graph.
std::vector<std::string> methods_to_try(const Communicator& comm, const Request& request,
                                        const GraphInfo& graph) {
    if (!request.method.empty()) return {request.method};
    try {
        comm.on_root([&] { check_fits_metis(graph.nodes, graph.edges); });
    } catch (const Error&) {
        if (comm.is_root())
            fmt::print(stderr, "METIS is left out, as the graph is too large for it\n");
        return {"random", "parallel"};
    }
    return {"random", "metis", "parallel"};
}

// Collective.
std::vector<Trial> run_trials(const Communicator& comm, const Request& request,
                              const Graph& block) {
    const std::vector<std::string> methods = methods_to_try(comm, request, block.info);
    std::vector<Trial> trials;
    for (const int parts : request.part_counts) {
        for (const std::string& method : methods) {
            const PartitionChoice choice =
                request.partition_for(method, block.info, parts, request.runs);
            comm.barrier();
            const Stopwatch watch;
            Ownership ownership = partition_graph(comm, block, choice, parts, request.seed);
            trials.push_back(
                {choice.method, std::move(ownership), comm.reduce(watch.seconds(), Reduce::max)});
        }
    }
    return trials;
}

void present(const Output& output, const GraphInfo& graph, const std::vector<Trial>& trials,
             const Json& rows) {
    const auto metis = std::ranges::find(trials, "metis", &Trial::method);
    const Trial& written = metis != trials.end() ? *metis : trials.back();
    if (!output.path.empty()) write_partition_file(output.path, written.parts, graph.nodes);
    if (output.json)
        return print_json({{"nodes", graph.nodes}, {"edges", graph.edges}, {"partitions", rows}});
    print_table(rows);
    if (!output.path.empty())
        fmt::print("Wrote the {} partition to {}\n", printable(written.method),
                   printable(output.path));
}

// Collective.
void compare(const Communicator& comm, const Request& request) {
    Graph block = load_graph(comm, request.input);
    const Protocol protocol = request.protocol(block.info);
    if (request.ignores_features()) remove_features(block);
    const std::vector<Trial> trials = run_trials(comm, request, block);

    Ownership holders = partition_graph(comm, block, PartitionChoice{"random"}, comm.size(), 0);
    Shard shard = distribute(comm, std::move(block), std::move(holders));
    Experiment experiment(comm, shard, protocol, nullptr);
    const std::shared_ptr<const RunPlan> plan = experiment.plan_run(0);
    Json rows = Json::array();
    for (const Trial& trial : trials)
        rows.push_back(assess(request, shard, experiment, *plan, trial));
    comm.on_root([&] { present(request.output, shard.info, trials, rows); });
}

}  // namespace

void partition(const Invocation& invocation) {
    Request request;
    Options options("partition --input GRAPH --parts N[,N...] [OPTIONS]",
                    "Compares partitions without training: the cut, the imbalance, and the\n"
                    "traffic and memory that train would need. Any number of ranks gives the same\n"
                    "partitions, and more ranks find the parallel one sooner.",
                    "ucmf_mpi partition --input demo --parts 2,8,64");
    options.add("parts", "N[,N...]", "part counts (default 2)",
                [&](const std::string& text) { request.part_counts = parse_part_counts(text); });
    options.add("partition", "METHOD", "only auto, metis, parallel, random, or a partition file",
                [&](const std::string& text) { request.method = text; });
    request.output.add_to(options,
                          "write the partition, by default METIS's, for train --partition");
    std::string config_file;
    add_training_options(options, request, config_file);
    if (!options.parse(invocation)) return;
    if (!request.output.path.empty() && request.part_counts.size() > 1)
        throw InputError("--output writes one partition, so --parts must be one number");
    std::vector<std::string> inputs = files_to_read(request.input);
    inputs.push_back(config_file);
    request.output.check(invocation.comm, inputs);
    compare(invocation.comm, request);
}

}  // namespace ucmf::cli
