// Dense products for training steps, which bear more rounding than answers do.
#pragma once

#include "ucmf/kernels/products.hpp"

namespace ucmf::kernels {

/// Whether the instruction set in use multiplies bfloats, which have 8 significant bits.
bool has_bfloat_products();

/// At half precision, and where there are such products, the factors are rounded to bfloats and
/// summed in 32 bits, at up to twice the speed. Otherwise these are the plain products.
class QuickProducts {
public:
    void set(Precision precision) { precision_ = precision; }

    /// c = a · b
    void multiply(ConstView a, ConstView b, View c, Store store = Store::replace);
    /// c = aᵀ · b, with those columns of a, from `first`, for which c has rows.
    void multiply_transposed(ConstView a, Index first, ConstView b, View c);

private:
    bool rounds() const { return precision_ == Precision::half && has_bfloat_products(); }

    Precision precision_ = Precision::single;
    Matrix left_;  // In these two, each float is a pair of bfloats.
    Matrix right_;
};

}  // namespace ucmf::kernels
