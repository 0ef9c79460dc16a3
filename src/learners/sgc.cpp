#include "ucmf/learners/sgc.hpp"

#include "ucmf/learners/full_batch.hpp"

namespace ucmf {
namespace {

// SGC trains for a fixed time, and its paper tunes the L2 penalty on validation.
std::vector<Candidate> sgc_candidates(const Settings& start, const GraphProfile& graph,
                                      Edition edition) {
    Settings settings = gcn_settings(start);
    settings.dropout = 0;
    settings.learning_rate = 0.2;
    settings.max_cycles = 100;
    settings.patience = 0;
    settings.check_every = 10;
    std::vector<Candidate> candidates;
    for (const double l2 : {2e-5, 2e-6, 1e-5, 4e-5, 8e-5}) {
        settings.l2 = l2;
        candidates.push_back({settings});
    }
    settings.l2 = 0;
    offer_light_penalty(settings, graph, edition, candidates);
    return candidates;
}

}  // namespace

std::vector<ModelKind> Sgc::kinds() {
    ModelKind kind = full_batch_kind("sgc");
    kind.features = FeatureUse::required;
    for (const char* name : {"dim", "activation", "encoder-bias"})
        kind.unused_settings.emplace_back(name);
    kind.candidates = sgc_candidates;
    kind.complete = [common = kind.complete](Settings& settings, const GivenSettings& given,
                                             const GraphProfile& graph) {
        common(settings, given, graph);
        settings.dim = graph.classes;
    };
    kind.make = [](const Task& task) { return std::make_unique<Sgc>(task); };
    return {kind};
}

Sgc::Sgc(const Task& task)
    : task_(task),
      all_rows_(consecutive_rows({0, task.shard.rows()})),
      propagator_(task.comm, task.shard),
      labels_(task),
      encoder_(Encoder::from_features(task.shard, task.settings.dim, {}, 0,
                                      task.random(Purpose::encoder_weights))),
      encoder_update_(task.comm, encoder_,
                      {task.settings.optimizer, encoder_.weights(), task.settings.learning_rate,
                       task.settings.l2}),
      bias_(1, task.settings.dim),
      bias_gradient_(1, task.settings.dim),
      bias_optimiser_(Method::adam, bias_, task.settings.learning_rate, task.settings.l2),
      projected_(task.shard.rows(), task.settings.dim),
      propagated_(task.shard.rows(), task.settings.dim) {}

CycleReport Sgc::train_cycle(Index cycle, bool /*measure*/) {
    CycleReport report;
    forward({task_.settings.feature_dropout, task_.random(Purpose::label_dropout).fork(cycle)});

    const LabelBatch& batch = labels_.draw(cycle);
    training_logits_.reshape(std::ssize(batch.rows), bias_.columns());
    embed(batch.rows, training_logits_);
    report.classification_loss =
        objective_of(task_).loss(training_logits_, batch.targets, batch.weights);
    update_bias(cycle, training_logits_);

    const View gradient = propagated_;
    set_zero(gradient);
    kernels::add_to_rows(training_logits_, batch.rows, gradient);
    propagate_twice(gradient, gradient);
    encoder_update_.apply(cycle, all_rows_, projected_, gradient);
    return report;
}

void Sgc::forward(const Dropout& dropout) {
    encoder_.encode(all_rows_, {dropout}, projected_);
    propagate_twice(projected_, propagated_);
}

void Sgc::propagate_twice(ConstView in, View out) {
    propagator_.apply(in, out);
    propagator_.apply(out, out);
}

void Sgc::update_bias(Index cycle, ConstView logit_gradient) {
    set_zero(bias_gradient_);
    for (Index row = 0; row < logit_gradient.rows; ++row)
        kernels::blend(logit_gradient.slice(row, 1), 1, 1, bias_gradient_);
    task_.comm.reduce_each(bias_gradient_.view().storage());
    bias_optimiser_.start_step(cycle);
    bias_optimiser_.update_range(bias_, {0, 1}, bias_gradient_);
}

void Sgc::prepare_inference() {
    forward(Dropout());
}

void Sgc::embed(std::span<const NodeId> rows, View out) {
    kernels::gather_rows(propagated_, rows, out);
    for (Index row = 0; row < out.rows; ++row) kernels::blend(bias_, 1, 1, out.slice(row, 1));
}

void Sgc::classify(std::span<const NodeId> rows, View probabilities) {
    embed(rows, probabilities);
    objective_of(task_).to_outputs(probabilities);
}

Tensors Sgc::parameters() {
    return {tensor_of("encoder", encoder_), {"bias", &bias_}};
}

Tensors Sgc::training_state() {
    const Tensors weights = parameters();
    Tensors state;
    add_state(state, "label", weights.front(), encoder_update_.optimiser());
    add_state(state, "label", weights.back(), bias_optimiser_);
    return state;
}

}  // namespace ucmf
