// For each positive pair (i, j):  −log σ(s · vi·vj) − w · mean over negatives n of log σ(−s ·
// vi·vn). A node is never scored against itself.
#pragma once

#include "ucmf/kernels/scores.hpp"

namespace ucmf {

/// One rank's share of a step, as rows of a working matrix.
struct PairBatch {
    std::span<const std::int32_t> sources;  ///< Numbered from 0 without gaps.
    std::span<const std::int32_t> targets;
    /// Shared by all pairs, or else the same number for each pair in turn.
    std::span<const std::int32_t> negatives;
    bool negatives_are_shared = false;
    /// Where each set of pairs starts, and the last ends, if the shared negatives are divided
    /// evenly among several. A source is in one set only, and later sets have later sources.
    std::span<const Index> set_offsets;
};

class StructureLoss {
public:
    /// The loss is divided by `global_batch_size`, so that its sum over the ranks is the mean.
    StructureLoss(double score_scale, double negative_weight, double global_batch_size);

    /// Sets `gradient`. Returns this rank's share of the loss if `measure`, else 0.
    double evaluate(const PairBatch& batch, ConstView vectors, View gradient, bool measure);
    /// The same in two parts, whose losses add up. The first sets `gradient`, and finishes the rows
    /// from `own_rows` on, which can then travel. The second adds to the rows before.
    double evaluate_ghosts(const PairBatch& batch, Index own_rows, ConstView vectors, View gradient,
                           bool measure);
    double evaluate_rest(const PairBatch& batch, Index own_rows, ConstView vectors, View gradient,
                         bool measure);

private:
    double shared_negatives(const PairBatch& batch, ConstView vectors, View gradient, bool measure);
    /// Sets the gradient of the `sources`, and adds to that of the `negatives`.
    double one_set(Range sources, std::span<const std::int32_t> negatives, ConstView vectors,
                   View gradient, View negative_gradient, bool measure);
    /// Adds weight · softplus(scale · v[source]·v[other]) for each source's run of `others`, as
    /// far as they are `among` those rows.
    double pairs(std::span<const std::int32_t> sources, std::span<const std::int32_t> others,
                 Range among, float scale, float weight, ConstView vectors, View gradient,
                 bool measure);

    float scale_;
    float negative_weight_;
    float pair_weight_;

    std::vector<float> source_weights_;
    Matrix negatives_;
    Matrix negatives_transposed_;
    Matrix negative_gradient_;
    Matrix scores_;
};

}  // namespace ucmf
