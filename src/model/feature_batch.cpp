#include "ucmf/model/feature_batch.hpp"

#include "ucmf/kernels/packing.hpp"
#include "ucmf/kernels/rows.hpp"

namespace ucmf {
namespace {

// Out of 256.
constexpr int neighbours_hidden = 8;
constexpr int labels_hidden = 16;

constexpr Index prefetch_distance = 8;

// The hardware takes over after the first lines of a long row.
[[gnu::always_inline]] inline void prefetch_row(const Features& features, NodeId row) {
    const float* values = features.values_of(row).data();
    const std::int32_t* columns = features.columns_of(row).data();
    const Index count = std::min(features.length(row), 5 * floats_per_line);
    for (Index at = 0; at < count; at += floats_per_line) {
        __builtin_prefetch(columns + at);
        __builtin_prefetch(values + at);
    }
}

}  // namespace

void ContextRows::gather(std::span<const NodeId> rows, Matrix& out) const {
    out.reshape(std::ssize(rows), columns);
    kernels::gather_scaled_rows({packed, columns, precision}, rows, factors[0], out);
}

FeatureBatch::FeatureBatch(const Shard& shard, bool with_bias, const ContextRows* context)
    : shard_(shard),
      with_bias_(with_bias),
      context_(context),
      sparse_(shard.features.is_dense() ? 0 : shard.info.features + 1) {}

void FeatureBatch::gather(std::span<const NodeId> rows, const InputDropout& dropout) {
    nodes_.clear();
    for (const NodeId row : rows) nodes_.push_back(shard_.nodes[row]);
    if (context_ != nullptr) gather_context(rows, dropout.context);
    if (shard_.features.is_dense()) return gather_dense_features(rows, dropout.features);
    gather_sparse_features(rows, dropout.features);
}

void FeatureBatch::gather_dense_features(std::span<const NodeId> rows, const Dropout& dropout) {
    const Index count = std::ssize(rows);
    const Index width = shard_.info.features;
    feature_values_.reshape(count, width);
    if (!sees_features()) set_zero(feature_values_);
    for (Index at = 0; at < count && sees_features(); ++at) {
        if (at + prefetch_distance < count)
            prefetch_row(shard_.features, rows[at + prefetch_distance]);
        shard_.features.copy_dense_rows({rows[at], rows[at] + 1}, feature_values_.slice(at, 1));
    }
    mask_.draw(dropout, nodes_, width);
    mask_.apply(feature_values_);

    joined_.reshape(count, width + 1 + context_values_.columns());
    for (Index at = 0; at < count; ++at) {
        std::copy_n(feature_values_[at], width, joined_[at]);
        joined_[at][width] = with_bias_ ? 1 : 0;
        if (context_ != nullptr)
            std::copy_n(context_values_[at], context_->columns, joined_[at] + width + 1);
    }
}

void FeatureBatch::gather_sparse_features(std::span<const NodeId> rows, const Dropout& dropout) {
    const Features& features = shard_.features;
    const Index count = std::ssize(rows);
    Index most_entries = count;
    for (const NodeId row : rows) most_entries += features.length(row);

    const int threshold = dropout.threshold();
    const float scale = dropout.scale();
    kernels::Entry* out = sparse_.start(count, most_entries);
    for (Index at = 0; at < count; ++at) {
        if (at + prefetch_distance < count) prefetch_row(features, rows[at + prefetch_distance]);
        const std::span<const std::int32_t> columns =
            features.columns_of(rows[at]).first(sees_features() ? features.length(rows[at]) : 0);
        const std::span<const float> values = features.values_of(rows[at]);
        if (dropout.active()) {
            if (noise_.size() < columns.size()) noise_.resize(padded(2 * std::ssize(columns)));
            const std::uint8_t* noise = noise_.data();
            dropout.draw_noise(nodes_[at], std::ssize(columns), noise_.data());
            for (std::size_t k = 0; k < columns.size(); ++k) {
                *out = {columns[k], values[k] * scale};
                out += noise[k] >= threshold;  // A branch would be mispredicted half the time.
            }
        } else {
            for (std::size_t k = 0; k < columns.size(); ++k) *out++ = {columns[k], values[k]};
        }
        if (with_bias_) *out++ = {static_cast<std::int32_t>(shard_.info.features), 1};
        sparse_.end_row(at, out);
    }
    sparse_.finish();
}

void FeatureBatch::gather_context(std::span<const NodeId> rows, const Dropout& dropout) {
    context_->gather(rows, context_values_);
    if (!dropout.active()) return;
    mask_.draw(dropout, nodes_, context_->columns);
    mask_.apply(context_values_);

    if (shard_.info.features == 0 || !sees_features())
        return;  // Without features, nothing would be left.
    const Dropout hiding = dropout.for_layer(0);
    std::array<std::uint8_t, padded(1)> noise{};
    for (Index at = 0; at < std::ssize(rows); ++at) {
        hiding.draw_noise(nodes_[at], 1, noise.data());
        if (noise[0] >= neighbours_hidden + labels_hidden) continue;
        const Index first = noise[0] < neighbours_hidden ? context_->first_from_neighbours
                                                         : context_->first_from_labels;
        std::ranges::fill(context_values_.row(at).subspan(first), 0.0F);
    }
}

void FeatureBatch::multiply(ConstView weights, View out) {
    if (shard_.features.is_dense()) return products_.multiply(joined_, weights, out);
    sparse_.multiply(weights.slice(0, sparse_.columns()), out);
    if (context_ == nullptr) return;
    const ConstView for_context = weights.slice(sparse_.columns(), context_values_.columns());
    products_.multiply(context_values_, for_context, out, kernels::Store::add);
}

}  // namespace ucmf
