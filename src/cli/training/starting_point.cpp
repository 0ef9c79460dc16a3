#include "ucmf/cli/training/starting_point.hpp"

#include "ucmf/context/refinement.hpp"
#include "ucmf/core/error.hpp"
#include "ucmf/core/text.hpp"
#include "ucmf/learners/model_kind.hpp"
#include "ucmf/recipes/recipe.hpp"
#include "ucmf/results/stored/new_nodes.hpp"

namespace ucmf::cli {
namespace {

// A graph that lacks this share of the earlier nodes is taken for an addition to the earlier one.
constexpr double absent_share_of_an_addition = 0.1;

}  // namespace

StartingPoint::StartingPoint(const Communicator& comm, const std::string& path,
                             const Recipe& recipe)
    : comm_(comm), path_(path), grows_(recipe.grows_tables) {
    if (comm.any(comm.is_root() && VectorFile::is_one(path))) {
        vectors_.emplace(comm, path);
    } else {
        model_.emplace(comm, path);
    }
}

const std::string& StartingPoint::fingerprint() const {
    return model_ ? model_->fingerprint() : vectors_->fingerprint();
}

void StartingPoint::inherit_reading(InputOptions& input) const {
    if (!model_) return;
    input.earlier_reading = model_->reading();
    ucmf::inherit_reading(model_->settings(), input);
}

bool StartingPoint::lacks_earlier_edges(const GraphInfo& graph) const {
    const auto earlier_nodes = static_cast<double>(match_->node_of_row().size());
    return static_cast<double>(match_->absent()) >= absent_share_of_an_addition * earlier_nodes ||
           (model_ && 2 * graph.edges < model_->edges());
}

void StartingPoint::adapt(TrainRequest& request, Graph& block) {
    if (model_) match_ = &model_->match_nodes(block);
    if (vectors_) match_of_vectors_ = NodeMatch(comm_, block, vectors_->names());
    const bool is_addition = grows_ && match_->matched() > 0 && lacks_earlier_edges(block.info);
    // From a part of the graph, a shared encoder could not compute the earlier vectors again.
    const bool lacks_input = model_ && (block.info.features == 0 || !model_->uses_features());
    const bool lacks_labels = model_ && model_->has_context() && block.info.classes() == 0;
    if (((is_addition && lacks_input) || lacks_labels) && !is_table() &&
        model_of(model_->settings()).has(ModelPart::choice_of_input))
        model_->become_table();
    adopt_shape(request);
    if (request.ignores_features()) remove_features(block);
    if (model_) {
        model_->fit_features(block);
        model_->renumber_classes(block);
    }
    if (is_table() && match_->matched() == 0)
        throw InputError("no node of this graph has an id that is in {}", path_);
    if (grows_ && is_table()) {
        carried_ = match_->absent();
        settles_ = is_addition;
        match_->carry_absent(comm_, block);
    }
}

void StartingPoint::describe() const {
    fmt::print(stderr, "From {}: {} matched, {} new, {} {}\n", printable(path_),
               number_of(match_->matched(), "node"), match_->added(), match_->absent(),
               carried_ == match_->absent() ? "carried over"
                                            : "left out, since this model needs their features");
    if (settles_)
        fmt::print(stderr,
                   "Note: the graph lacks much of the earlier one, so the earlier nodes' vectors "
                   "stay as they are\n");
}

void StartingPoint::adopt_shape(TrainRequest& request) const {
    if (vectors_ && !model_of(request.given).has(ModelPart::choice_of_input))
        throw InputError("--init {} holds vectors alone, which --model {} cannot start from", path_,
                         model_of(request.given).name);
    GivenSettings shape = model_ ? model_->shape_settings()
                                 : GivenSettings{{"dim", std::to_string(vectors_->dim())},
                                                 {"encoder", "table"},
                                                 {"context", "none"}};
    for (const std::string& name : unused_settings(shape)) shape.erase(name);
    for (const auto& [name, value] : shape)
        if (request.given.try_emplace(name, value).first->second != value)
            throw InputError("--init {} has --{} {}, which cannot change", path_, name, value);
    const bool uses_features = model_ && model_->uses_features();
    if (request.no_features && uses_features)
        throw InputError("--init {} uses features, so --no-features cannot be given", path_);
    if (model_ && request.scaling != Scaling::automatic &&
        request.scaling != model_->scaling().kind)
        throw InputError("--init {} has its own --feature-scaling, which cannot change", path_);
    request.no_features = !uses_features;
}

void StartingPoint::complete(Protocol& protocol, const Shard& shard) {
    if (vectors_) inherited_ = match_->earlier_rows(comm_, shard);
    if (model_ && model_->has_table()) inherited_ = model_->known_rows(shard);
    if (settles_) protocol.settled = &inherited_;
    if (!model_) return;
    if (model_->has_context()) protocol.earlier_context = model_->context_plan();
    // Testing on nodes that the earlier model trained on would flatter it.
    if (!protocol.split_rule) protocol.earlier_roles = model_->earlier_roles(shard);
}

void StartingPoint::load_into(const Task& task, Learner& learner) const {
    if (model_) {
        model_->load_into(task.shard, learner);
    } else {
        const View table = *learner.parameters().front().values;
        vectors_->scatter(task.shard, *match_, table);
        set_resting_length(table);
    }
    if (grows_) start_from_neighbours(task, learner, inherited_, Unreached::keep_first_values);
}

}  // namespace ucmf::cli
