#include <fmt/format.h>
#include <utility>

#include "ucmf/cli/commands.hpp"
#include "ucmf/cli/training/preparation.hpp"
#include "ucmf/cli/training/progress.hpp"
#include "ucmf/cli/training/starting_point.hpp"
#include "ucmf/cli/training/train_request.hpp"
#include "ucmf/cli/training/training_summary.hpp"
#include "ucmf/cli/training/training_warnings.hpp"
#include "ucmf/comm/ledger.hpp"
#include "ucmf/comm/memory_check.hpp"
#include "ucmf/core/checksum.hpp"
#include "ucmf/core/error.hpp"
#include "ucmf/core/memory.hpp"
#include "ucmf/core/stop_signal.hpp"
#include "ucmf/core/text.hpp"
#include "ucmf/experiment/checkpoint.hpp"
#include "ucmf/experiment/cost_estimate.hpp"
#include "ucmf/experiment/lanes.hpp"
#include "ucmf/learners/model_kind.hpp"
#include "ucmf/results/job_fingerprint.hpp"
#include "ucmf/results/phases.hpp"
#include "ucmf/results/result_format.hpp"
#include "ucmf/results/result_writer.hpp"

namespace ucmf::cli {
namespace {

// Collective. All that decides the result, which a checkpoint and its job must share.
NamedValues identity_of(const TrainRequest& request, const TrainingData& data,
                        const Experiment& experiment, const RunPlan& first,
                        const StartingPoint* init) {
    NamedValues identity = to_values(first.race.candidates.front().settings);
    identity.merge(request.config(data.scaling.kind));
    for (const char* name : {"split-ratio", "train-per-class", "communities", "hold-out-edges"})
        identity.emplace(name, "unset");
    identity["candidates"] = std::ssize(first.race.candidates);
    identity["init"] = init != nullptr ? init->fingerprint() : "unset";
    const GraphInfo& graph = data.shard.info;
    identity["graph"] = fmt::format(
        "{}-{:016x}", data.fingerprint,
        checksum_of(graph.features, fmt::format("{} {}", graph.target == Target::label_set,
                                                fmt::join(graph.class_names, "\n"))));
    const std::uint64_t parts = experiment.comm().sum(checksum_of(0, data.shard.nodes));
    identity["dropped-cut"] = request.drop_cut_edges ? fmt::format("{:016x}", parts) : "none";
    return identity;
}

// Collective.
void write_result(const Invocation& invocation, const TrainRequest& request,
                  const TrainingData& data, const Experiment& experiment,
                  const NamedValues& identity, const StartingPoint* init,
                  const PhaseSeconds& phases) {
    Provenance provenance{invocation.command_line, data.fingerprint,
                          request.config(data.scaling.kind)};
    provenance.config.merge(input_config(request.input));
    provenance.config["partition"] = data.partition.method;
    if (request.run_groups > 1) provenance.config["run-groups"] = request.run_groups;
    if (!request.init.empty()) provenance.config["init"] = request.init;

    const During writing(Phase::writing);
    const Attempt& best = *experiment.state().best;
    provenance.blank = blank_rows(experiment.task_of(best),
                                  init != nullptr ? init->inherited() : std::vector<bool>());
    h5::Writer file(experiment.comm(), request.output.path, result_file);
    write_job_fingerprint(file, identity);
    write_nodes(file, provenance, experiment.task_of(best), *best.learner,
                best.evaluation->predictions);
    write_model(file, data.shard, best, data.scaling);
    write_training(file, experiment, data.loads);
    write_phases(file, phases);
    file.commit();
}

// Collective over the group. Returns whether a checkpoint showed that the result is already
// written.
bool run_lane(Groups& groups, const TrainRequest& request, Experiment& experiment,
              NamedValues& identity) {
    const Communicator& comm = experiment.comm();
    const GraphInfo& graph = experiment.shard().info;
    Progress progress(groups.world());
    std::optional<Checkpoint> checkpoint;
    bool was_finished = false;
    bool was_written = false;
    if (!request.checkpoint.empty()) {
        checkpoint.emplace(experiment, request.checkpoint, request.checkpoint_interval, identity,
                           request.partition);
        if (checkpoint->resume()) {
            identity = checkpoint->identity();
            was_finished = !experiment.state().current;
            was_written = was_finished && holds_result_of(comm, request.output.path, identity);
            if (!was_written) request.output.check(comm);
            progress.say(fmt::format(
                "{} {}", was_finished ? "Training is already finished in" : "Going on from",
                printable(request.checkpoint)));
        }
    }
    if (!was_finished)
        progress.say(
            fmt::format("Training {} on {}", to_text(identity.at("model")), describe_size(graph)));
    experiment.run([&](const std::optional<Check>& check) {
        if (check) progress.show(experiment, *check);
        if (checkpoint) checkpoint->save_if_due();
        if (!check || !groups.another_has_failed()) return;
        if (checkpoint) checkpoint->save();
        Groups::give_up();
    });
    if (checkpoint && !was_finished) checkpoint->save();
    return was_written;
}

void warn(const Communicator& comm, const std::vector<std::string>& warnings) {
    for (const std::string& warning : warnings)
        if (comm.is_root()) fmt::print(stderr, "Warning: {}\n", warning);
}

// Before the slow steps, while there is time to think again.
void announce_output(const std::string& path) {
    const std::string extension = lower_case_extension(path);
    if (path.empty())
        fmt::print(stderr,
                   "Note: without --output, only a summary is printed; the model, embeddings and "
                   "predictions are not kept\n");
    if (extension == ".csv" || extension == ".tsv" || extension == ".txt" || extension == ".npy")
        fmt::print(stderr,
                   "Note: {0} will be an HDF5 file, whatever its name; name it FILE.h5, and "
                   "'ucmf_mpi export FILE.h5 --output {0}' writes the table\n",
                   printable(shell_quoted(path)));
}

// Collective. A checkpoint keeps the lanes that it began with.
int count_groups(const Communicator& world, const TrainRequest& request, Index lanes) {
    if (request.run_groups > world.size())
        throw InputError("--run-groups {} needs as many ranks, and there {}", request.run_groups,
                         world.size() == 1 ? "is 1" : fmt::format("are {}", world.size()));
    const Index count = std::min({request.run_groups, request.runs, lanes});
    const bool parts_matter = request.drop_cut_edges || is_partition_file(request.partition);
    if (parts_matter && world.size() % count != 0)
        throw InputError(
            "with a partition file or --cut-edges drop, groups must be of one size, and {} ranks "
            "do not make {} such",
            world.size(), count);
    if (count < request.run_groups && world.is_root())
        fmt::print(
            stderr, "Note: the ranks form {} and not {}, since {}\n", number_of(count, "group"),
            request.run_groups,
            count == request.runs ? "that is the number of --runs" : "the checkpoint began so");
    return static_cast<int>(count);
}

// Collective over the group.
std::unique_ptr<Experiment> make_experiment(const Communicator& comm, const TrainRequest& request,
                                            const TrainingData& data, StartingPoint* init,
                                            Lane lane) {
    Protocol protocol = request.protocol(data.shard.info);
    protocol.lane = lane;
    if (data.held_out) protocol.extras.held_out = &*data.held_out;
    if (init != nullptr) init->complete(protocol, data.shard);
    return std::make_unique<Experiment>(comm, data.shard, std::move(protocol),
                                        [init](const Task& task) {
                                            std::unique_ptr<Learner> learner = make_learner(task);
                                            if (init != nullptr) init->load_into(task, *learner);
                                            return learner;
                                        });
}

}  // namespace

void train(const Invocation& invocation) {
    const Communicator& world = invocation.comm;
    TrainRequest request;
    if (!request.parse(invocation)) return;
    if (!request.checkpoint.empty()) catch_stop_signal();  // Some MPI libraries take it over.
    request.check_destinations(world);
    if (world.is_root()) announce_output(request.output.path);

    SavedJob saved = request.checkpoint.empty()
                         ? SavedJob()
                         : read_saved_job(world, request.checkpoint, request.partition);
    request.recipe = saved.recipe;
    const Index lanes = saved.lanes > 0 ? saved.lanes : std::min(request.run_groups, request.runs);
    Groups groups(world, count_groups(world, request, lanes));
    const Communicator& comm = groups.own();
    std::unique_ptr<StartingPoint> init;
    if (!request.init.empty())
        groups.side_by_side(
            [&] { init = std::make_unique<StartingPoint>(comm, request.init, *request.recipe); });
    const TrainingData data = prepare_data(groups, request, init.get(), std::move(saved));

    const Building building(
        "the model", "use more machines, a smaller --dim or --batch-size, or --context none");
    std::unique_ptr<Experiment> experiment;
    NamedValues identity;
    Index bytes = 0;
    std::vector<std::string> warnings;
    groups.side_by_side([&] {
        experiment = make_experiment(comm, request, data, init.get(), {groups.index(), lanes});
        const std::shared_ptr<const RunPlan> first = experiment->plan_run(0);
        bytes = training_memory(data.shard.info, data.loads[comm.rank()], first->race.candidates,
                                divide_up(request.runs, groups.count()));
        warnings = training_warnings(*experiment, *first, init ? init->model() : nullptr);
        identity = identity_of(request, data, *experiment, *first, init.get());
    });
    require_memory(world, bytes);
    warn(world, warnings);

    LaneMerger merger;
    bool was_written = false;
    groups.side_by_side([&] {
        for (Index lane = groups.index(); lane < lanes; lane += groups.count()) {
            if (!experiment)
                experiment = make_experiment(comm, request, data, init.get(), {lane, lanes});
            was_written |= run_lane(groups, request, *experiment, identity);
            merger.add(std::exchange(experiment, nullptr));
        }
    });
    was_written = world.any(was_written);
    const std::unique_ptr<const Experiment> best = merger.finish(groups);
    const PhaseSeconds phases = slowest_phases(world);

    groups.side_by_side([&] {
        if (!best) return;
        if (!request.output.path.empty() && !was_written)
            write_result(invocation, request, data, *best, identity, init.get(), phases);
        warn(comm, quality_warnings(*best));
        print_summary(groups, *best, data, request.output, init.get());
    });
}

}  // namespace ucmf::cli
