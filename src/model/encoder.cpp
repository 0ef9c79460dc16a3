#include "ucmf/model/encoder.hpp"

#include "ucmf/model/initialise.hpp"

namespace ucmf {

Encoder Encoder::from_features(const Shard& shard, Index dim, kernels::Finish finish, float bias,
                               const Random& random, const ContextRows* context) {
    Encoder encoder(finish);
    const Index features = shard.info.features;
    const Index context_columns = context == nullptr ? 0 : context->columns;
    encoder.weights_ = Matrix(features + 1 + context_columns, dim);
    const float limit = glorot_limit(features + context_columns, dim);
    for (Index row = 0; row < encoder.weights_.rows(); ++row)
        fill_uniform(encoder.weights_.row(row), limit, random, row);
    std::ranges::fill(encoder.weights_.row(features), bias);
    encoder.features_.emplace(shard, bias != 0, context);
    return encoder;
}

Encoder Encoder::from_table(const Shard& shard, Index dim, kernels::Finish finish, int rows_a_node,
                            const Random& random, std::optional<float> first_limit) {
    Encoder encoder(finish);
    encoder.rows_a_node_ = rows_a_node;
    encoder.weights_ = Matrix(shard.rows() * rows_a_node, dim);
    // Unlike Glorot's, the default range does not shrink as the graph grows: one rate suits all.
    const float limit = first_limit.value_or(0.5F / std::sqrt(static_cast<float>(dim)));
    for (Index row = 0; row < encoder.weights_.rows(); ++row)
        fill_uniform(encoder.weights_.row(row), limit, random,
                     Index{shard.nodes[row / rows_a_node]} * rows_a_node + row % rows_a_node);
    return encoder;
}

void Encoder::encode(std::span<const NodeId> rows, const InputDropout& dropout, View vectors,
                     Precision precision) {
    inverse_norms_.resize(rows.size());
    if (is_table())
        return kernels::look_up_rows(finish_, weights_, rows, vectors, inverse_norms_.data());
    features_->gather(rows, dropout);
    features_->products().set(precision);
    features_->multiply(weights_, vectors);
    kernels::finish_rows(finish_, vectors, inverse_norms_.data());
}

void Encoder::backpropagate(std::span<const NodeId> rows, ConstView vectors, View gradient) const {
    kernels::finish_rows_backward(finish_, vectors, inverse_norms_.data(), gradient);
    if (settled_ == nullptr || !is_table()) return;
    for (Index at = 0; at < std::ssize(rows); ++at)
        if ((*settled_)[rows[at] / rows_a_node_]) set_zero(gradient.slice(at, 1));
}

void Encoder::update_rows(std::span<const NodeId> rows, ConstView vectors, View gradient,
                          Optimiser& optimiser) {
    const bool only_unitises = finish_.unitise && finish_.activation == kernels::Activation::linear;
    if (only_unitises && settled_ == nullptr && optimiser.method() == Method::row_adagrad)
        return optimiser.update_unit_rows(weights_, rows, inverse_norms_.data(), gradient);
    backpropagate(rows, vectors, gradient);
    optimiser.update(weights_, rows, gradient);
}

}  // namespace ucmf
