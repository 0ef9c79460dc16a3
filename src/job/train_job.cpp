#include "ucmf/job/train_job.hpp"

#include "ucmf/comm/ledger.hpp"
#include "ucmf/comm/placement.hpp"
#include "ucmf/comm/progress.hpp"
#include "ucmf/comm/team.hpp"
#include "ucmf/core/error.hpp"
#include "ucmf/core/text.hpp"
#include "ucmf/experiment/checkpoint.hpp"
#include "ucmf/experiment/lanes.hpp"
#include "ucmf/job/earlier_reading.hpp"
#include "ucmf/job/forecast.hpp"
#include "ucmf/job/preparation.hpp"
#include "ucmf/job/stopper.hpp"
#include "ucmf/text/words.hpp"

namespace ucmf {
namespace {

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

// What is allowed but probably not meant, judged by the first run.
std::vector<std::string> training_warnings(const Experiment& experiment, const RunPlan& first,
                                           const WarmStart* init) {
    const Protocol& protocol = experiment.protocol();
    const GraphInfo& graph = experiment.shard().info;
    std::vector<std::string> warnings;
    for (const std::string& name : unused_settings(protocol.given))
        warnings.push_back(
            fmt::format("--model {} makes no use of --{}", model_of(protocol.given).name, name));
    if (graph.classes() == 0) {
        if (init != nullptr && init->earlier().graph.classes() > 0)
            warnings.emplace_back(
                "without --labels, the result keeps neither the classifier nor the split of "
                "--init");
        return warnings;
    }

    if (first.split.withheld_count > 0)
        warnings.push_back(
            fmt::format("{} left out of the scores, since the model of --init, or one before it, "
                        "was trained on them",
                        number_of(first.split.withheld_count, "validation or test node")));
    const std::vector<Index>& counts = first.split.training_by_class;
    if (const auto lacking = std::ranges::find(counts, 0); lacking != counts.end())
        warnings.push_back(
            fmt::format("no training node for {} of the {} classes, such as {}; --train-per-class "
                        "draws some of each",
                        std::ranges::count(counts, 0), counts.size(),
                        text::in_quotes(graph.class_names[lacking - counts.begin()])));
    if (protocol.split_rule && protocol.split_rule->train_per_class > 0 &&
        first.split.validation_count + first.split.test_count == first.split.borrowed_count)
        warnings.emplace_back("--train-per-class leaves no nodes for validation or testing");
    return warnings;
}

std::string describe_check(const Experiment& experiment, const Check& check) {
    const Attempt& attempt = *experiment.state().current;
    std::string line = fmt::format("run {}/{}", attempt.run() + 1, experiment.protocol().runs);
    if (attempt.candidates() > 1)
        line += fmt::format(" try {}/{}", attempt.candidate + 1, attempt.candidates());
    line += fmt::format("  cycle {}", check.cycle);
    if (const Index total = attempt.learner->pretraining_cycles(); attempt.fit.cycles <= total)
        line += fmt::format("/{}", total);
    if (!std::isnan(check.structure_loss))
        line += fmt::format("  edges {:.3f}", check.structure_loss);
    if (!std::isnan(check.classification_loss))
        line += fmt::format("  labels {:.3f}", check.classification_loss);
    if (!std::isnan(check.val_score))
        line += experiment.shard().info.has_numbers()
                    ? fmt::format("  val R² {:.3f}", check.val_score)
                    : fmt::format("  val {:.1f}%", 100 * check.val_score);
    return line;
}

void warn(const Communicator& comm, const std::vector<std::string>& warnings) {
    for (const std::string& warning : warnings)
        if (comm.is_root()) fmt::print(stderr, "Warning: {}\n", warning);
}

// The functions are collective over the group, except where they say otherwise.
class TrainJob {
public:
    /// Collective over all ranks.
    TrainJob(const Communicator& world, TrainRequest request, SavedJob saved)
        : request_(std::move(request)),
          lanes_(saved.lanes > 0 ? saved.lanes : std::min(request_.run_groups, request_.runs)),
          groups_(world, count_groups(world, request_, lanes_)) {
        request_.recipe = saved.recipe;
        if (!saved.recipe->knows_numbers) request_.input.target_type = "class";
        if (!request_.checkpoint.empty()) stopper_.emplace(groups_.own());
        if (!request_.init.empty())
            groups_.side_by_side(
                [&] { init_ = std::make_unique<WarmStart>(groups_.own(), request_); });
        const bool is_released = saved.recipe != &current_recipe();
        try {
            data_ = prepare_data(groups_, request_, init_.get(), std::move(saved.owners));
        } catch (const Error& error) {
            if (is_released && error.code() == ExitCode::bad_input)
                offer_earlier_reading(saved.graph);
            throw;
        }
        if (!is_released || data_.fingerprint == saved.graph) return;
        offer_earlier_reading(saved.graph);
        throw InputError(
            "{} is a checkpoint of another graph; run the same command, or choose another "
            "--checkpoint. If the files are the same, "
            "their reading has been corrected: convert them with the earlier release, and give "
            "that graph as --input",
            request_.checkpoint);
    }

