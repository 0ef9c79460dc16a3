#include "ucmf/train/learner.hpp"

namespace ucmf {
namespace {

constexpr Index rows_a_block = 480;

template <class Infer>
void in_blocks(std::span<const NodeId> rows, View out, Infer infer) {
    for (Index first = 0; first < std::ssize(rows); first += rows_a_block) {
        const Index count = std::min(rows_a_block, std::ssize(rows) - first);
        infer(rows.subspan(first, count), out.slice(first, count));
    }
}

}  // namespace

Tensor tensor_of(const std::string& name, Encoder& encoder) {
    return {name, &encoder.weights(), encoder.rows_a_node()};
}

void add_state(Tensors& state, const std::string& loss, const Tensor& weights,
               Optimiser& optimiser) {
    const std::string prefix = weights.name + "_" + loss;
    if (optimiser.means().columns() > 0)
        state.push_back({prefix + "_means", &optimiser.means(), weights.rows_a_node});
    state.push_back({prefix + "_squares", &optimiser.squares(), weights.rows_a_node});
}

InputDropout input_dropout(const Task& task, const Random& of_step) {
    return {{task.settings.feature_dropout, of_step},
            {task.settings.context_dropout, of_step.fork(0)}};
}

void classify_rows(Learner& learner, std::span<const NodeId> rows, View probabilities) {
    in_blocks(rows, probabilities, [&](auto block, View out) { learner.classify(block, out); });
}

void embed_rows(Learner& learner, std::span<const NodeId> rows, View out) {
    in_blocks(rows, out, [&](auto block, View vectors) { learner.embed(block, vectors); });
}

}  // namespace ucmf
