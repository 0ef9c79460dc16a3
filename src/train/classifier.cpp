#include "ucmf/train/classifier.hpp"

#include "ucmf/train/encoder_update.hpp"

namespace ucmf {
namespace {

Optimiser optimiser_for(DenseLayer& layer, const Settings& settings) {
    Optimiser optimiser(Method::adam, layer.weights(), settings.head_learning_rate, settings.l2);
    optimiser.anneal(settings.annealing);
    return optimiser;
}

// Collective over the team, which must meet afterwards. Every rank has put its part into the sum,
// so none still reads the weights.
void apply_summed_gradient(const Team& team, Index step, DenseLayer& layer, Optimiser& optimiser) {
    share_with_team(team, layer.weights(), optimiser);
    optimiser.start_step(step);
    optimiser.update_range(layer.weights(), team.rows_to_write(layer.weights()), layer.gradient());
}

}  // namespace

void update_layer(const Communicator& comm, Index step, DenseLayer& layer, Optimiser& optimiser) {
    comm.reduce_each(layer.gradient().storage());
    apply_summed_gradient(comm.team(), step, layer, optimiser);
    comm.team().meet();
}

Classifier::Classifier(const Task& task)
    : task_(task),
      head_(task.settings.dim, task.settings.hidden, task.shard.info.classes(),
            task.random(Purpose::head_weights)),
      hidden_optimiser_(optimiser_for(head_.hidden_layer(), task.settings)),
      output_optimiser_(optimiser_for(head_.output_layer(), task.settings)),
      sums_(task.comm) {}

View Classifier::start_step(Index step, const LabelBatch& batch, ConstView vectors,
                            CycleReport& report) {
    const Dropout dropout(task_.settings.dropout, task_.random(Purpose::head_dropout).fork(step));
    head_.forward(vectors, dropout, batch.nodes, logits_, task_.settings.precision);
    report.classification_loss = objective_of(task_).loss(logits_, batch.targets, batch.weights);
    vector_gradient_.reshape(vectors.rows, vectors.columns);
    head_.backward(logits_, vector_gradient_);
    sums_.sum(head_.hidden_layer().gradient().storage());
    sums_.sum(head_.output_layer().gradient().storage());
    return vector_gradient_;
}

void Classifier::finish_step(Index step) {
    const Team& team = task_.comm.team();
    sums_.wait();
    apply_summed_gradient(team, step, head_.hidden_layer(), hidden_optimiser_);
    apply_summed_gradient(team, step, head_.output_layer(), output_optimiser_);
    team.meet();
}

void Classifier::classify(Learner& embedder, std::span<const NodeId> rows, View outputs) {
    vectors_.reshape(std::ssize(rows), task_.settings.dim);
    embedder.embed(rows, vectors_);
    head_.forward(vectors_, Dropout(), {}, logits_);
    objective_of(task_).to_outputs(logits_);
    copy(logits_, outputs);
}

void Classifier::add_parameters(Tensors& parameters) {
    parameters.push_back({"head_hidden", &head_.hidden_layer().weights()});
    parameters.push_back({"head_output", &head_.output_layer().weights()});
}

void Classifier::add_training_state(Tensors& state) {
    Tensors weights;
    add_parameters(weights);
    add_state(state, "label", weights.front(), hidden_optimiser_);
    add_state(state, "label", weights.back(), output_optimiser_);
}

VectorsFirst::VectorsFirst(const Task& task) : task_(task), labels_(task) {
    if (task.has_labels()) head_.emplace(task);
}

CycleReport VectorsFirst::train_cycle(Index cycle, bool measure) {
    const Index step = cycle - pretraining_cycles();
    if (step < 0) return train_vectors(cycle, measure);
    prepare_inference();
    const LabelBatch& batch = labels_.draw(step);
    vectors_.reshape(std::ssize(batch.rows), task_.settings.dim);
    embed(batch.rows, vectors_);
    CycleReport report;
    head_->start_step(step, batch, vectors_, report);
    head_->finish_step(step);
    return report;
}

}  // namespace ucmf
