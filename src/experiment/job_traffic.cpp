#include "ucmf/experiment/job_traffic.hpp"

#include "ucmf/comm/team.hpp"
#include "ucmf/context/path_survey.hpp"
#include "ucmf/experiment/cost_estimate.hpp"
#include "ucmf/learners/self_training.hpp"
#include "ucmf/train/residuals.hpp"
#include "ucmf/train/smoothing.hpp"

namespace ucmf {
namespace {

// Collective. The rows that cross between teams in one pass over the graph, as a Halo lays them
// out.
double ghosts_of_a_pass(const Communicator& comm, const Shard& shard, const Ownership& parts) {
    const int team_size = Team::usual_size(parts.ranks());
    const int teams = parts.ranks() / team_size;
    const auto team_of = [&](NodeId node) { return parts.owner(node) / team_size; };
    std::vector<Index> needed(teams, 0);
    std::vector<Index> last_row(teams, -1);
    for (Index row = 0; row < shard.rows(); ++row) {
        last_row[team_of(shard.nodes[row])] = row;
        for (const NodeId neighbour : shard.usable_edges().columns_of(row))
            if (const int team = team_of(neighbour); std::exchange(last_row[team], row) != row)
                ++needed[team];
    }
    comm.reduce_each(std::span(needed));
    const double outside = static_cast<double>(shard.info.nodes) * (teams - 1) / teams;
    return summed<double>(needed, [&](Index count) {
        return static_cast<double>(count) >= Halo::share_taken_whole * outside ? outside : count;
    });
}

// Validation's preview is one. A model with context seldom goes on to want the other, or even gains
// by the one step that would call for a preview.
int smoothings(const Settings& settings) {
    if (settings.smoothing.is_fixed()) return settings.smoothing.is_off() ? 0 : 1;
    if (!settings.has_context()) return 2;
    return settings.smoothing.choice == Smoothing::Choice::by_validation ? 1 : 0;
}

class JobTrafficEstimate {
public:
    /// Collective.
    JobTrafficEstimate(const Experiment& experiment, const RunPlan& plan, const Ownership& parts)
        : experiment_(experiment),
          plan_(plan),
          parts_(parts),
          graph_(experiment.shard().info),
          ghosts_(ghosts_of_a_pass(experiment.comm(), experiment.shard(), parts)) {
        if (plan.propagates_labels) add_passes(Phase::context, Smoother::steps, graph_.classes());
        // One that may be skipped usually is.
        for (const Candidate& candidate : plan.race.candidates)
            if (&candidate == &plan.race.candidates.front() ||
                (graph_.classes() > 0 && candidate.best_possible() == 1))
                add_candidate(candidate.settings);
        for (auto& [phase, bytes] : traffic_.by_phase)
            bytes *= static_cast<double>(experiment.protocol().runs);
        add_moving_and_writing(plan.race.candidates.front().settings);
        if (steps_ > 0)
            traffic_.step = {sum_.exchange_bytes / steps_, sum_.allreduce_bytes / steps_};
    }

    const JobTraffic& traffic() const { return traffic_; }

private:
    void add_passes(Phase phase, double passes, Index columns,
                    Precision precision = Precision::single) {
        traffic_.by_phase[phase] +=
            passes * ghosts_ * static_cast<double>(packed_row_bytes(columns, precision));
    }

    // Collective.
    void add_candidate(const Settings& settings) {
        const auto cycles = static_cast<double>(expected_cycles(settings, graph_));
        if (model_named(settings.model).footprint.full_batch) {
            add_epochs(settings, cycles);
        } else {
            add_steps(settings, cycles);
        }
        if (settings.has_context()) {
            using enum ContextBlock::Source;
            // Each rank puts two numbers for every node into sums.
            if (parts_.ranks() > 1)
                traffic_.by_phase[Phase::context] +=
                    static_cast<double>(2 * graph_.nodes * parts_.ranks() * Index{sizeof(float)});
            const ContextPlan context = ContextPlan::for_graph(graph_, settings);
            for (const auto source : {features, targets})
                add_passes(Phase::context, static_cast<double>(context.passes(source)),
                           context.width(source), context.precision);
            // Which paths are chosen shows only later. Half of their budget is usual.
            if (context.room_for_paths > 0)
                add_passes(Phase::context,
                           static_cast<double>(
                               std::min(most_path_passes(graph_), 16 * graph_.relations.count())) /
                               2,
                           context.width(targets), context.precision);
        }
        if (graph_.classes() == 0) return add_refinement(settings);
        if (graph_.has_numbers())
            return add_passes(
                Phase::smoothing,
                settings.smoothing.is_off() ? 0 : static_cast<double>(residual_steps(settings)), 1);
        if (settings.self_training > 0)
            add_passes(Phase::guessing, Smoother::steps * SelfTraining::refreshes_in(cycles),
                       graph_.classes());
        add_passes(Phase::smoothing, Smoother::steps * smoothings(settings),
                   settings.smoothed_columns(graph_.classes()));
    }