    /// Collective over all ranks.
    std::optional<TrainingOutcome> run() {
        const Building building(
            "the model", "use more machines, a smaller --dim or --batch-size, or --context none");
        const Communicator& world = groups_.world();
        std::unique_ptr<Experiment> experiment;
        std::shared_ptr<const RunPlan> first;
        groups_.side_by_side([&] {
            experiment = experiment_for(groups_.index());
            first = experiment->plan_run(groups_.index());
        });
        identity_ = identity_of(groups_, request_, data_, first->race, init_.get());
        require_room(groups_, request_, *experiment, *first, data_.loads);
        warn(world, training_warnings(*experiment, *std::exchange(first, nullptr), init_.get()));

        progress_.emplace(world);
        LaneMerger merger;
        groups_.side_by_side([&] {
            for (Index lane = groups_.index(); lane < lanes_; lane += groups_.count()) {
                if (!experiment) experiment = experiment_for(lane);
                run_lane(*experiment);
                merger.add(std::exchange(experiment, nullptr));
            }
        });
        const bool writes = !request_.output.empty() && !world.any(was_written_);
        const std::unique_ptr<const Experiment> best = merger.finish(groups_);
        const Placement placement = placement_of(world);
        const PhaseSeconds phases = slowest_phases(world, resumed_seconds_);

        std::optional<TrainingOutcome> outcome;
        groups_.side_by_side([&] {
            if (best && writes) write_result(*best, phases, placement);
            progress_.reset();
            if (best) outcome = conclude(*best);
        });
        return groups_.own().is_root() ? outcome : std::nullopt;
    }

private:
    // Collective over all ranks. Throws if further flags would give the checkpoint's graph.
    void offer_earlier_reading(const std::string& fingerprint) const {
        groups_.world().on_root([&] {
            const std::string flags = flags_for_graph(request_.input, fingerprint).value_or("");
            if (flags.empty()) return;
            throw InputError(
                "{} was saved by an earlier release, whose reading of {} has been corrected; to "
                "resume with the old reading, add {}",
                request_.checkpoint, request_.input.input, flags);
        });
    }

    std::unique_ptr<Experiment> experiment_for(Index lane) {
        Protocol protocol = request_.protocol(data_.shard.info);
        protocol.lane = {lane, lanes_};
        if (data_.held_out) protocol.extras.held_out = &*data_.held_out;
        if (init_) init_->complete(protocol, data_.shard);
        const auto make = [this](const Task& task) {
            std::unique_ptr<Learner> learner = make_learner(task);
            if (init_) init_->load_into(task, *learner);
            return learner;
        };
        return std::make_unique<Experiment>(groups_.own(), data_.shard, std::move(protocol), make);
    }

    void run_lane(Experiment& experiment) {
        const Communicator& comm = groups_.own();
        std::optional<Checkpoint> checkpoint;
        if (!request_.checkpoint.empty())
            checkpoint.emplace(experiment, request_.checkpoint, request_.checkpoint_interval,
                               identity_, request_.partition);
        const bool resumes = checkpoint && checkpoint->resume();
        const bool was_finished = resumes && !experiment.state().current;
        if (resumes) {
            identity_ = checkpoint->identity();
            resumed_seconds_ += experiment.state().resumed_seconds;
            const bool is_written =
                was_finished && holds_result_of(comm, request_.output, identity_);
            was_written_ |= is_written;
            if (!is_written && !request_.output.empty())
                comm.on_root([&] { check_output(request_.output, request_.overwrite); });
            progress_->say(fmt::format(
                "{} {}", was_finished ? "Training is already finished in" : "Going on from",
                printable(request_.checkpoint)));
        }
        if (!was_finished)
            progress_->say(fmt::format("Training {} on {}", to_text(identity_.at("model")),
                                       describe_size(data_.shard.info)));
        experiment.run([&](const std::optional<Check>& check, bool is_last) {
            if (check) progress_->show([&] { return describe_check(experiment, *check); });
            if (checkpoint) checkpoint->save_if_due(is_last);
            if (!check || !groups_.another_has_failed()) return;
            if (checkpoint) checkpoint->save();
            Groups::give_up();
        });
        if (checkpoint && !was_finished) checkpoint->save();
    }

