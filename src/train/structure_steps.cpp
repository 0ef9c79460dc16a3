#include "ucmf/train/structure_steps.hpp"

namespace ucmf {

StructureSteps::StructureSteps(const Task& task, Encoder& encoder, Hops hops)
    : task_(task),
      encoder_(encoder),
      sampler_(task, std::max(1, encoder.rows_a_node()), hops),
      exchange_(task.comm),
      loss_(task.settings.score_scale, task.settings.negative_weight, sampler_.epoch().batch_size),
      update_(task.comm, encoder,
              {task.settings.optimizer, encoder.weights(), task.settings.learning_rate}) {}

void StructureSteps::run_cycle(Index cycle, bool measure, CycleReport& report) {
    const Index steps = task_.settings.structure_batches;
    double loss = 0;
    for (Index step = 0; step < steps; ++step)
        loss = take_step(cycle * steps + step, measure && step == steps - 1);
    if (measure) report.structure_loss = report.structure_loss.value_or(0) + loss;
    report.structure_steps += steps;
}

double StructureSteps::take_step(Index step, bool measure) {
    const auto [demand, batch] = sampler_.plan(step);
    const Route& route = demand.route;
    vectors_.reshape(route.rows(), encoder_.dim());
    gradient_.reshape(route.rows(), encoder_.dim());
    const View own_vectors = vectors_.slice(0, route.own_rows());
    const View own_gradient = gradient_.slice(0, route.own_rows());
    encode_and_fetch(step, demand);
    double loss = loss_.evaluate_ghosts(batch, route.own_rows(), vectors_, gradient_, measure);
    exchange_.start_give_back(route, gradient_);
    loss += loss_.evaluate_rest(batch, route.own_rows(), vectors_, gradient_, measure);
    exchange_.finish_give_back(route, gradient_);
    update_.apply(step, demand.own, own_vectors, own_gradient);
    return loss;
}

void StructureSteps::encode_and_fetch(Index step, const Demand& demand) {
    const Route& route = demand.route;
    const InputDropout dropout =
        input_dropout(task_, task_.random(Purpose::structure_dropout).fork(step));
    if (!encoder_.is_table()) {
        encoder_.encode(demand.own, dropout, vectors_.slice(0, route.own_rows()));
        return exchange_.fetch(route, vectors_);
    }
    // Looking a row up costs no more than copying it, so the exports can leave first.
    exported_rows_.clear();
    for (const std::int32_t row : route.exports.items) exported_rows_.push_back(demand.own[row]);
    encoder_.encode(exported_rows_, dropout, exchange_.outbox(route, encoder_.dim()));
    exchange_.start_fetch(route, vectors_);
    encoder_.encode(demand.own, dropout, vectors_.slice(0, route.own_rows()));
    exchange_.finish_fetch();
}

}  // namespace ucmf
