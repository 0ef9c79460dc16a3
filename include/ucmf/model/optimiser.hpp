#pragma once

#include "ucmf/kernels/updates.hpp"

namespace ucmf {

/// Row-wise Adagrad keeps one number a row where Adam keeps two a weight, which suits large tables.
enum class Method { adam, row_adagrad };

/// One loss's optimiser state for one weight matrix.
class Optimiser {
public:
    Optimiser(Method method, ConstView weights, double rate, double l2 = 0);

    /// From now on Adam's rate falls evenly over that many steps, if any, to a small share.
    void anneal(Index steps) { annealing_ = steps; }

    /// `step` is the loss's global count, from 0, which Adam's bias correction needs.
    void start_step(Index step);
    /// Changes only `rows` of the weights and of the state. Rows must be distinct.
    void update(View weights, std::span<const std::int32_t> rows, ConstView gradient);
    /// Likewise, where `gradient` has a row for each of the weights.
    void update_range(View weights, Range rows, ConstView gradient);
    /// Adagrad only. `update` from the gradient for the rows scaled to length 1, which it uses up.
    void update_unit_rows(View weights, std::span<const std::int32_t> rows,
                          const float* inverse_norms, View gradient) {
        kernels::row_adagrad_of_unit_rows(rule_, gradient, inverse_norms, rows, weights, squares_);
    }

    Method method() const { return method_; }
    Matrix& means() { return means_; }  ///< Empty for Adagrad.
    Matrix& squares() { return squares_; }

private:
    Method method_;
    double rate_;
    Index annealing_ = 0;
    kernels::UpdateRule rule_;
    Matrix means_;
    Matrix squares_;
    std::vector<std::int32_t> range_;
};

}  // namespace ucmf
