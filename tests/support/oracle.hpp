// The method written plainly, in Eigen and double precision, to check the tuned code against.
#pragma once

#include <Eigen/Core>

#include "ucmf/kernels/rows.hpp"
#include "ucmf/model/structure_loss.hpp"

namespace ucmf::test {

using Plain = Eigen::MatrixXd;

inline Plain plain(ConstView matrix) {
    Plain result(matrix.rows, matrix.columns);
    for (Index row = 0; row < matrix.rows; ++row)
        for (Index column = 0; column < matrix.columns; ++column)
            result(row, column) = matrix[row][column];
    return result;
}

inline Matrix tuned(const Plain& matrix) {
    Matrix result(matrix.rows(), matrix.cols());
    for (Index row = 0; row < matrix.rows(); ++row)
        for (Index column = 0; column < matrix.cols(); ++column)
            result[row][column] = static_cast<float>(matrix(row, column));
    return result;
}

inline double softplus(double x) {
    return std::max(x, 0.0) + std::log1p(std::exp(-std::abs(x)));
}

inline Plain finished(kernels::Finish finish, const Plain& sums) {
    Plain rows = sums.unaryExpr([&](double sum) {
        if (finish.activation == kernels::Activation::tanh) return std::tanh(sum);
        if (sum > 0 || finish.activation == kernels::Activation::linear) return sum;
        return finish.activation == kernels::Activation::relu ? 0 : 0.2 * sum;
    });
    for (Index row = 0; finish.unitise && row < rows.rows(); ++row) rows.row(row).normalize();
    return rows;
}

inline double structure_loss(const PairBatch& batch, const Plain& vectors, double scale,
                             double negative_weight) {
    const std::size_t pairs = batch.sources.size();
    const std::span<const Index> starts = batch.set_offsets;
    const std::size_t sets = starts.empty() ? 1 : starts.size() - 1;
    const std::size_t each = batch.negatives.size() / (batch.negatives_are_shared ? sets : pairs);
    double loss = 0;
    for (std::size_t pair = 0; pair < pairs; ++pair) {
        const int source = batch.sources[pair];
        const auto term = [&](int other, double sign) {
            return other == source
                       ? 0
                       : softplus(sign * scale * vectors.row(source).dot(vectors.row(other)));
        };
        loss += term(batch.targets[pair], -1);
        const std::size_t set =
            starts.empty()
                ? 0
                : std::ranges::upper_bound(starts, static_cast<Index>(pair)) - starts.begin() - 1;
        for (const int negative :
             batch.negatives.subspan((batch.negatives_are_shared ? set : pair) * each, each))
            loss += negative_weight * term(negative, 1) / static_cast<double>(each);
    }
    return loss / static_cast<double>(pairs);
}

/// The gradient of `loss` at `point`, by central differences.
template <class Loss>
Matrix numeric_gradient(Plain point, Loss loss) {
    constexpr double step = 1e-6;
    Plain gradient(point.rows(), point.cols());
    for (Index at = 0; at < point.size(); ++at) {
        const double value = point(at);
        point(at) = value + step;
        const double above = loss(point);
        point(at) = value - step;
        gradient(at) = (above - loss(point)) / (2 * step);
        point(at) = value;
    }
    return tuned(gradient);
}

}  // namespace ucmf::test