    // Every second hop also sums a covariance, in doubles.
    void add_refinement(const Settings& settings) {
        add_passes(Phase::refinement, static_cast<double>(settings.refinement), settings.dim,
                   settings.precision);
        const Index sums = parts_.ranks() > 1 ? settings.refinement / 2 * parts_.ranks() : 0;
        traffic_.by_phase[Phase::refinement] +=
            static_cast<double>(sums * settings.dim * padded(settings.dim) * Index{sizeof(double)});
    }

    // Collective. A convolution passes over the graph at both widths: forwards, backwards, and for
    // each check.
    void add_epochs(const Settings& settings, double epochs) {
        const double passes = epochs * (2 + 1 / static_cast<double>(settings.check_every));
        for (const Index columns : {settings.dim, graph_.classes()}) {
            add_passes(Phase::training, passes, columns);
            add_passes(Phase::evaluation, 1, columns);
        }
        if (parts_.ranks() == 1) return;
        const int team_size = Team::usual_size(parts_.ranks());
        const Index weights = graph_.features * padded(settings.dim) / team_size +
                              settings.dim * padded(graph_.classes());
        // A team's members deal sparse features out to each other, as a row, a column and a value.
        const Index entries =
            graph_.dense_features
                ? 0
                : experiment_.comm().sum(experiment_.shard().features.entries()) + graph_.nodes;
        const double dealt = static_cast<double>(3 * entries) * (1 - settings.feature_dropout) *
                             (1 - 1.0 / team_size);
        traffic_.by_phase[Phase::training] +=
            epochs * sizeof(float) * (static_cast<double>(parts_.ranks() * weights) + dealt);
    }

    // Collective.
    void add_steps(const Settings& settings, double cycles) {
        const Traffic cycle = estimate_traffic(experiment_.task_of(plan_, settings), parts_);
        traffic_.by_phase[Phase::training] +=
            cycles * (cycle.exchange_bytes + cycle.allreduce_bytes);
        if (settings.structure_batches == 0) return;
        sum_.exchange_bytes += cycle.exchange_bytes;
        sum_.allreduce_bytes += cycle.allreduce_bytes;
        steps_ += static_cast<double>(settings.structure_batches);
    }

    // Collective. A node's rows go to its owner, and its answers to the rank that writes them.
    void add_moving_and_writing(const Settings& settings) {
        const Shard& shard = experiment_.shard();
        const double elsewhere = parts_.is_consecutive() ? 0 : 1 - 1.0 / parts_.ranks();
        const Index rows = 3 * shard.rows() * Index{sizeof(Index)} + shard.adjacency.bytes() +
                           shard.features.bytes() + shard.labels.bytes();
        traffic_.by_phase[Phase::partitioning] =
            elsewhere * static_cast<double>(experiment_.comm().sum(rows));
        const Index columns =
            settings.dim * (settings.has_table(graph_.features) ? 2 : 1) + graph_.classes();
        traffic_.by_phase[Phase::writing] =
            elsewhere * static_cast<double>(graph_.nodes * columns * Index{sizeof(float)});
    }

    const Experiment& experiment_;
    const RunPlan& plan_;
    const Ownership& parts_;
    const GraphInfo& graph_;
    double ghosts_;
    JobTraffic traffic_;
    Traffic sum_;  // Of one cycle of each candidate that takes structure steps.
    double steps_ = 0;
};

}  // namespace

std::optional<JobTraffic> estimate_job_traffic(const Experiment& experiment, const RunPlan& plan,
                                               const Ownership& parts) {
    const Footprint footprint = model_of(experiment.protocol().given).footprint;
    if (!footprint.co_trains && !footprint.full_batch) return {};
    if (footprint.has_context_table) return {};
    return JobTrafficEstimate(experiment, plan, parts).traffic();
}

}  // namespace ucmf
