#include "ucmf/model/structure_loss.hpp"

#include "ucmf/kernels/products.hpp"
#include "ucmf/kernels/rows.hpp"

namespace ucmf {

StructureLoss::StructureLoss(double score_scale, double negative_weight, double global_batch_size)
    : scale_(static_cast<float>(score_scale)),
      negative_weight_(static_cast<float>(negative_weight)),
      pair_weight_(static_cast<float>(1 / global_batch_size)) {}

double StructureLoss::evaluate(const PairBatch& batch, ConstView vectors, View gradient,
                               bool measure) {
    const double loss = evaluate_ghosts(batch, vectors.rows, vectors, gradient, measure);
    return loss + evaluate_rest(batch, vectors.rows, vectors, gradient, measure);
}

double StructureLoss::evaluate_ghosts(const PairBatch& batch, Index own_rows, ConstView vectors,
                                      View gradient, bool measure) {
    if (batch.sources.empty() || !batch.negatives_are_shared) set_zero(gradient);
    if (batch.sources.empty()) return 0;
    double loss = 0;
    if (batch.negatives_are_shared) {
        loss = shared_negatives(batch, vectors, gradient, measure);
    } else {
        const auto each = static_cast<float>(std::ssize(batch.negatives)) /
                          static_cast<float>(std::ssize(batch.sources));
        loss = pairs(batch.sources, batch.negatives, {0, vectors.rows}, scale_,
                     pair_weight_ * negative_weight_ / each, vectors, gradient, measure);
    }
    return loss + pairs(batch.sources, batch.targets, {own_rows, vectors.rows}, -scale_,
                        pair_weight_, vectors, gradient, measure);
}

double StructureLoss::evaluate_rest(const PairBatch& batch, Index own_rows, ConstView vectors,
                                    View gradient, bool measure) {
    return pairs(batch.sources, batch.targets, {0, own_rows}, -scale_, pair_weight_, vectors,
                 gradient, measure);
}

// A source that starts several pairs meets the same negatives each time, so it is scored once and
// weighted by that count.
double StructureLoss::shared_negatives(const PairBatch& batch, ConstView vectors, View gradient,
                                       bool measure) {
    const Index sources = std::ranges::max(batch.sources) + 1;
    const std::array<Index, 2> all_pairs{0, std::ssize(batch.sources)};
    const std::span<const Index> offsets =
        batch.set_offsets.empty() ? std::span<const Index>(all_pairs) : batch.set_offsets;
    const Index sets = std::ssize(offsets) - 1;
    const Index count = std::ssize(batch.negatives) / sets;
    const float weight = pair_weight_ * negative_weight_ / static_cast<float>(count);
    source_weights_.assign(sources, 0);
    for (const std::int32_t source : batch.sources) source_weights_[source] += weight;
    negative_gradient_.reshape(sets * count, vectors.columns);
    set_zero(negative_gradient_);

    const auto first_source = [&](Index set) {
        return offsets[set] < offsets.back() ? batch.sources[offsets[set]] : sources;
    };
    double loss = 0;
    for (Index set = 0; set < sets; ++set)
        loss += one_set({first_source(set), first_source(set + 1)},
                        batch.negatives.subspan(set * count, count), vectors, gradient,
                        negative_gradient_.slice(set * count, count), measure);
    set_zero(gradient.slice(sources, gradient.rows - sources));
    kernels::add_to_rows(negative_gradient_, batch.negatives, gradient);
    return loss;
}

double StructureLoss::one_set(Range sources, std::span<const std::int32_t> negatives,
                              ConstView vectors, View gradient, View negative_gradient,
                              bool measure) {
    // So low that it has no loss and no gradient.
    constexpr float ignored_score = -1e20F;
    // Sources are scored in blocks whose three products run while the block is in cache.
    constexpr Index sources_a_block = 96;
    const Index count = std::ssize(negatives);
    negatives_.reshape(count, vectors.columns);
    kernels::gather_rows(vectors, negatives, negatives_);
    kernels::transpose(negatives_, negatives_transposed_);
    double loss = 0;
    for (Index first = sources.first; first < sources.last; first += sources_a_block) {
        const ConstView block =
            vectors.slice(first, std::min(sources_a_block, sources.last - first));
        scores_.reshape(block.rows, count);
        kernels::multiply(block, negatives_transposed_, scores_);
        for (Index n = 0; n < count; ++n)
            if (const Index row = negatives[n] - first; row >= 0 && row < block.rows)
                scores_[row][n] = ignored_score;
        loss += kernels::softplus_slopes(scores_, &source_weights_[first], scale_, measure);
        kernels::multiply(scores_, negatives_, gradient.slice(first, block.rows));
        kernels::multiply_transposed(scores_, block, negative_gradient, kernels::Store::add);
    }
    return loss;
}

double StructureLoss::pairs(std::span<const std::int32_t> sources,
                            std::span<const std::int32_t> others, Range among, float scale,
                            float weight, ConstView vectors, View gradient, bool measure) {
    if (sources.empty() || among.size() == 0) return 0;
    // In blocks, so that the rows are still in cache for the backward pass.
    constexpr Index pairs_a_block = 16;
    std::array<kernels::RowPair, pairs_a_block> block{};
    std::array<float, padded(pairs_a_block)> scores{};
    Index filled = 0;
    double loss = 0;
    const auto finish_block = [&] {
        const auto full = std::span(block).first(filled);
        kernels::dot_pairs(vectors, full, scores.data());
        loss += kernels::softplus_slopes({scores.data(), 1, filled}, &weight, scale, measure);
        kernels::dot_pairs_backward(vectors, full, scores.data(), gradient);
        filled = 0;
    };
    const std::size_t each = others.size() / sources.size();
    for (std::size_t at = 0; at < sources.size(); ++at) {
        for (const std::int32_t other : others.subspan(at * each, each)) {
            block[filled] = {sources[at], other};  // A branch here would often be mispredicted.
            filled += int{other != sources[at]} & int{among.has(other)};
            if (filled == pairs_a_block) finish_block();
        }
    }
    finish_block();
    return loss;
}

}  // namespace ucmf
