#include "ucmf/model/head.hpp"

#include "ucmf/kernels/rows.hpp"
#include "ucmf/model/initialise.hpp"

namespace ucmf {

DenseLayer::DenseLayer(Index inputs, Index outputs, const Random& random)
    : weights_(glorot_with_bias(inputs, outputs, 0, random)), gradient_(inputs + 1, outputs) {}

void DenseLayer::forward(View in, const Dropout& dropout, std::span<const NodeId> nodes,
                         Matrix& out, Precision precision) {
    products_.set(precision);
    mask_.draw(dropout, nodes, in.columns);
    mask_.apply(in);
    out.reshape(in.rows, weights_.columns());
    for (Index row = 0; row < in.rows; ++row)
        copy(weights_.slice(in.columns, 1), out.slice(row, 1));
    products_.multiply(in, weights_.slice(0, in.columns), out, kernels::Store::add);
}

void DenseLayer::backward(ConstView in, ConstView out_gradient, View in_gradient) {
    products_.multiply_transposed(in, 0, out_gradient, gradient_.slice(0, in.columns));
    const View bias_gradient = gradient_.slice(in.columns, 1);
    set_zero(bias_gradient);
    for (Index row = 0; row < in.rows; ++row)
        kernels::blend(out_gradient.slice(row, 1), 1, 1, bias_gradient);
    kernels::transpose(weights_.slice(0, in.columns), transposed_);
    products_.multiply(out_gradient, transposed_, in_gradient);
    mask_.apply(in_gradient);
}

Head::Head(Index dim, Index hidden, Index classes, const Random& random)
    : hidden_layer_(dim, hidden, random.fork(0)), output_layer_(hidden, classes, random.fork(1)) {}

void Head::forward(ConstView vectors, const Dropout& dropout, std::span<const NodeId> nodes,
                   Matrix& logits, Precision precision) {
    input_.assign(vectors);
    hidden_layer_.forward(input_, dropout.for_layer(0), nodes, hidden_, precision);
    kernels::finish_rows({kernels::Activation::relu}, hidden_, nullptr);
    output_layer_.forward(hidden_, dropout.for_layer(1), nodes, logits, precision);
}

void Head::backward(ConstView logit_gradient, View vector_gradient) {
    hidden_gradient_.reshape(hidden_.rows(), hidden_.columns());
    output_layer_.backward(hidden_, logit_gradient, hidden_gradient_);
    kernels::finish_rows_backward({kernels::Activation::relu}, hidden_, nullptr, hidden_gradient_);
    hidden_layer_.backward(input_, hidden_gradient_, vector_gradient);
}

}  // namespace ucmf
