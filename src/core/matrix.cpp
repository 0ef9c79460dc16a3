#include "ucmf/core/matrix.hpp"

#include <cstring>

#include "ucmf/core/memory.hpp"

namespace ucmf {

Matrix::Matrix(Index rows, Index columns, Pages pages)
    : large_(std::move(pages)), capacity_(rows * padded(columns)), rows_(rows), columns_(columns) {}

// Rows are read at random, so all but small matrices go on huge pages to spare the TLB.
void Matrix::allocate_zeros(Index floats) {
    constexpr Index least_large_bytes = 512 << 10;
    const Index bytes = floats * Index{sizeof(float)};
    *this = Matrix();
    if (bytes >= least_large_bytes) {
        large_ = Pages(bytes);
    } else {
        constexpr Index line_bytes = floats_per_line * sizeof(float);
        small_.reset(static_cast<float*>(std::aligned_alloc(line_bytes, bytes)));
        if (!small_) throw OutOfMemory(static_cast<double>(bytes));
        std::fill_n(small_.get(), floats, 0.0F);
    }
    capacity_ = floats;
}

void Matrix::reshape(Index rows, Index columns) {
    const Index needed = rows * padded(columns);
    if (needed > capacity_) {
        allocate_zeros(capacity_ == 0 ? needed : padded(needed + needed / 4));
    } else if (columns != columns_) {
        std::fill_n(values(), capacity_, 0.0F);
    }
    rows_ = rows;
    columns_ = columns;
}

void Matrix::assign(ConstView source) {
    reshape(source.rows, source.columns);
    copy(source, *this);
}

void set_zero(View matrix) {
    std::ranges::fill(matrix.storage(), 0.0F);
}

void copy(ConstView source, View destination) {
    std::copy_n(source.data, source.storage().size(), destination.data);
}

void pack(ConstView source, std::span<float> destination) {
    for (Index row = 0; row < source.rows; ++row)
        std::copy_n(source[row], source.columns, destination.data() + row * source.columns);
}

// By the exponents' bits, two values at a time and without branches.
bool all_finite(std::span<const float> values) {
    constexpr std::uint64_t exponents = 0x7f800000'7f800000;
    constexpr std::uint64_t one_more = 0x00800000'00800000;
    std::uint64_t overflows = 0;
    for (std::size_t at = 0; at + 1 < values.size(); at += 2) {
        std::uint64_t bits = 0;
        std::memcpy(&bits, &values[at], sizeof bits);
        overflows |= (bits & exponents) + one_more;
    }
    return (overflows & (one_more << 8)) == 0 && (values.empty() || std::isfinite(values.back()));
}

Index argmax(std::span<const float> values) {
    // Two maxima halve the chain of dependent comparisons.
    std::array<float, 2> largest{values.front(), values.back()};
    for (std::size_t at = 1; at + 1 < values.size(); at += 2)
        largest = {std::max(largest[0], values[at]), std::max(largest[1], values[at + 1])};
    const auto found = std::ranges::find(values, std::max(largest[0], largest[1]));
    return found == values.end() ? 0 : found - values.begin();
}

}  // namespace ucmf
