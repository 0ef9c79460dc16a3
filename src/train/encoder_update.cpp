#include "ucmf/train/encoder_update.hpp"

namespace ucmf {

void share_with_team(const Team& team, Matrix& weights, Optimiser& optimiser) {
    for (Matrix* matrix : {&weights, &optimiser.means(), &optimiser.squares()}) team.share(*matrix);
}

EncoderUpdate::EncoderUpdate(const Communicator& comm, Encoder& encoder, Optimiser optimiser)
    : team_(comm.team()),
      encoder_(encoder),
      optimiser_(std::move(optimiser)),
      sums_{Transfers(team_.counterparts()), Transfers(team_.counterparts())} {
    if (encoder.is_table()) return;
    pool_.emplace(team_, encoder.batch().sparse().columns());
    touched_bits_.resize(divide_up(pool_->own_features(), 64));
}

void EncoderUpdate::apply(Index step, std::span<const NodeId> rows, ConstView vectors,
                          View gradient) {
    optimiser_.start_step(step);
    if (!pool_) return encoder_.update_rows(rows, vectors, gradient, optimiser_);
    encoder_.backpropagate(rows, vectors, gradient);
    share_with_team(team_, encoder_.weights(), optimiser_);
    const GradientFactors factors = pool_->pool(encoder_.batch(), gradient);
    agree_on_touched_rows(factors);
    reduce_and_update(factors);
    team_.meet();
}

void EncoderUpdate::agree_on_touched_rows(const GradientFactors& factors) {
    std::ranges::fill(touched_bits_, 0);
    factors.sparse.mark_columns(touched_bits_);
    team_.counterparts().reduce_each(std::span(touched_bits_), Reduce::bit_or);
    touched_features_.clear();
    for (std::int32_t word = 0; word < std::ssize(touched_bits_); ++word)
        for (std::uint64_t bits = touched_bits_[word]; bits != 0; bits &= bits - 1)
            touched_features_.push_back(word * 64 + std::countr_zero(bits));
    factors.sparse.index_columns(touched_features_);

    touched_.resize(touched_features_.size());
    std::ranges::transform(touched_features_, touched_.begin(),
                           [this](std::int32_t column) { return pool_->feature_of(column); });
    const Index first_dense = encoder_.batch().sparse().columns();
    for (Index at = factors.dense_columns.first; at < factors.dense_columns.last; ++at)
        touched_.push_back(static_cast<std::int32_t>(first_dense + at));
}

void EncoderUpdate::compute_piece(const GradientFactors& factors, Range piece,
                                  View gradient) const {
    const Index features = std::ssize(touched_features_);
    const Range of_features{piece.first, std::clamp(features, piece.first, piece.last)};
    if (of_features.size() > 0)
        factors.sparse.multiply_transposed(of_features, factors.upstream,
                                           gradient.slice(0, of_features.size()));
    if (of_features.last < piece.last)
        encoder_.batch().products().multiply_transposed(
            factors.dense, factors.dense_columns.first + of_features.last - features,
            factors.upstream, gradient.slice(of_features.size(), piece.last - of_features.last));
}

void EncoderUpdate::reduce_and_update(const GradientFactors& factors) {
    // A piece is computed, summed and applied while it is still in the second-level cache.
    constexpr Index piece_floats = 1 << 16;
    const Communicator& teams = team_.counterparts();
    const Range all{0, std::ssize(touched_)};
    const Index count =
        std::min(all.size(), divide_up(all.size() * factors.upstream.stride(), piece_floats));
    const auto compute = [&](Index index) {
        const Range piece = all.share(index, count);
        Matrix& gradient = pieces_[index % 2];
        gradient.reshape(piece.size(), factors.upstream.columns);
        compute_piece(factors, piece, gradient);
        if (count == 1) return teams.reduce_each(gradient.view().storage());
        sums_[index % 2].sum(gradient.view().storage());
    };
    const auto update = [&](Index index) {
        const Range piece = all.share(index, count);
        sums_[index % 2].wait();
        optimiser_.update(encoder_.weights(),
                          std::span(touched_).subspan(piece.first, piece.size()),
                          pieces_[index % 2]);
    };

    const Index lead = teams.size() == 1 ? 0 : 1;
    for (Index index = 0; index < count + lead; ++index) {
        if (index < count) compute(index);
        if (index >= lead) update(index - lead);
    }
}

}  // namespace ucmf