    Predictor predictor_of(const Experiment& experiment) const {
        Predictor model = experiment.predictor(data_.scaling);
        model.caps_weights = data_.caps_weights;
        return model;
    }

    void write_result(const Experiment& experiment, const PhaseSeconds& phases,
                      const Placement& placement) const {
        const During writing(Phase::writing);
        const Attempt& best = *experiment.state().best;
        const Task task = experiment.task_of(best);
        Provenance provenance{request_.command_line, data_.fingerprint,
                              request_.config(data_.scaling.kind),
                              blank_rows(task, init_ ? init_->inherited() : std::vector<bool>())};
        provenance.config.merge(input_config(request_.input));
        provenance.config["partition"] = data_.partition.method;
        if (request_.run_groups > 1) provenance.config["run-groups"] = request_.run_groups;
        if (init_) provenance.config["init"] = request_.init;

        h5::Writer file(task.comm, request_.output, result_file);
        write_job_fingerprint(file, identity_);
        write_nodes(file, provenance, task, *best.learner, best.evaluation->predictions);
        write_predictor(file, data_.shard, predictor_of(experiment), best.learner->parameters());
        if (init_) write_trained_before(file, init_->trained_names());
        write_training(file, experiment, data_.loads);
        file.set_attributes("/partition", {{"hosts", placement.hosts},
                                           {"cores", placement.cores},
                                           {"shared_cores", Index{placement.shares_cores}},
                                           {"team_size", Index{task.comm.team().size()}}});
        write_ledger(file);
        write_phases(file, phases);
        file.commit();
    }

    TrainingOutcome conclude(const Experiment& experiment) const {
        const ExperimentState& state = experiment.state();
        const Attempt& best = *state.best;
        const Task task = experiment.task_of(best);
        if (task.has_labels())
            warn(task.comm, objective_of(task).doubts(task, best.evaluation->predictions));
        if (const std::string poor = describe_trivial_scores(best.evaluation->assessment);
            !poor.empty())
            warn(task.comm, {poor});
        TrainingOutcome outcome{
            .model = predictor_of(experiment),
            .split = best.split(),
            .candidates = best.candidates(),
            .best_run = best.run(),
            .runs = state.runs,
            .positive_class = best.evaluation->assessment.positive_class,
            .partition = data_.partition,
            .edge_cut = edge_cut(data_.loads),
            .groups = groups_.count(),
            .efforts = task.comm.all_gather(state.effort),
            .peak_memory_bytes = task.comm.reduce(peak_memory_bytes(), Reduce::max)};
        for (const auto& [name, cost] : ledger().statement())
            if (name.starts_with("phases/"))
                outcome.sent_bytes += static_cast<Index>(cost.sent_bytes());
        outcome.sent_bytes = task.comm.sum(outcome.sent_bytes);
        if (init_)
            outcome.node_counts = {{"matched_nodes", init_->match().matched()},
                                   {"new_nodes", init_->match().added()},
                                   {"carried_nodes", init_->carried()}};
        return outcome;
    }

    TrainRequest request_;
    Index lanes_;
    Groups groups_;
    std::optional<Stopper> stopper_;
    std::unique_ptr<WarmStart> init_;
    TrainingData data_;
    NamedValues identity_;
    std::optional<Progress> progress_;
    double resumed_seconds_ = 0;
    bool was_written_ = false;  // A checkpoint showed that the output already holds this result.
};

}  // namespace

std::optional<TrainingOutcome> run_training(const Communicator& world, TrainRequest request) {
    SavedJob saved;
    if (!request.checkpoint.empty())
        saved = read_saved_job(world, request.checkpoint, request.partition);
    return TrainJob(world, std::move(request), std::move(saved)).run();
}

}  // namespace ucmf
