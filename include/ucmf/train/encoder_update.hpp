#pragma once

#include "ucmf/model/encoder.hpp"
#include "ucmf/train/batch_pool.hpp"

namespace ucmf {

/// Collective over the team. From now on it holds one copy of `weights` and of their optimiser's
/// state. Updates call it, since until the first one every rank may load values into its own.
void share_with_team(const Team& team, Matrix& weights, Optimiser& optimiser);

/// Carries one loss's gradient from an encoder's vectors to its weights, and applies it.
///
/// A table's rows are updated by their owner. Of shared weights, each member of a team looks after
/// some rows. Those that any rank touched are summed over the teams in pieces, each travelling
/// while the next is computed.
class EncoderUpdate {
public:
    /// Collective.
    EncoderUpdate(const Communicator& comm, Encoder& encoder, Optimiser optimiser);

    /// Collective. `rows` and `vectors` are those last encoded; `gradient` is used up.
    void apply(Index step, std::span<const NodeId> rows, ConstView vectors, View gradient);

    Optimiser& optimiser() { return optimiser_; }

private:
    void agree_on_touched_rows(const GradientFactors& factors);
    void compute_piece(const GradientFactors& factors, Range piece, View gradient) const;
    void reduce_and_update(const GradientFactors& factors);

    const Team& team_;
    Encoder& encoder_;
    Optimiser optimiser_;
    std::optional<BatchPool> pool_;
    std::vector<std::uint64_t> touched_bits_;
    std::vector<std::int32_t> touched_features_;  // As columns of the pooled batch.
    std::vector<std::int32_t> touched_;  // The same and the dense columns, as rows of the weights.
    std::array<Matrix, 2> pieces_;
    std::array<Transfers, 2> sums_;
};

}  // namespace ucmf
