#include <fmt/format.h>

#include <filesystem>

#include "ucmf/baselines/models.hpp"
#include "ucmf/cli/commands.hpp"
#include "ucmf/cli/progress.hpp"
#include "ucmf/cli/training_options.hpp"
#include "ucmf/cli/training_summary.hpp"
#include "ucmf/core/checksum.hpp"
#include "ucmf/core/error.hpp"
#include "ucmf/core/text.hpp"
#include "ucmf/partition/partition.hpp"
#include "ucmf/results/result_format.hpp"
#include "ucmf/results/result_writer.hpp"
#include "ucmf/results/stored_model.hpp"
#include "ucmf/train/checkpoint.hpp"
#include "ucmf/train/cost_estimate.hpp"
#include "ucmf/train/recipe.hpp"

namespace ucmf::cli {
namespace {

struct Request : TrainingOptions {
    Output output;
    std::string partition = "metis";
    std::string init;
    std::string checkpoint;
    double checkpoint_interval = 600;
};

// The graph as training sees it.
struct Data {
    Shard shard;
    FeatureScaling scaling;
    std::string fingerprint;
    std::vector<PartLoad> loads;
};

// Collective.
bool parse(const Invocation& invocation, Request& request) {
    Options options("[train] --input GRAPH --output FILE [OPTIONS]",
                    "Partitions a graph among the ranks, trains, and writes embeddings, "
                    "predictions and metrics.",
                    "mpirun -np 2 ucmf_mpi --input demo --output demo.h5");
    request.output.add_to(options, "the result file to write");
    options.add("partition", "METHOD", "metis, random, or a file with one part a line",
                request.partition);
    options.add("checkpoint", "FILE",
                "save here now and then and on SIGUSR1; go on from it if it exists",
                request.checkpoint);
    options.add("checkpoint-interval", "SECONDS", "time between saves", request.checkpoint_interval,
                0, 1e9);
    options.add("init", "RESULT", "start from an earlier result's model", request.init);
    request.add_to(options);
    return options.parse(invocation);
}

// Collective. With a checkpoint, an existing output may be this very job's; that is settled later.
void check_destinations(const Communicator& comm, const Request& request) {
    std::vector<std::string> inputs = request.files();
    inputs.push_back(request.partition);
    Output output = request.output;
    if (!request.checkpoint.empty()) {
        comm.on_root([&] {
            namespace fs = std::filesystem;
            const auto full = [](const std::string& path) {
                return fs::weakly_canonical(fs::absolute(path));
            };
            check_output(request.checkpoint, true);
            if (!output.path.empty() && full(output.path) == full(request.checkpoint))
                throw InputError("--checkpoint and --output must be different files");
            output.overwrite |= fs::exists(request.checkpoint);
        });
        inputs.push_back(request.init);  // Resuming reads it again.
    }
    output.check(comm, inputs);
}

void adopt_shape(const StoredModel& model, Request& request) {
    for (const auto& [name, value] : model.shape_settings())
        if (request.given.try_emplace(name, value).first->second != value)
            throw InputError("--init {} has --{} {}, which cannot change", request.init, name,
                             value);
    if (request.no_features && !model.is_table())
        throw InputError("--init {} uses features, so --no-features cannot be given", request.init);
    if (request.scaling != Scaling::automatic && request.scaling != model.scaling().kind)
        throw InputError("--init {} has its own --feature-scaling, which cannot change",
                         request.init);
    request.no_features = model.is_table();
    inherit_reading(model.settings(), request.input);
}

// Collective.
Data prepare(const Communicator& comm, Request& request, StoredModel* init) {
    Graph block = load_graph_and_settle(comm, request.input);
    request.protocol(block.info);  // Refuses what it can before the slow steps.
    Data data{.fingerprint = fmt::format("{:016x}", fingerprint(comm, block))};
    if (request.ignores_features()) remove_features(block);
    if (init != nullptr) {
        init->fit_features(block.info);
        init->match_nodes(block, false);
        init->renumber_classes(block);
    }
    Ownership ownership =
        partition_graph(comm, block, request.partition, comm.size(), request.seed);
    Shard& shard = data.shard = distribute(comm, std::move(block), std::move(ownership));

    if (request.drop_cut_edges) shard.inner_edges = edges_within_parts(shard, shard.ownership);
    data.scaling = init != nullptr ? init->scaling() : fit_scaling(comm, shard, request.scaling);
    scale_features(comm, data.scaling, shard);
    data.loads = comm.all_gather(part_loads(shard, shard.ownership)[comm.rank()]);
    return data;
}

// Collective. All that decides the result, which a checkpoint and its job must share.
NamedValues identity_of(const Request& request, const Data& data, const Experiment& experiment,
                        const Attempt& first, const std::optional<StoredModel>& init) {
    NamedValues identity = to_values(first.settings);
    identity.merge(request.config(data.scaling.kind));
    for (const char* name : {"split-ratio", "train-per-class", "communities"})
        identity.emplace(name, "unset");
    identity["candidates"] = first.candidates;
    identity["init"] = init ? init->fingerprint() : "unset";
    const GraphInfo& graph = data.shard.info;
    identity["graph"] = fmt::format(
        "{}-{:016x}", data.fingerprint,
        checksum_of(graph.features,
                    fmt::format("{} {}", graph.multi_label, fmt::join(graph.class_names, "\n"))));
    const std::uint64_t parts = experiment.comm().sum(checksum_of(0, data.shard.nodes));
    identity["dropped-cut"] = request.drop_cut_edges ? fmt::format("{:016x}", parts) : "none";
    return identity;
}

std::string job_fingerprint(const NamedValues& identity) {
    std::uint64_t state = 0;
    for (const auto& [name, value] : identity)
        state = checksum_of(checksum_of(state, name), to_text(value));
    return fmt::format("{:016x}", state);
}

// Collective.
bool holds_result_of(const Communicator& comm, const std::string& path, const std::string& job) {
    bool holds = false;
    comm.on_root([&] {
        holds = h5::Reader::is_kind(path, result_file) &&
                h5::Reader(path, result_file).attributes("/")["job_fingerprint"] == Value(job);
    });
    return comm.any(holds);
}

// Collective.
void write_result(const Invocation& invocation, const Request& request, const Data& data,
                  const Experiment& experiment, const std::string& job) {
    Provenance provenance{invocation.command_line, data.fingerprint,
                          request.config(data.scaling.kind)};
    provenance.config.merge(input_config(request.input));
    provenance.config["partition"] = request.partition;
    if (!request.init.empty()) provenance.config["init"] = request.init;

    const Attempt& best = *experiment.state().best;
    h5::Writer file(invocation.comm, request.output.path, result_file);
    file.set_attributes("/", {{"job_fingerprint", job}});
    write_nodes(file, provenance, experiment.task_of(best), *best.learner,
                best.evaluation->predictions);
    write_model(file, data.shard, *best.learner, data.scaling);
    write_training(file, experiment, data.loads);
    file.commit();
}

// Collective. Returns whether a checkpoint showed that the result is already written.
bool run_experiment(const Request& request, Experiment& experiment, const NamedValues& identity) {
    const Communicator& comm = experiment.comm();
    const GraphInfo& graph = experiment.shard().info;
    Progress progress(comm);
    for (const std::string& name : unused_settings(request.given))
        progress.say(fmt::format("Warning: --model {} makes no use of --{}",
                                 to_text(identity.at("model")), name));
    std::optional<Checkpoint> checkpoint;
    bool was_finished = false;
    bool was_written = false;
    if (!request.checkpoint.empty()) {
        checkpoint.emplace(experiment, request.checkpoint, request.checkpoint_interval, identity);
        if (checkpoint->resume()) {
            was_finished = !experiment.state().current;
            was_written = was_finished &&
                          holds_result_of(comm, request.output.path, job_fingerprint(identity));
            if (!was_written) request.output.check(comm);
            progress.say(fmt::format(
                "{} {}", was_finished ? "Training is already finished in" : "Going on from",
                printable(request.checkpoint)));
        }
    }
    if (!was_finished)
        progress.say(fmt::format("Training {} on {} nodes, {} edges, {} features, {} classes",
                                 to_text(identity.at("model")), graph.nodes, graph.edges,
                                 graph.features, graph.classes()));
    experiment.run([&](const std::optional<Check>& check) {
        if (check) progress.show(experiment, *check);
        if (checkpoint) checkpoint->save_if_due();
    });
    if (checkpoint && !was_finished) checkpoint->save();
    return was_written;
}

}  // namespace

void train(const Invocation& invocation) {
    const Communicator& comm = invocation.comm;
    Request request;
    if (!parse(invocation, request)) return;
    if (!request.checkpoint.empty()) catch_stop_signal();  // Some MPI libraries take it over.
    check_destinations(comm, request);

    std::optional<StoredModel> init;
    if (!request.init.empty()) adopt_shape(init.emplace(comm, request.init), request);
    const Data data = prepare(comm, request, init ? &*init : nullptr);
    Protocol protocol = request.protocol(data.shard.info);
    // Testing on nodes that the earlier model trained on would flatter it.
    if (init && !protocol.split_rule) protocol.earlier_roles = init->earlier_roles(data.shard);
    Experiment experiment(comm, data.shard, std::move(protocol), [&](const Task& task) {
        std::unique_ptr<Learner> learner = make_learner(task);
        if (init) init->load_into(task.shard, *learner);
        return learner;
    });

    const std::unique_ptr<Attempt> first = experiment.plan_attempt(0, 0);
    require_memory(comm,
                   training_memory(data.shard.info, data.loads[comm.rank()], first->settings,
                                   request.runs * first->candidates > 1),
                   "use more machines or a smaller --dim");
    const NamedValues identity = identity_of(request, data, experiment, *first, init);
    const bool was_written = run_experiment(request, experiment, identity);
    if (!request.output.path.empty() && !was_written)
        write_result(invocation, request, data, experiment, job_fingerprint(identity));
    print_summary(experiment, data.loads, request.partition, request.output);
}

}  // namespace ucmf::cli
