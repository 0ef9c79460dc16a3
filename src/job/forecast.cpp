#include "ucmf/job/forecast.hpp"

#include <filesystem>

#include "ucmf/comm/file_checks.hpp"
#include "ucmf/comm/team.hpp"
#include "ucmf/core/error.hpp"
#include "ucmf/core/stopwatch.hpp"
#include "ucmf/formats/native_file.hpp"
#include "ucmf/formats/parallel/parallel.hpp"
#include "ucmf/partition/metis.hpp"

namespace ucmf {
namespace {

// Collective. Those asked for, else all that can take the graph.
std::vector<std::string> methods_to_try(const Communicator& comm, const ForecastRequest& request,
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
std::vector<PartitionForecast> try_partitions(const Communicator& comm,
                                              const ForecastRequest& request, const Graph& block) {
    const std::vector<std::string> methods = methods_to_try(comm, request, block.info);
    std::vector<PartitionForecast> trials;
    for (const int parts : request.part_counts) {
        for (const std::string& method : methods) {
            const PartitionChoice choice =
                request.partition_for(comm, method, block, parts, request.runs);
            comm.barrier();
            const Stopwatch watch;
            Ownership ownership = partition_graph(comm, block, choice, parts, request.seed);
            trials.push_back(
                {choice.method, std::move(ownership), comm.reduce(watch.seconds(), Reduce::max)});
        }
    }
    return trials;
}

// What reading the graph takes at most.
struct ReadingMemory {
    double spread_bytes = 0;  // In equal shares.
    double root_bytes = 0;    // On rank 0, besides its share.
};

// Collective. Text is held beside what is parsed from it, and that beside the rows built from it.
// Stored rows are only held twice, while they move.
ReadingMemory reading_memory(const Communicator& comm, const InputOptions& input,
                             const Graph& block) {
    const GraphInfo& graph = block.info;
    const auto of_edges =
        static_cast<double>(part_bytes(graph, {.nodes = graph.nodes, .edges = 2 * graph.edges}));
    const auto of_features = static_cast<double>(
        part_bytes(graph, {.feature_entries = comm.sum(block.features.entries())}));
    ReadingMemory memory;
    comm.on_root([&] {
        const auto size_of = [](const std::string& path) {
            std::error_code failure;
            const std::uintmax_t bytes = std::filesystem::file_size(path, failure);
            return failure ? 0 : static_cast<double>(bytes);
        };
        const bool is_stored = input.input == "demo" || is_native_graph(input.input);
        if (is_stored && !input.has_side_files()) {
            memory.spread_bytes = (of_edges + of_features) * 4 / 3;
            return;
        }
        const bool is_spread = !is_stored && formats::may_read_in_parallel(input) &&
                               (of_features == 0 || !input.features.empty());
        // Of shared numbers, rank 0 holds the ids and a stand-in for each.
        const double on_root = is_spread && graph.dense_features ? 0.2 : 1;
        const double for_features = size_of(input.features) + 2 * of_features;
        memory.root_bytes = on_root * for_features;
        memory.spread_bytes = (1 - on_root) * for_features;
        (is_spread ? memory.spread_bytes : memory.root_bytes) +=
            size_of(input.input) + 2 * of_edges;
    });
    comm.broadcast_value(memory);
    return memory;
}

// The most that rank 0 holds until the shards are in place.
double preparing_bytes(const GraphInfo& graph, const ReadingMemory& reading,
                       const PartitionForecast& trial) {
    const int parts = trial.parts.ranks();
    const double read = reading.root_bytes + reading.spread_bytes / parts;
    if (parts == 1) return read;
    const double block = reading.root_bytes / 2 + reading.spread_bytes * 3 / 4 / parts;
    // The parallel method's levels shrink by half or more, and each is built from a list of edges.
    constexpr double level_bytes_an_entry = 32;
    const auto entries = static_cast<double>(graph.nodes + 2 * graph.edges);
    double finding = 8 * static_cast<double>(graph.nodes);
    if (trial.method == "parallel") finding += level_bytes_an_entry * entries / parts;
    if (trial.method == "metis")
        finding += static_cast<double>(metis_bytes(graph.nodes, graph.edges));
    return std::max(read, block + finding);
}

MemoryNeed job_memory(const Experiment& experiment, const RunPlan& plan,
                      const ReadingMemory& reading, const PartitionForecast& trial) {
    const GraphInfo& graph = experiment.shard().info;
    const Protocol& protocol = experiment.protocol();
    const int parts = trial.parts.ranks();
    const int team_size = Team::usual_size(parts);
    MemoryNeed most = MemoryNeed::own(preparing_bytes(graph, reading, trial));
    for (const PartLoad& load : trial.loads) {
        const MemoryNeed training =
            training_memory({graph, load, parts, team_size}, plan, protocol.extras, protocol.runs);
        most = MemoryNeed::most_of(
            {most, training + MemoryNeed::own(static_cast<double>(part_bytes(graph, load)))});
    }
    return most + MemoryNeed::own(static_cast<double>(resident_bytes(graph, parts)));
}

}  // namespace

Forecast forecast_job(const Communicator& comm, const ForecastRequest& request) {
    Graph block = load_graph(comm, request.input);
    const Protocol protocol = request.protocol(block.info);
    const ReadingMemory reading = reading_memory(comm, request.input, block);
    if (request.ignores_features()) remove_features(block);
    Forecast forecast{block.info, try_partitions(comm, request, block)};

    Ownership holders = partition_graph(comm, block, PartitionChoice{"random"}, comm.size(), 0);
    Shard shard = distribute(comm, std::move(block), std::move(holders));
    Experiment experiment(comm, shard, protocol, nullptr);
    const std::shared_ptr<const RunPlan> plan = experiment.plan_run(0);
    for (PartitionForecast& trial : forecast.partitions) {
        trial.loads = summed_part_loads(comm, shard, trial.parts);
        if (request.drop_cut_edges) shard.inner_edges = edges_within_parts(shard, trial.parts);
        trial.traffic = estimate_job_traffic(experiment, *plan, trial.parts);
        trial.memory = job_memory(experiment, *plan, reading, trial);
    }
    return forecast;
}

void require_room(const Groups& groups, const TrainRequest& request, const Experiment& experiment,
                  const RunPlan& first, std::span<const PartLoad> loads) {
    const Communicator& comm = groups.own();
    const GraphInfo& graph = experiment.shard().info;
    require_memory(
        groups.world(),
        training_memory({graph, loads[comm.rank()], comm.size(), comm.team().size()}, first,
                        experiment.protocol().extras, divide_up(request.runs, groups.count())));
    if (request.output.empty()) return;

    // With a checkpoint, an output that exists may be this job's finished result.
    bool may_be_written = false;
    groups.world().on_root([&] {
        may_be_written = !request.checkpoint.empty() && std::filesystem::exists(request.output);
    });
    if (groups.world().any(may_be_written)) return;
    Index least_dim = first.race.candidates.front().settings.dim;
    for (const Candidate& candidate : first.race.candidates)
        least_dim = std::min(least_dim, candidate.settings.dim);
    require_file_room(groups.world(), request.output,
                      graph.nodes * (least_dim + graph.classes()) * Index{sizeof(float)});
}

}  // namespace ucmf
