#include "ucmf/job/warm_start.hpp"

#include "ucmf/context/refinement.hpp"
#include "ucmf/core/error.hpp"
#include "ucmf/core/text.hpp"

namespace ucmf {

// A graph that lacks a tenth of the earlier nodes, or half of the edges, is an addition to the
// earlier one. Training on it alone must not undo what the missing edges taught.
Continuation Continuation::of(const Predictor& earlier, const GraphInfo& graph, Index matched,
                              Index lacking, const Recipe& recipe) {
    const bool lacks_much =
        10 * lacking >= matched + lacking || 2 * graph.edges < earlier.graph.edges;
    const bool is_addition = recipe.grows_tables && matched > 0 && lacks_much;
    const bool lacks_features = graph.features == 0 || !earlier.uses_features();
    const bool lacks_input =
        (is_addition && lacks_features) || (earlier.context && graph.classes() == 0);
    const bool may_be_table = model_named(earlier.settings.model).has(ModelPart::choice_of_input);

    const bool becomes_table = lacks_input && may_be_table && !earlier.is_table();
    const bool grows = recipe.grows_tables && (becomes_table || earlier.is_table());
    return {becomes_table, /*carries_absent=*/grows, /*settles=*/grows && is_addition};
}

WarmStart::WarmStart(const Communicator& comm, TrainRequest& request)
    : comm_(comm), path_(request.init), recipe_(*request.recipe) {
    if (comm.any(comm.is_root() && VectorFile::is_one(path_))) {
        earlier_.settings.dim = vectors_.emplace(comm, path_).dim();
    } else {
        earlier_ = model_.emplace(comm, path_).predictor();
        model_->pass_on_reading(request.input);
    }
}

void WarmStart::adapt(TrainRequest& request, Graph& block, const std::string& graph_fingerprint) {
    if (request.hold_out_edges > 0 && recipe_.takes_precautions &&
        !(model_ &&
          model_->held_out_edges(graph_fingerprint, request.hold_out_edges, request.seed)))
        throw InputError(
            "--init {} may have been trained on the edges that --hold-out-edges would score; start "
            "from a result "
            "of this graph with the same --hold-out-edges and --seed, or leave one of the two out",
            path_);
    if (model_) trained_names_ = model_->trained_names();
    match_of_trained_ = NodeMatch(comm_, block, trained_names_);
    if (model_) match_ = &model_->match_nodes(block);
    if (vectors_) match_of_vectors_ = NodeMatch(comm_, block, vectors_->names());
    continuation_ =
        Continuation::of(earlier_, block.info, match_->matched(), match_->absent(), recipe_);
    if (continuation_.becomes_table) earlier_ = earlier_.as_table();
    adopt_shape(request);
    if (request.ignores_features()) remove_features(block);
    earlier_.fit_features(block, path_);
    earlier_.check_relations(block.info, path_);
    earlier_.renumber_classes(block);
    has_labels_ = block.info.classes() > 0;
    if (earlier_.is_table() && match_->matched() == 0)
        throw InputError("no node of this graph has an id that is in {}", path_);
    if (!continuation_.carries_absent) return;
    carried_ = match_->absent();
    match_->carry_absent(comm_, block);
}

void WarmStart::describe() const {
    fmt::print(stderr, "From {}: {} matched, {} new, {} {}\n", printable(path_),
               number_of(match_->matched(), "node"), match_->added(), match_->absent(),
               carried_ == match_->absent() ? "carried over"
                                            : "left out, since this model needs their features");
    if (vectors_ && has_labels_)
        fmt::print(stderr,
                   "Note: vectors do not say what they were trained on; if these labels shaped "
                   "them, the scores flatter\n");
    if (continuation_.settles)
        fmt::print(stderr,
                   "Note: the graph lacks much of the earlier one, so the earlier nodes' vectors "
                   "stay as they are\n");
}

void WarmStart::adopt_shape(TrainRequest& request) const {
    if (vectors_ && !model_of(request.given).has(ModelPart::choice_of_input))
        throw InputError("--init {} holds vectors alone, which --model {} cannot start from", path_,
                         model_of(request.given).name);
    GivenSettings shape = earlier_.shape();
    if (vectors_)
        for (const char* name : {"model", "hidden", "activation", "encoder-bias"})
            shape.erase(name);
    for (const std::string& name : unused_settings(shape)) shape.erase(name);
    for (const auto& [name, value] : shape)
        if (request.given.try_emplace(name, value).first->second != value)
            throw InputError("--init {} has --{} {}, which cannot change", path_, name, value);
    if (request.no_features && earlier_.uses_features())
        throw InputError("--init {} uses features, so --no-features cannot be given", path_);
    if (model_ && request.scaling != Scaling::automatic && request.scaling != earlier_.scaling.kind)
        throw InputError("--init {} has its own --feature-scaling, which cannot change", path_);
    request.no_features = !earlier_.uses_features();
}

void WarmStart::complete(Protocol& protocol, const Shard& shard) {
    if (vectors_) inherited_ = match_->earlier_rows(comm_, shard);
    if (model_ && earlier_.has_table()) inherited_ = model_->known_rows(shard);
    if (continuation_.settles) protocol.settled = &inherited_;
    protocol.trained_before = match_of_trained_.earlier_rows(comm_, shard);
    protocol.earlier_context = earlier_.context;
    if (earlier_.graph.has_numbers())
        protocol.earlier_target_scale = earlier_.calibration.numbers.scale;
    // Testing on nodes that the earlier model trained on would flatter it.
    if (model_ && !protocol.split_rule) protocol.earlier_roles = model_->earlier_roles(shard);
}

void WarmStart::load_into(const Task& task, Learner& learner) const {
    if (model_) {
        using enum StoredModel::Encoding;
        model_->load_into(task.shard, learner,
                          continuation_.becomes_table ? table_of_embeddings : as_stored);
    } else {
        const View table = *learner.parameters().front().values;
        vectors_->scatter(task.shard, *match_, table);
        set_resting_length(table);
    }
    if (recipe_.grows_tables)
        start_from_neighbours(task, learner, inherited_, Unreached::keep_first_values);
}

}  // namespace ucmf
