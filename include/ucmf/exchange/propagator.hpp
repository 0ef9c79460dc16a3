#pragma once

#include "ucmf/exchange/exchange.hpp"
#include "ucmf/graph/shard.hpp"

namespace ucmf {

/// Multiplies by the normalised adjacency D^-1/2 (A + I) D^-1/2 of the usable edges. The matrix is
/// symmetric, so the same product carries gradients backwards.
class Propagator {
public:
    /// Collective.
    Propagator(const Communicator& comm, const Shard& shard);

    /// Collective. `in` and `out` have a row for each of the shard's, and may be the same.
    /// Returns the bytes that this rank sent.
    Index apply(ConstView in, View out);

    /// D^-1/2 for this rank's rows.
    std::span<const float> scales() const { return scales_; }

private:
    const SparseRows& edges_;
    float loop_weight_;  // The mean edge weight, so that the unit of the weights is immaterial.
    std::vector<float> scales_;
    std::vector<std::int32_t> working_columns_;
    Route route_;
    Exchange exchange_;
    Matrix working_;
};

}  // namespace ucmf
