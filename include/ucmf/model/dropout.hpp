#pragma once

#include "ucmf/core/matrix.hpp"
#include "ucmf/core/random.hpp"

namespace ucmf {

/// One step's dropout. A node's mask depends on the node alone, not on its place in a batch.
class Dropout {
public:
    /// Drops nothing.
    Dropout() = default;
    /// `rate` is rounded to a multiple of 1/256.
    Dropout(double rate, const Random& random)
        : threshold_(std::min(255, static_cast<int>(std::lround(rate * 256)))), random_(random) {}

    bool active() const { return threshold_ > 0; }
    /// A value is dropped if its byte of noise is below this.
    int threshold() const { return threshold_; }
    float scale() const { return 256.0F / static_cast<float>(256 - threshold_); }
    /// The same rate with other masks.
    Dropout for_layer(int layer) const {
        Dropout other = *this;
        other.random_ = random_.fork(layer);
        return other;
    }

    /// Writes `padded(count)` bytes.
    void draw_noise(NodeId node, Index count, std::uint8_t* noise) const;

private:
    int threshold_ = 0;
    Random random_{0, Purpose::head_dropout};
};

/// Dropout's mask for one matrix. Applied to the values and then to their gradient.
class DropoutMask {
public:
    void draw(const Dropout& dropout, std::span<const NodeId> nodes, Index columns);
    void apply(View values) const;

private:
    Dropout dropout_;
    std::vector<std::uint8_t> noise_;
};

}  // namespace ucmf
