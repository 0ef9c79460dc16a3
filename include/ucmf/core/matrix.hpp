// Row-major float matrices whose rows are padded with zeros to whole cache lines. Kernels can
// then work in full SIMD vectors at any width. Whoever writes a matrix leaves its padding zero.
#pragma once

#include <cstdlib>
#include <type_traits>

#include "ucmf/core/huge_pages.hpp"
#include "ucmf/core/types.hpp"

namespace ucmf {

constexpr Index floats_per_line = 16;

constexpr Index padded(Index columns) {
    return divide_up(columns, floats_per_line) * floats_per_line;
}

/// Consecutive rows of a matrix that someone else owns.
template <class Scalar>
struct BasicView {
    Scalar* data = nullptr;
    Index rows = 0;
    Index columns = 0;

    Index stride() const { return padded(columns); }
    Scalar* operator[](Index row) const { return data + row * stride(); }
    std::span<Scalar> row(Index at) const { return {(*this)[at], static_cast<size_t>(columns)}; }
    BasicView slice(Index first, Index count) const { return {(*this)[first], count, columns}; }
    BasicView slice(Range range) const { return slice(range.first, range.size()); }
    Index bytes() const { return rows * stride() * Index{sizeof(float)}; }
    /// Every value, padding included.
    std::span<Scalar> storage() const { return {data, static_cast<size_t>(rows * stride())}; }

    operator BasicView<const float>() const { return {data, rows, columns}; }
};

using View = BasicView<float>;
using ConstView = BasicView<const float>;

class Matrix {
public:
    Matrix() = default;
    /// All zeros.
    Matrix(Index rows, Index columns) { reshape(rows, columns); }
    /// In memory that other processes may share. It must keep its shape.
    Matrix(Index rows, Index columns, Pages pages);

    /// Sets the shape of a scratch matrix and leaves its values unspecified. It allocates only to
    /// grow, and then with room to spare, so that training loops soon stop allocating.
    void reshape(Index rows, Index columns);
    void assign(ConstView source);

    Index rows() const { return rows_; }
    Index columns() const { return columns_; }
    bool is_shared() const { return large_.is_shared(); }
    View view() { return {values(), rows_, columns_}; }
    ConstView view() const { return {values(), rows_, columns_}; }
    operator View() { return view(); }
    operator ConstView() const { return view(); }

    float* operator[](Index row) { return view()[row]; }
    const float* operator[](Index row) const { return view()[row]; }
    std::span<float> row(Index at) { return view().row(at); }
    std::span<const float> row(Index at) const { return view().row(at); }
    View slice(Index first, Index count) { return view().slice(first, count); }
    ConstView slice(Index first, Index count) const { return view().slice(first, count); }

private:
    struct Free {
        void operator()(float* values) const { std::free(values); }
    };
    float* values() const {
        return small_ ? small_.get() : reinterpret_cast<float*>(large_.data());
    }
    void allocate_zeros(Index floats);  // In whole lines.

    std::unique_ptr<float, Free> small_;
    Pages large_;
    Index capacity_ = 0;
    Index rows_ = 0;
    Index columns_ = 0;
};

void set_zero(View matrix);
void copy(ConstView source, View destination);
/// Copies the rows without their padding.
void pack(ConstView source, std::span<float> destination);

bool all_finite(std::span<const float> values);

/// The position of the first largest value.
Index argmax(std::span<const float> values);

}  // namespace ucmf
