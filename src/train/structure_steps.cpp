#include "ucmf/train/structure_steps.hpp"

namespace ucmf {

StructureSteps::StructureSteps(const Task& task, Encoder& encoder, Hops hops)
    : task_(task),
      encoder_(encoder),
      pooled_(pooled_negatives(task.settings, task.comm.size(), task.comm.team().size())),
      sampler_(task, std::max(1, encoder.rows_a_node()), hops, pooled_ > 0),
      exchange_(task.comm),
      loss_(task.settings.score_scale, task.settings.negative_weight, sampler_.epoch().batch_size),
      update_(task.comm, encoder,
              {task.settings.optimizer, encoder.weights(), task.settings.learning_rate}) {
    if (pooled_ > 0) negatives_.emplace(task.comm, pooled_, encoder.dim());
}

void StructureSteps::run_cycle(Index cycle, bool measure, CycleReport& report) {
    const Index steps = task_.settings.structure_batches;
    double loss = 0;
    for (Index step = 0; step < steps; ++step)
        loss = take_step(cycle * steps + step, measure && step == steps - 1);
    if (measure) report.structure_loss = report.structure_loss.value_or(0) + loss;
    report.structure_steps += steps;
}

double StructureSteps::take_step(Index step, bool measure) {
    const StepPlan plan = sampler_.plan(step);
    const auto& [demand, batch, own_negatives] = plan;
    const Route& route = demand.route;
    vectors_.reshape(route.rows() + pooled_, encoder_.dim());
    gradient_.reshape(route.rows() + pooled_, encoder_.dim());
    const View own_vectors = vectors_.slice(0, route.own_rows());
    const View own_gradient = gradient_.slice(0, route.own_rows());
    encode_and_fetch(step, plan);
    double loss = loss_.evaluate_ghosts(batch, route.own_rows(), vectors_, gradient_, measure);
    exchange_.start_give_back(route, gradient_);
    loss += loss_.evaluate_rest(batch, route.own_rows(), vectors_, gradient_, measure);
    if (negatives_) negatives_->give_back(own_negatives, gradient_);
    exchange_.finish_give_back(route, gradient_);
    update_.apply(step, demand.own, own_vectors, own_gradient);
    return loss;
}

void StructureSteps::encode_and_fetch(Index step, const StepPlan& plan) {
    const Demand& demand = plan.demand;
    const Route& route = demand.route;
    const InputDropout dropout =
        input_dropout(task_, task_.random(Purpose::structure_dropout).fork(step));
    const View own_vectors = vectors_.slice(0, route.own_rows());
    const View outbox = exchange_.outbox(route, encoder_.dim());
    if (encoder_.is_table()) {
        // Looking a row up costs no more than copying it, so the exports can leave first.
        exported_rows_.clear();
        for (const std::int32_t row : route.exports.items)
            exported_rows_.push_back(demand.own[row]);
        encoder_.encode(exported_rows_, dropout, outbox);
        exchange_.start_fetch(route, vectors_);
        encoder_.encode(demand.own, dropout, own_vectors);
    } else {
        encoder_.encode(demand.own, dropout, own_vectors);
        kernels::gather_rows(own_vectors, route.exports.items, outbox);
        exchange_.start_fetch(route, vectors_);
    }
    if (negatives_) negatives_->fetch(plan.own_negatives, vectors_);
    exchange_.finish_fetch();
}

}  // namespace ucmf
