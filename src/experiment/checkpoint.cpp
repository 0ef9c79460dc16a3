// A checkpoint holds the attempt in training (/current), the best finished one (/best) and the
// finished runs' figures. Samplers have no state, since every draw follows from the cycle count.
#include "ucmf/experiment/checkpoint.hpp"

#include <bit>
#include <filesystem>

#include "ucmf/comm/ledger.hpp"
#include "ucmf/core/checksum.hpp"
#include "ucmf/core/error.hpp"
#include "ucmf/core/stop_signal.hpp"
#include "ucmf/exchange/node_order.hpp"
#include "ucmf/experiment/tensor_io.hpp"

namespace ucmf {
namespace {

constexpr h5::FileKind checkpoint_file{h5::checkpoint_format, 3, "checkpoint"};

// A record of doubles as a row of a dataset.
template <class Record>
using Row = std::array<double, sizeof(Record) / sizeof(double)>;

static_assert(sizeof(Check) == 7 * sizeof(double) && sizeof(Effort) == 5 * sizeof(double),
              "a new field needs a new format version");

template <class Record>
void write_records(h5::Writer& file, const std::string& dataset,
                   const std::vector<Record>& records) {
    std::vector<double> values;
    for (const Record& record : records)
        for (const double value : std::bit_cast<Row<Record>>(record)) values.push_back(value);
    file.write(dataset, values, std::tuple_size_v<Row<Record>>);
}

// Before version 3, datasets had no checksums for the reader to check, and these stood in for them.
bool has_own_checksums(const h5::Reader& file) {
    return file.attribute<Index>("/", "format_version") < 3;
}

void verify(const h5::Reader& file, const std::string& object, std::uint64_t sum) {
    if (file.attribute<std::int64_t>("/checksums", object) != std::bit_cast<std::int64_t>(sum))
        file.fail(object, "its values do not match their checksum");
}

std::vector<double> read_checked(const h5::Reader& file, const std::string& dataset,
                                 Index columns) {
    file.expect_shape(dataset, {file.rows(dataset), columns});
    std::vector<double> values = file.read<double>(dataset);
    if (has_own_checksums(file)) verify(file, dataset, checksum_of(0, values));
    return values;
}

// The fields that an earlier version lacks come last, and keep their first values.
template <class Record>
std::vector<Record> read_records(const h5::Reader& file, const std::string& dataset) {
    auto row = std::bit_cast<Row<Record>>(Record{});
    const Index fields = std::clamp<Index>(file.shape(dataset).back(), 1, std::ssize(row));
    const std::vector<double> values = read_checked(file, dataset, fields);
    std::vector<Record> records;
    for (Index first = 0; first < std::ssize(values); first += fields) {
        std::copy_n(&values[first], fields, row.begin());
        records.push_back(std::bit_cast<Record>(row));
    }
    return records;
}

// The fields of a RunRecord, in its order.
std::vector<std::string> run_columns() {
    std::vector<std::string> names{"score", "loss", "best_check"};
    for (const MetricKind& kind : metric_kinds) names.emplace_back(kind.name);
    return names;
}

// By name, so that a new metric needs no new format. Before version 3 the columns were fixed.
std::vector<RunRecord> read_runs(const h5::Reader& file) {
    std::vector<std::string> stored{
        "score",         "loss",           "val_accuracy",           "test_accuracy",
        "test_macro_f1", "test_micro_f1",  "train_seconds",          "conductance",
        "modularity",    "test_auc",       "test_average_precision", "best_check",
        "link_auc",      "link_hits_at_50"};
    if (file.has("/run_columns")) stored = file.read_texts("/run_columns");
    stored.resize(std::min<Index>(std::ssize(stored), file.shape("/runs").back()));
    const std::vector<double> values = read_checked(file, "/runs", std::ssize(stored));
    const std::vector<std::string> names = run_columns();
    std::vector<RunRecord> runs;
    for (std::size_t first = 0; first < values.size(); first += stored.size()) {
        auto row = std::bit_cast<Row<RunRecord>>(RunRecord{});
        for (std::size_t at = 0; at < stored.size(); ++at)
            if (const auto name = std::ranges::find(names, stored[at]); name != names.end())
                row[name - names.begin()] = values[first + at];
        runs.push_back(std::bit_cast<RunRecord>(row));
    }
    return runs;
}

// Collective. A row for each rank and account, by rank. All ranks have the same accounts.
void write_statement(h5::Writer& file) {
    std::vector<std::string> names;
    std::vector<Cost> costs;
    for (const auto& [name, cost] : ledger().statement()) {
        names.push_back(name);
        costs.push_back(cost);
    }
    file.write("/cost_accounts", names);
    write_records(file, "/costs", file.comm().gather<Cost>(costs));
}

Statement read_statement(const h5::Reader& file, const Communicator& comm) {
    const std::vector<std::string> names = file.read_texts("/cost_accounts");
    const std::vector<Cost> costs = read_records<Cost>(file, "/costs");
    if (costs.size() != names.size() * comm.size())
        file.fail("/costs", "it should have a row for each rank and account");
    Statement statement;
    for (std::size_t at = 0; at < names.size(); ++at)
        statement[names[at]] = costs[comm.rank() * names.size() + at];
    return statement;
}

Tensors stored_tensors(Attempt& attempt, bool in_training) {
    Tensors tensors = attempt.learner->parameters();
    const auto add_copies = [&](const std::string& prefix, std::vector<Matrix>& copies) {
        for (std::size_t at = 0; at < copies.size(); ++at)
            tensors.push_back({prefix + tensors[at].name, &copies[at], tensors[at].rows_a_node});
    };
    add_copies("best_", attempt.fit.best_parameters);
    add_copies("average_", attempt.fit.average_parameters);
    if (in_training)
        for (const Tensor& tensor : attempt.learner->training_state()) tensors.push_back(tensor);
    return tensors;
}

// Collective.
void write_attempt(h5::Writer& file, const Shard& shard, const std::string& group,
                   Attempt& attempt) {
    const FitState& fit = attempt.fit;
    double seconds = fit.seconds;
    file.comm().broadcast_value(seconds);
    file.set_attributes(group, {{"run", attempt.run()},
                                {"candidate", attempt.candidate},
                                {"cycles", fit.cycles},
                                {"idle_checks", fit.idle_checks},
                                {"seconds", seconds},
                                {"best_score", fit.best.score},
                                {"best_loss", fit.best.loss},
                                {"has_best", Index{!fit.best_parameters.empty()}},
                                {"has_average", Index{!fit.average_parameters.empty()}}});
    write_records(file, group + "/history", fit.history);
    write_tensors(file, shard, group, stored_tensors(attempt, group == "/current"));
}

// Collective.
std::unique_ptr<Attempt> read_attempt(const h5::Reader& file, Experiment& experiment,
                                      const std::string& group) {
    const auto count = [&](const char* name) { return file.attribute<Index>(group, name); };
    const auto real = [&](const char* name) { return file.attribute<double>(group, name); };
    std::unique_ptr<Attempt> attempt = experiment.start_attempt(count("run"), count("candidate"));
    attempt->fit = {count("cycles"),
                    count("idle_checks"),
                    real("seconds"),
                    {real("best_score"), real("best_loss")},
                    read_records<Check>(file, group + "/history")};
    for (const Tensor& tensor : attempt->learner->parameters()) {
        const ConstView shape = *tensor.values;
        if (count("has_best") != 0)
            attempt->fit.best_parameters.emplace_back(shape.rows, shape.columns);
        if (count("has_average") != 0)
            attempt->fit.average_parameters.emplace_back(shape.rows, shape.columns);
    }
    const Tensors tensors = stored_tensors(*attempt, group == "/current");
    read_tensors(experiment.comm(), file, experiment.shard(), group, tensors);
    if (has_own_checksums(file))
        verify(file, group, checksum_tensors(experiment.comm(), experiment.shard(), tensors));
    return attempt;
}

void refuse_differences(const h5::Reader& file, const NamedValues& identity,
                        const GivenSettings& given) {
    NamedValues stored = file.attributes("/identity");
    // A setting that the file lacks is newer than it, and so had its first value.
    for (const auto& [name, value] : to_values({}))
        if (given.contains(name)) stored.try_emplace(name, value);
    for (const char* name : {"hold-out-edges", "positive-class"}) stored.try_emplace(name, "unset");
    const auto differs = [&](const std::string& name) {
        return stored.contains(name) && identity.contains(name) &&
               stored.at(name) != identity.at(name);
    };
    const char* advice = "run the same command, or choose another --checkpoint";
    if (differs("graph") || differs("relations"))
        throw InputError("{} is a checkpoint of another graph; {}", file.path(), advice);
    if (differs("dropped-cut"))
        throw InputError(
            "{} was saved with other cut edges dropped; keep --cut-edges, the partition and the "
            "rank count",
            file.path());
    std::string changes;
    for (const auto& [name, value] : stored)
        if (differs(name))
            changes += fmt::format("{}--{} {} (now {})", changes.empty() ? "" : ", ", name,
                                   to_text(value), to_text(identity.at(name)));
    if (!changes.empty())
        throw InputError("{} was saved with other settings: {}; {}", file.path(), changes, advice);
}

std::string path_of_lane(const std::string& path, Lane lane) {
    return lane.index == 0 ? path : fmt::format("{}.{}-of-{}", path, lane.index + 1, lane.count);
}

// Files from before there were lanes have just one.
Index lanes_in(const h5::Reader& file) {
    if (!file.attributes("/").contains("lanes")) return 1;
    const auto lanes = file.attribute<Index>("/", "lanes");
    if (lanes < 1) file.fail("/", "its count of lanes must be positive");
    return lanes;
}

const Recipe& recipe_in(const h5::Reader& file) {
    const bool says = file.attribute<Index>("/", "format_version") > 1;
    const Recipe* recipe =
        recipe_of_edition(says ? file.attribute<Index>("/", "recipe_edition") : 1);
    if (recipe == nullptr)
        throw InputError("{} was saved under a newer recipe than this program knows; upgrade it",
                         file.path());
    return *recipe;
}

}  // namespace

SavedJob read_saved_job(const Communicator& comm, const std::string& path,
                        const std::string& partition) {
    SavedJob job;
    Index edition = job.recipe->edition;
    comm.on_root([&] {
        if (!std::filesystem::exists(path)) return;
        const h5::Reader file(path, checkpoint_file);
        job.lanes = lanes_in(file);
        edition = recipe_in(file).edition;
        const auto graph = file.attribute<std::string>("/identity", "graph");
        job.graph = graph.substr(0, graph.find('-'));
        if (file.attribute<Index>("/", "format_version") == 1 || job.lanes > 1 ||
            file.attribute<Index>("/", "ranks") != comm.size() ||
            file.attribute<std::string>("/", "partition") != partition)
            return;
        job.owners = file.read<std::int32_t>("/owners");
        if (std::ranges::any_of(job.owners,
                                [&](int owner) { return owner < 0 || owner >= comm.size(); }))
            file.fail("/owners", "it names a rank that there was not");
    });
    comm.broadcast_value(edition);
    job.recipe = recipe_of_edition(edition);
    comm.broadcast_value(job.lanes);
    comm.broadcast(job.owners);
    comm.broadcast(job.graph);
    return job;
}

Checkpoint::Checkpoint(Experiment& experiment, const std::string& path, double interval_seconds,
                       NamedValues identity, std::string partition)
    : experiment_(experiment),
      path_(path_of_lane(path, experiment.protocol().lane)),
      interval_seconds_(interval_seconds),
      identity_(std::move(identity)),
      partition_(std::move(partition)) {
    catch_interruptions();
}

bool Checkpoint::resume() {
    const Communicator& comm = experiment_.comm();
    if (!comm.any(comm.is_root() && std::filesystem::exists(path_))) return false;
    std::optional<h5::Reader> file;
    comm.together([&] {
        refuse_differences(file.emplace(path_, checkpoint_file), identity_,
                           experiment_.protocol().given);
        identity_ = file->attributes("/identity");
        const Protocol& protocol = experiment_.protocol();
        if (&recipe_in(*file) != protocol.recipe ||
            (file->attributes("/").contains("lane") &&
             file->attribute<Index>("/", "lane") != protocol.lane.index))
            throw InputError(
                "{} is part of another job's checkpoint; name the first file of that one, or "
                "remove it",
                path_);
    });

    ExperimentState& state = experiment_.state();
    state.runs = read_runs(*file);
    if (!state.runs.empty()) state.best = read_attempt(*file, experiment_, "/best");
    if (file->attribute<Index>("/", "finished") == 0)
        state.current = read_attempt(*file, experiment_, "/current");
    for (const RunRecord& run : state.runs) state.resumed_seconds += run.metrics["train_seconds"];
    if (state.current) state.resumed_seconds += state.current->fit.seconds;
    // On another rank count, each rank's figures would mean nothing, so they start again.
    const auto efforts = read_records<Effort>(*file, "/effort");
    if (std::ssize(efforts) != comm.size()) return true;
    state.effort = efforts[comm.rank()];
    if (file->has("/costs")) ledger().carry_over(read_statement(*file, comm));
    return true;
}

void Checkpoint::save() {
    const During saving(Phase::other);
    const ExperimentState& state = experiment_.state();
    h5::Writer file(experiment_.comm(), path_, checkpoint_file);
    file.set_attributes("/", {{"finished", Index{state.current == nullptr}},
                              {"recipe_edition", experiment_.protocol().recipe->edition},
                              {"lane", experiment_.protocol().lane.index},
                              {"lanes", experiment_.protocol().lane.count},
                              {"ranks", Index{file.comm().size()}},
                              {"partition", partition_}});
    write_by_node<std::int32_t>(file, experiment_.shard(), "/owners",
                                [&](Index) { return file.comm().rank(); });
    file.set_attributes("/identity", identity_);
    write_records(file, "/runs", state.runs);
    file.write("/run_columns", run_columns());
    write_records(file, "/effort", file.comm().all_gather(state.effort));
    write_statement(file);
    if (state.best) write_attempt(file, experiment_.shard(), "/best", *state.best);
    if (state.current) write_attempt(file, experiment_.shard(), "/current", *state.current);
    file.commit();
    since_saved_.restart();
    has_saved_ = true;
}

void Checkpoint::save_if_due(bool is_last_cycle) {
    constexpr double seconds_worth_saving = 2;
    const double unsaved = since_saved_.seconds();
    const bool is_due = unsaved >= interval_seconds_ ||
                        (is_last_cycle && (!has_saved_ || unsaved >= seconds_worth_saving));
    enum Wish : std::int32_t { go_on, save_and_go_on, save_and_stop };
    const Wish mine = stop_requested() ? save_and_stop : is_due ? save_and_go_on : go_on;
    const std::int32_t agreed = experiment_.comm().reduce<std::int32_t>(mine, Reduce::max);
    if (agreed != go_on) save();
    if (agreed != save_and_stop) return;
    throw Error(ExitCode::checkpointed,
                fmt::format("stopped at cycle {} and saved {}; run the same command to go on",
                            experiment_.state().current->fit.cycles, path_));
}

}  // namespace ucmf
