#pragma once

#include "ucmf/kernels/quick_products.hpp"
#include "ucmf/model/dropout.hpp"

namespace ucmf {

/// Dropout, then out = in · W + bias.
class DenseLayer {
public:
    DenseLayer(Index inputs, Index outputs, const Random& random);

    /// `nodes` are the global ids of the rows. Dropout changes `in`. The `precision` of the
    /// products also holds for the way back.
    void forward(View in, const Dropout& dropout, std::span<const NodeId> nodes, Matrix& out,
                 Precision precision = Precision::single);
    /// Sets `gradient()` and `in_gradient`. `in` is as `forward` left it.
    void backward(ConstView in, ConstView out_gradient, View in_gradient);

    /// The bias is the last row.
    Matrix& weights() { return weights_; }
    View gradient() { return gradient_; }

private:
    Matrix weights_;
    Matrix gradient_;
    Matrix transposed_;
    DropoutMask mask_;
    kernels::QuickProducts products_;
};

/// The classifier on top of the embeddings: dropout, ReLU units, dropout, one logit a class.
class Head {
public:
    Head(Index dim, Index hidden, Index classes, const Random& random);

    void forward(ConstView vectors, const Dropout& dropout, std::span<const NodeId> nodes,
                 Matrix& logits, Precision precision = Precision::single);
    /// Sets both layers' gradients and `vector_gradient`.
    void backward(ConstView logit_gradient, View vector_gradient);

    DenseLayer& hidden_layer() { return hidden_layer_; }
    DenseLayer& output_layer() { return output_layer_; }

private:
    DenseLayer hidden_layer_;
    DenseLayer output_layer_;
    Matrix input_;
    Matrix hidden_;
    Matrix hidden_gradient_;
};

}  // namespace ucmf
