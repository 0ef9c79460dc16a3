#include "ucmf/results/result_writer.hpp"

#include "ucmf/comm/ledger.hpp"
#include "ucmf/core/error.hpp"
#include "ucmf/core/memory.hpp"
#include "ucmf/exchange/node_order.hpp"
#include "ucmf/formats/native_file.hpp"

namespace ucmf {
namespace {

// Collective.
void write_history(h5::Writer& file, const std::vector<Check>& history) {
    const std::vector<double> cycles = mapped(history, &Check::cycle);
    file.write("/history/cycle", std::vector<Index>(cycles.begin(), cycles.end()));
    file.write("/history/seconds", mapped(history, &Check::seconds));
    file.write("/history/structure_loss", mapped(history, &Check::structure_loss));
    file.write("/history/classification_loss", mapped(history, &Check::classification_loss));
    file.write("/history/val_accuracy", mapped(history, &Check::val_accuracy));
    file.write("/history/neighbour_distance", mapped(history, &Check::neighbour_distance));
}

// Collective.
void write_partition(h5::Writer& file, const Shard& shard, std::span<const PartLoad> loads,
                     const Effort& effort) {
    const Communicator& comm = file.comm();
    write_by_node<std::int32_t>(file, shard, "/nodes/part", [&](Index) { return comm.rank(); });
    file.write("/partition/edge_cut", std::vector{edge_cut(loads)});
    file.write("/partition/steps", std::vector{static_cast<Index>(effort.steps)});
    file.write("/partition/nodes", mapped(loads, &PartLoad::nodes));
    file.write("/partition/edges", mapped(loads, &PartLoad::edges));
    file.write("/partition/work", part_work(loads));
    file.write("/partition/remote_nodes", mapped(loads, &PartLoad::remote_nodes));
    file.write("/partition/exchange_bytes", comm.all_gather<Index>(effort.exchange_bytes));
    file.write("/partition/allreduce_bytes", comm.all_gather<Index>(effort.allreduce_bytes));
    file.write("/partition/compute_seconds", comm.all_gather(effort.compute_seconds));
    file.write("/partition/communication_seconds", comm.all_gather(effort.communication_seconds));
    file.write("/partition/peak_memory_bytes", comm.all_gather(peak_memory_bytes()));
}

// Collective.
void write_kinds(h5::Writer& file, const Shard& shard) {
    if (shard.info.kind_names.empty()) return;
    file.write("/kinds", shard.info.kind_names);
    write_by_node<std::int32_t>(file, shard, "/nodes/kind",
                                [&](Index row) { return shard.kinds[row]; });
}

}  // namespace

std::vector<bool> blank_rows(const Task& task, const std::vector<bool>& inherited) {
    const Shard& shard = task.shard;
    const bool uses_features = task.settings.uses_features(shard.info.features);
    std::vector<bool> blank(shard.rows());
    for (Index row = 0; row < shard.rows(); ++row)
        blank[row] = shard.usable_edges().length(row) == 0 &&
                     (!uses_features || shard.features.length(row) == 0) &&
                     (inherited.empty() || !inherited[row]);
    return blank;
}

void write_nodes(h5::Writer& file, const Provenance& provenance, const Task& task, Learner& learner,
                 const Predictions& predictions) {
    const Shard& shard = task.shard;
    file.set_attributes("/", {{"command_line", provenance.command_line},
                              {"ranks", Index{task.comm.size()}},
                              {"graph_fingerprint", provenance.graph_fingerprint},
                              {"nodes", shard.info.nodes},
                              {"edges", shard.info.edges},
                              {"features", shard.info.features}});
    Settings used = task.settings;
    used.smoothing = {predictions.smoothing};
    NamedValues config = to_values(used);
    config.insert(provenance.config.begin(), provenance.config.end());
    file.set_attributes("/config", config);

    write_node_names(file, shard.block_names);
    file.write("/classes", shard.info.listed_classes());
    write_kinds(file, shard);
    write_by_node<std::uint8_t>(file, shard, "/nodes/blank", [&](Index row) {
        return static_cast<std::uint8_t>(provenance.blank[row]);
    });
    Embeddings embeddings(task, learner);
    bool is_finite = all_finite(predictions.outputs.view().storage());
    write_by_node<float>(file, shard, "/embeddings", used.dim,
                         [&](Range rows, std::span<float> out) {
                             pack(embeddings.of(rows), out);
                             is_finite &= all_finite(out);
                         });
    if (task.comm.any(!is_finite))
        throw RunError(
            "some vectors or predictions are not finite, so nothing is written; look for extreme "
            "features, "
            "or lower --learning-rate");
    if (task.has_labels()) objective_of(task).write_predictions(file, shard, predictions);
}

void write_training(h5::Writer& file, const Experiment& experiment,
                    std::span<const PartLoad> loads) {
    const Shard& shard = experiment.shard();
    const ExperimentState& state = experiment.state();
    const Attempt& best = *state.best;
    const Assessment& assessment = best.evaluation->assessment;
    objective_of(shard.info.target).write_targets(file, shard);
    write_by_node<std::uint8_t>(file, shard, "/nodes/split", [&](Index row) {
        return static_cast<std::uint8_t>(best.split().roles[row]);
    });
    if (experiment.protocol().extras.communities > 0) {
        write_by_node<std::int32_t>(file, shard, "/communities",
                                    [&](Index row) { return best.evaluation->communities[row]; });
        file.write("/community_sizes", best.evaluation->community_sizes);
    }
    for (const auto& [kind, values] : metric_columns(state.runs))
        file.write("/metrics/" + std::string(kind.name), values);
    file.set_attributes("/metrics", {{"stored_run", best.run()}});
    if (assessment.positive_class)
        file.set_attributes("/metrics", {{"positive_class", *assessment.positive_class}});
    if (!assessment.confusion.empty())
        file.write("/confusion", assessment.confusion, shard.info.classes());
    if (const HeldOut* held_out = experiment.protocol().extras.held_out) {
        file.write_joined<NodeId>("/held_out/edges", held_out->edges, 2);
        file.write_joined<NodeId>("/held_out/non_edges", held_out->non_edges, 2);
    }
    write_history(file, best.fit.history);
    write_partition(file, shard, loads, state.effort);
}

PhaseSeconds slowest_phases(const Communicator& comm, double resumed_seconds) {
    const auto of = [](auto... phases) { return (ledger().of(phases).seconds + ...); };
    const PhaseSeconds own{
        of(Phase::reading), of(Phase::partitioning), of(Phase::context),
        of(Phase::training, Phase::guessing, Phase::refinement) + resumed_seconds,
        of(Phase::evaluation, Phase::smoothing, Phase::clustering)};
    return std::ranges::max(comm.all_gather(own), {}, [](const PhaseSeconds& seconds) {
        return std::reduce(seconds.begin(), seconds.end());
    });
}

void write_phases(h5::Writer& file, PhaseSeconds seconds) {
    seconds.back() = ledger().of(Phase::writing).seconds;
    NamedValues named;
    for (std::size_t at = 0; at < seconds.size(); ++at) named[reported_phases[at]] = seconds[at];
    file.set_attributes("/phases", named);
}

// The groups "phases" and "candidates" hold bytes alone, so that each adds up as it is.
void write_ledger(h5::Writer& file) {
    const Statement statement = ledger().statement();
    std::vector<Cost> own;
    for (const auto& account : statement) own.push_back(account.second);
    const std::vector<Cost> all = file.comm().join<Cost>(own);
    std::vector<Index> sent_bytes(file.comm().size());
    Index at = 0;
    for (const auto& account : statement) {
        const std::string& name = account.first;
        const auto costs =
            tabulate(file.comm().size(), [&](Index rank) { return all[rank * own.size() + at]; });
        const auto whole = [&](auto field) {
            return mapped(costs, [&](const Cost& cost) {
                return static_cast<Index>(std::invoke(field, cost));
            });
        };
        ++at;
        if (std::ranges::max(mapped(costs, &Cost::seconds)) == 0) continue;
        file.write("/partition/" + name, whole(&Cost::sent_bytes));
        file.write("/costs/" + name + "/seconds", mapped(costs, &Cost::seconds));
        file.write("/costs/" + name + "/waiting_seconds", mapped(costs, &Cost::waiting_seconds));
        file.write("/costs/" + name + "/rounds", whole(&Cost::rounds));
        file.write("/costs/" + name + "/peak_memory_bytes", whole(&Cost::peak_memory_bytes));
        if (name.starts_with("phases/"))
            std::ranges::transform(sent_bytes, whole(&Cost::sent_bytes), sent_bytes.begin(),
                                   std::plus());
    }
    file.write("/partition/sent_bytes", sent_bytes);
}

std::vector<MetricColumn> metric_columns(std::span<const RunRecord> runs) {
    std::vector<MetricColumn> columns;
    for (std::size_t place = 0; place < metric_kinds.size(); ++place) {
        MetricColumn& column = columns.emplace_back(MetricColumn{metric_kinds[place]});
        for (const RunRecord& run : runs) column.values.push_back(run.metrics.values[place]);
        if (std::ranges::all_of(column.values, [](double value) { return std::isnan(value); }))
            columns.pop_back();
    }
    return columns;
}

}  // namespace ucmf
