#include "ucmf/recipes/recipe.hpp"

#include "ucmf/core/error.hpp"

namespace ucmf {
namespace {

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

// Where nothing is refined, the fast preset is a short run on long walks.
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
               asked.has_table(features) != candidate.settings.has_table(features) ||
               (asked.context_plan == ContextExtent::shape) !=
                   (candidate.settings.context_plan == ContextExtent::shape);
    };
    if (!std::ranges::all_of(candidates, differs)) std::erase_if(candidates, differs);
}

}  // namespace

std::vector<Candidate> Recipe::candidates(GivenSettings given, const GraphProfile& graph) const {
    const ModelKind& model = model_of(given);
    require_suitable_graph(model, graph);
    // These would make it another model; what else it cannot use does no harm.
    for (const SettingOption& option : setting_options())
        if ((option.part == ModelPart::choice_of_input || option.part == ModelPart::context) &&
            !model.has(option.part))
            given.erase(option.name);
    if (overridden({}, given).preset == Preset::fast && (!refines_when_fast || graph.classes > 0))
        spell_out_fast_preset(given);
    const Settings chosen = overridden({}, given);
    // A user who turns stopping off, or fixes the steps in a cycle, expects one model to be
    // trained, and in the second case the one that has such steps.
    const bool fixes_steps = given.contains("structure-batches");
    const bool only_one = graph.validation_nodes == 0 || chosen.patience == 0 || fixes_steps;
    if (fixes_steps) given.try_emplace("context", "none");

    std::vector<Candidate> offered =
        offer(model, {.model = chosen.model, .preset = chosen.preset}, graph);
    keep_asked_inputs(offered, given, graph.features);
    std::vector<Candidate> kept;
    for (Candidate& candidate : offered) {
        if (candidate.yields_to_context && !kept.empty() && kept.front().settings.has_context())
            continue;
        Settings& settings = candidate.settings = overridden(candidate.settings, given);
        if (!is_open(given, "negatives") && is_open(given, "shared-negatives"))
            settings.shared_negatives = 0;
        const bool has_halves =
            settings.encoder == EncoderKind::both && graph.features > 0 && settings.dim > 1;
        if (settings.has_table(graph.features) && !has_halves)
            settings.encoder = EncoderKind::table;
        model.complete(settings, given, graph);
        require_consistent(settings, graph);
        if (std::ranges::find(kept, settings, &Candidate::settings) == kept.end())
            kept.push_back(candidate);
        if (only_one) break;
    }
    return kept;
}

std::vector<Candidate> as_published(const ModelKind& model, const Settings& start,
                                    const GraphProfile& graph) {
    return mapped(model.published(start, graph),
                  [](const Settings& settings) { return Candidate{settings}; });
}

// Features whose rows sum to 1, averaged over many neighbours, differ little from node to node.
// Only large weights tell them apart, and the published penalties forbid those. More labels, too,
// call for less of a penalty.
std::vector<Candidate> with_light_penalty(const ModelKind& model, const Settings& start,
                                          const GraphProfile& graph) {
    // The convolutions' papers set their penalties on graphs this sparse, with this few labels.
    const bool is_denser = 2 * graph.edges > 6 * graph.nodes;
    const bool has_more_labels = graph.training_nodes > 20 * graph.classes;
    std::vector<Candidate> candidates = as_published(model, start, graph);
    if (!model.lightened || graph.features == 0 || !(is_denser || has_more_labels))
        return candidates;
    candidates.insert(is_denser ? candidates.begin() : candidates.end(),
                      {model.lightened(candidates.front().settings)});
    for (Candidate& candidate : candidates) candidate.checks_of_grace = 40;
    return candidates;
}

}  // namespace ucmf
