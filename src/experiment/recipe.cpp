#include "ucmf/experiment/recipe.hpp"

#include <algorithm>
#include <numeric>

#include "ucmf/analysis/homophily.hpp"
#include "ucmf/core/error.hpp"
#include "ucmf/learners/models.hpp"
#include "ucmf/train/smoothing.hpp"

namespace ucmf {
namespace {

// Larger graphs bring so many labels that context does what a table would, far sooner.
constexpr Index most_nodes_for_propagation = 200'000;

void require_suitable_graph(const ModelKind& model, const GraphProfile& graph) {
    if (model.needs_labels && graph.classes == 0)
        throw InputError("--model {} learns from labels, and the graph has none", model.name);
    if (model.features == FeatureUse::required && graph.features == 0)
        throw InputError("--model {} needs features", model.name);
}

void require_consistent(const Settings& settings, const GraphProfile& graph) {
    if (settings.negatives == 0 && settings.shared_negatives == 0)
        throw InputError("--negatives and --shared-negatives cannot both be 0");
    if (settings.has_context() && settings.encoder != EncoderKind::features)
        throw InputError("a table takes no context, so --context always cannot be given");
    if (graph.classes > 0) objective_of(graph.target).require_suitable(settings, graph);
}

// Where nothing is refined, it means what jobs/fast_embedding.cfg said in the first edition.
void spell_out_fast_preset(GivenSettings& given) {
    given["preset"] = "default";
    given.insert({{"context", "none"},
                  {"dim", "128"},
                  {"epochs", "3"},
                  {"walk-length", "8"},
                  {"batch-size", "1024"},
                  {"shared-negatives", "16"},
                  {"negative-power", "0.5"},
                  {"learning-rate", "0.05"}});
}

// Those that have the input which the user asked for, if any do.
void keep_asked_inputs(std::vector<Candidate>& candidates, const GivenSettings& given,
                       Index features) {
    const auto differs = [&](const Candidate& candidate) {
        const Settings asked = overridden(candidate.settings, given);
        return asked.context != candidate.settings.context ||
               asked.has_table(features) != candidate.settings.has_table(features);
    };
    if (!std::ranges::all_of(candidates, differs)) std::erase_if(candidates, differs);
}

// Collective.
double propagation_accuracy(const Communicator& comm, const Shard& shard, const Split& split) {
    constexpr double strength = 0.9;
    constexpr float trace = 1e-12F;  // Nodes that no label reaches get the commonest class.
    Matrix labels(shard.rows(), shard.info.classes());
    for (Index row = 0; row < shard.rows(); ++row)
        for (Index label = 0; label < labels.columns(); ++label)
            labels[row][label] = trace * static_cast<float>(split.known_by_class[label]) /
                                 static_cast<float>(shard.info.nodes);
    for (const NodeId row : split.rows_with(Role::train))
        for (const std::int32_t label : shard.labels.columns_of(row)) labels[row][label] = 1;
    Matrix spread;
    Smoother(comm, shard).smooth(labels, strength, spread);
    const Settings by_accuracy;
    const Task task{comm, shard, split, by_accuracy, /*seed=*/0};
    return objective_of(task)
        .judge(task, Outputs::of(split.rows_with(Role::validation), spread), {})
        .merit.score;
}

}  // namespace

GraphProfile profile_graph(const Communicator& comm, const Shard& shard, const Split& split) {
    std::vector<std::int32_t> known(shard.rows(), -1);
    for (Index row = 0; row < shard.rows(); ++row)
        if (split.roles[row] == Role::train || split.roles[row] == Role::validation)
            known[row] = shard.label(row);
    const GraphInfo& info = shard.info;
    GraphProfile profile{info.nodes,  info.edges,           info.features,          info.classes(),
                         info.target, split.training_count, split.validation_count, not_measured};
    if (info.classes() == 0) return profile;
    profile.homophily = adjusted_homophily(comm, shard, known);
    const std::vector<Index>& counts = split.known_by_class;
    profile.commonest_share = static_cast<double>(std::ranges::max(counts)) /
                              std::accumulate(counts.begin(), counts.end(), 0.0);
    if (info.features > 0 && split.validation_count > 0 && info.nodes <= most_nodes_for_propagation)
        profile.propagation_accuracy = propagation_accuracy(comm, shard, split);
    return profile;
}

std::vector<Candidate> recipe(GivenSettings given, const GraphProfile& graph, Edition edition) {
    const ModelKind& model = model_of(given);
    require_suitable_graph(model, graph);
    for (const std::string_view name : with_input_settings({}))
        if (!model.uses(name)) given.erase(std::string(name));
    if (overridden({}, given).preset == Preset::fast &&
        (edition == Edition::first || graph.classes > 0))
        spell_out_fast_preset(given);
    const Settings chosen = overridden({}, given);
    // A user who turns stopping off, or fixes the steps in a cycle, expects one model to be
    // trained, and in the second case the one that has such steps.
    const bool fixes_steps = given.contains("structure-batches");
    const bool only_one = graph.validation_nodes == 0 || chosen.patience == 0 || fixes_steps;
    if (fixes_steps) given.try_emplace("context", "none");

    std::vector<Candidate> offered =
        model.candidates({.model = chosen.model, .preset = chosen.preset}, graph, edition);
    keep_asked_inputs(offered, given, graph.features);
    std::vector<Candidate> candidates;
    for (Candidate& candidate : offered) {
        Settings& settings = candidate.settings = overridden(candidate.settings, given);
        if (!is_open(given, "negatives") && is_open(given, "shared-negatives"))
            settings.shared_negatives = 0;
        const bool has_halves =
            settings.encoder == EncoderKind::both && graph.features > 0 && settings.dim > 1;
        if (settings.has_table(graph.features) && !has_halves)
            settings.encoder = EncoderKind::table;
        model.complete(settings, given, graph);
        require_consistent(settings, graph);
        if (std::ranges::find(candidates, settings, &Candidate::settings) == candidates.end())
            candidates.push_back(candidate);
        if (only_one) break;
    }
    return candidates;
}

std::vector<std::string> unused_settings(const GivenSettings& given) {
    std::vector<std::string> unused;
    for (const std::string_view name : model_of(given).unused_settings)
        if (given.contains(std::string(name))) unused.emplace_back(name);
    return unused;
}

}  // namespace ucmf
