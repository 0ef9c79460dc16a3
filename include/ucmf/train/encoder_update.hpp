#pragma once

#include "ucmf/comm/communicator.hpp"
#include "ucmf/model/encoder.hpp"
#include "ucmf/model/optimiser.hpp"

namespace ucmf {

/// Carries one loss's gradient from an encoder's vectors to its weights, and applies it.
///
/// A table's rows are updated by their owner. For shared weights, the rows that any rank touched
/// are summed over the ranks in pieces, each travelling while the next is computed, and every
/// rank applies the same update.
class EncoderUpdate {
public:
    EncoderUpdate(const Communicator& comm, Encoder& encoder, Optimiser optimiser);

    /// Collective. `rows` and `vectors` are those last encoded; `gradient` is used up.
    /// Returns the bytes that this rank put into reductions.
    Index apply(Index step, std::span<const NodeId> rows, ConstView vectors, View gradient);

    Optimiser& optimiser() { return optimiser_; }

private:
    void agree_on_touched_rows();
    void reduce_and_update(ConstView upstream);

    const Communicator& comm_;
    Encoder& encoder_;
    Optimiser optimiser_;
    std::vector<std::uint64_t> touched_bits_;
    std::vector<std::int32_t> touched_;
    std::array<Matrix, 2> pieces_;
    std::array<Transfers, 2> sums_;
};

}  // namespace ucmf
