// Rows that are only stored and fetched, and never computed on in place. They can have 16-bit
// floats, which halves their memory, the time to fetch them, and the bytes between ranks.
#pragma once

#include "ucmf/core/matrix.hpp"

namespace ucmf {

/// IEEE's 32 or 16 bits. A half has 11 significant bits, and is at most 65,504.
enum class Precision { single, half };

constexpr Index values_a_float(Precision precision) {
    return precision == Precision::half ? 2 : 1;
}

/// The columns of a float matrix that has room for packed rows.
constexpr Index floats_to_pack(Index columns, Precision precision) {
    return divide_up(columns, values_a_float(precision));
}

constexpr Index packed_row_bytes(Index columns, Precision precision) {
    return padded(floats_to_pack(columns, precision)) * Index{sizeof(float)};
}

/// Packed rows inside a float matrix, so that whatever holds or sends floats serves them too.
/// Like a matrix's, they have zeros up to `padded(columns)`.
template <class Scalar>
struct BasicPackedView {
    BasicView<Scalar> floats;
    Index columns = 0;
    Precision precision = Precision::single;

    BasicPackedView slice(Range rows) const { return {floats.slice(rows), columns, precision}; }
    operator BasicPackedView<const float>() const { return {floats, columns, precision}; }
};
using PackedView = BasicPackedView<float>;
using ConstPackedView = BasicPackedView<const float>;

}  // namespace ucmf
