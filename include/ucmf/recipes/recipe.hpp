// A recipe decides all that the user left open. New jobs follow the current one, in default.cpp.
// A checkpoint goes on under the one that it began with, so released.cpp keeps those as they were.
#pragma once

#include "ucmf/graph/feature_scaling.hpp"
#include "ucmf/learners/model_kind.hpp"

namespace ucmf {

/// Settings for validation to try, and the terms on which they race.
struct Candidate {
    Settings settings;
    /// From this many checks on, it is dropped if it is hopelessly behind an earlier candidate.
    Index checks_of_grace = most_cycles;
    /// The best score that it is thought capable of. It is skipped once another has done better.
    double ceiling = 1;
    double accuracy_ceiling = 1;     ///< Likewise, but it says nothing about any other measure.
    bool yields_to_context = false;  ///< It is tried only if the user rules the context model out.

    double best_possible() const {
        return std::min(ceiling, settings.select_by == SelectBy::accuracy ? accuracy_ceiling : 1);
    }
};

struct Recipe {
    Index edition;  ///< What checkpoints know it by.
    /// Its candidates for a model, before the user's own settings. `start` has the preset.
    std::vector<Candidate> (*offer)(const ModelKind&, const Settings& start, const GraphProfile&);
    /// Whether features get the scaling that suits tables of measurements.
    bool (*scales_as_table)(const ModelKind&, Preset);
    SplitRule split;  ///< How a split is drawn, unless the user gives its ratio.
    /// Whether the fast preset, without labels, is a glance at the edges and a long refinement.
    bool refines_when_fast = true;
    /// Whether a warm start keeps absent nodes, and starts new ones from their neighbours.
    bool grows_tables = true;
    /// Whether it mends the input where that would flatter or ruin a model: it borrows validation
    /// nodes, scores nothing that an earlier model trained on, and caps very heavy edges.
    bool takes_precautions = true;
    /// Whether labels may be numbers. If not, files are read as they were then, with classes.
    bool knows_numbers = true;

    /// The settings to try, likeliest first; validation picks among them. What is `given` holds in
    /// all of them. Throws InputError if the model cannot learn from this graph.
    std::vector<Candidate> candidates(GivenSettings given, const GraphProfile& graph) const;
};

const Recipe& current_recipe();

/// For resuming. Null if the edition is not known.
const Recipe* recipe_of_edition(Index edition);

/// Collective. Measures no more than the `recipe` will go by.
GraphProfile profile_graph(const Communicator& comm, const Shard& shard, const Split& split,
                           const GivenSettings& given, const Recipe& recipe);

/// The settings of the model's own paper.
std::vector<Candidate> as_published(const ModelKind& model, const Settings& start,
                                    const GraphProfile& graph);
/// The same, and for a convolution also a light penalty where the published one may not suit.
std::vector<Candidate> with_light_penalty(const ModelKind& model, const Settings& start,
                                          const GraphProfile& graph);

}  // namespace ucmf
