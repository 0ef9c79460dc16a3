#include "ucmf/context/moments.hpp"

#include <Eigen/Eigenvalues>

#include "ucmf/kernels/products.hpp"
#include "ucmf/kernels/rows.hpp"

namespace ucmf {

Matrix centre(const Communicator& comm, View rows) {
    std::vector<double> sums(rows.columns + 1, 0.0);
    for (Index row = 0; row < rows.rows; ++row)
        for (Index column = 0; column < rows.columns; ++column) sums[column] += rows[row][column];
    sums.back() = static_cast<double>(rows.rows);
    comm.reduce_each(std::span(sums));
    Matrix mean(1, rows.columns);
    for (Index column = 0; column < rows.columns; ++column)
        mean[0][column] = static_cast<float>(sums[column] / std::max(1.0, sums.back()));
    for (Index row = 0; row < rows.rows; ++row) kernels::blend(mean, -1, 1, rows.slice(row, 1));
    return mean;
}

Matrix gram_matrix(const Communicator& comm, ConstView rows) {
    // Sums over many rows are gathered in doubles, a block at a time.
    constexpr Index rows_a_partial_sum = 2048;
    Matrix gram(rows.columns, rows.columns);
    const std::span<float> values = gram.view().storage();
    std::vector<double> sums(values.size(), 0.0);
    for (Index first = 0; first < rows.rows; first += rows_a_partial_sum) {
        const ConstView block = rows.slice(first, std::min(rows_a_partial_sum, rows.rows - first));
        kernels::multiply_transposed(block, block, gram);
        for (std::size_t at = 0; at < sums.size(); ++at) sums[at] += values[at];
    }
    comm.reduce_each(std::span(sums));
    std::ranges::copy(sums, values.begin());
    return gram;
}

Matrix symmetric_power(ConstView matrix, double exponent) {
    constexpr double faintest_eigenvalue_share = 1e-5;
    const Index size = matrix.rows;
    Eigen::MatrixXd values(size, size);
    for (Index row = 0; row < size; ++row)
        for (Index column = 0; column < size; ++column) values(row, column) = matrix[row][column];
    const Eigen::SelfAdjointEigenSolver<Eigen::MatrixXd> solver(values);
    const double floor = faintest_eigenvalue_share * solver.eigenvalues()[size - 1];
    Matrix power(size, size);
    if (!(floor > 0)) return power;
    Matrix axes(size, size);
    for (Index axis = 0; axis < size; ++axis) {
        const double root =
            std::pow(std::max(0.0, solver.eigenvalues()[axis]) + floor, exponent / 2);
        for (Index at = 0; at < size; ++at)
            axes[axis][at] = static_cast<float>(root * solver.eigenvectors()(at, axis));
    }
    kernels::multiply_transposed(axes, axes, power);
    return power;
}

void transform_rows(View rows, ConstView square) {
    constexpr Index rows_a_block = 192;
    Matrix before;
    for (Index first = 0; first < rows.rows; first += rows_a_block) {
        const View block = rows.slice(first, std::min(rows_a_block, rows.rows - first));
        before.assign(block);
        kernels::multiply(before, square, block);
    }
}

}  // namespace ucmf
