#include "ucmf/experiment/traffic_estimate.hpp"

#include <bit>

#include "ucmf/comm/team.hpp"
#include "ucmf/context/context_plan.hpp"
#include "ucmf/sampling/label_sampler.hpp"
#include "ucmf/sampling/pair_sampler.hpp"

namespace ucmf {
namespace {

Index bytes_of_rows(Index rows, Index columns) {
    return rows * padded(columns) * Index{sizeof(float)};
}

// Collective. The distinct (part, remote node) pairs of one step.
Index ghosts_in_step(const Communicator& comm, const StepPlan& plan, const Ownership& parts,
                     bool pools) {
    const std::span<const Index> nodes = plan.demand.wanted;
    const std::size_t pairs = plan.batch.sources.size();
    const std::span<const Index> negatives = nodes.subspan(2 * pairs);
    std::vector<std::uint64_t> ghosts;
    const auto want = [&](int part, Index wanted) {
        const auto node = static_cast<NodeId>(wanted);
        if (parts.owner(node) != part) ghosts.push_back(pair_counter(part, node));
    };
    const bool are_shared = plan.batch.negatives_are_shared;
    std::vector<bool> has_negatives(parts.ranks(), false);
    for (std::size_t pair = 0; pair < pairs; ++pair) {
        const int part = parts.owner(static_cast<NodeId>(nodes[pair]));
        want(part, nodes[pairs + pair]);
        if (pools || (are_shared && has_negatives[part])) continue;
        has_negatives[part] = true;
        const std::size_t each = negatives.size() / pairs;
        for (const Index node : are_shared ? negatives : negatives.subspan(pair * each, each))
            want(part, node);
    }

    ByRank<std::uint64_t> sent;
    sent.group(std::span<const std::uint64_t>(ghosts), comm.size(),
               [&](std::uint64_t ghost) { return ghost % comm.size(); });
    ByRank<std::uint64_t> received;
    comm.all_to_all(sent, received);
    std::vector<std::uint64_t>& mine = received.items;
    std::ranges::sort(mine);
    return comm.sum<Index>(std::unique(mine.begin(), mine.end()) - mine.begin());
}

// Collective. The rows of the shared encoder that any rank's `rows` touch.
Index encoder_rows_in_step(const Task& task, std::span<const NodeId> rows, double dropout,
                           Index step) {
    const GraphInfo& graph = task.shard.info;
    if (task.settings.has_table(graph.features)) return 0;
    FeatureBatch batch(task.shard, task.settings.encoder_bias != 0);
    batch.gather(rows, {{dropout, task.random(Purpose::structure_dropout).fork(step)}});
    std::vector<std::uint64_t> bits(divide_up(batch.sparse().columns(), 64), 0);
    batch.sparse().mark_columns(bits);
    task.comm.reduce_each(std::span(bits), Reduce::bit_or);
    Index touched = batch.dense().columns;
    if (task.settings.has_context())
        touched += ContextPlan::for_graph(graph, task.settings).columns();
    for (const std::uint64_t word : bits) touched += std::popcount(word);
    return touched;
}

// Collective. What a classification step adds to the reductions of each rank.
Index label_step_bytes(const Task& task, int team_size) {
    const Settings& settings = task.settings;
    const Index classes = task.shard.info.classes();
    const bool self_trains = settings.self_training > 0;
    Matrix guesses(self_trains ? task.shard.rows() : 0, classes);
    for (Index row = 0; row < guesses.rows(); ++row) *guesses[row] = 1;
    LabelSampler sampler(task);
    const LabelBatch& batch = sampler.draw(0, self_trains ? &guesses : nullptr);
    const double dropout = self_trains || settings.has_context() ? settings.feature_dropout : 0;
    return bytes_of_rows(encoder_rows_in_step(task, batch.rows, dropout, 0), settings.dim) /
               team_size +
           bytes_of_rows(settings.dim + 1, settings.hidden) +
           bytes_of_rows(settings.hidden + 1, classes);
}

}  // namespace

Traffic estimate_traffic(const Task& task, const Ownership& parts) {
    constexpr Index steps = 32;
    if (parts.ranks() == 1) return {};
    const Settings& settings = task.settings;
    std::optional<PairSampler> sampler;
    if (settings.structure_batches > 0) sampler.emplace(task, 1);
    const int team_size = Team::usual_size(parts.ranks());  // A team divides the rows that it sums.
    const Index pooled = pooled_negatives(settings, parts.ranks(), team_size);
    Index ghosts = 0;
    Index touched = 0;
    for (Index step = 0; sampler && step < steps; ++step) {
        const StepPlan plan = sampler->plan(step);
        ghosts += ghosts_in_step(task.comm, plan, parts, pooled > 0);
        touched += 2 * pooled +
                   encoder_rows_in_step(task, plan.demand.own, settings.feature_dropout, step);
    }
    const auto bytes_a_cycle = [&](Index rows) {
        return static_cast<double>(bytes_of_rows(rows, settings.dim) * settings.structure_batches) /
               steps;
    };
    const Index for_labels = task.has_labels() ? label_step_bytes(task, team_size) : 0;
    return {2 * bytes_a_cycle(ghosts),
            (bytes_a_cycle(touched) / team_size + static_cast<double>(for_labels)) * parts.ranks()};
}

}  // namespace ucmf
