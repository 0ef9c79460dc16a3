#include "ucmf/model/dropout.hpp"

#include <cstring>

#include "ucmf/kernels/rows.hpp"

namespace ucmf {

void Dropout::draw_noise(NodeId node, Index count, std::uint8_t* noise) const {
    static_assert(sizeof(Random::Words) == floats_per_line);
    for (Index at = 0; at < count; at += floats_per_line) {
        const Random::Words words = random_.words(node, at);
        std::memcpy(noise + at, words.data(), sizeof words);
    }
}

void DropoutMask::draw(const Dropout& dropout, std::span<const NodeId> nodes, Index columns) {
    dropout_ = dropout;
    if (!dropout.active()) return;
    noise_.resize(nodes.size() * padded(columns));
    for (Index row = 0; row < std::ssize(nodes); ++row)
        dropout.draw_noise(nodes[row], columns, &noise_[row * padded(columns)]);
}

void DropoutMask::apply(View values) const {
    if (dropout_.active())
        kernels::drop_values(noise_.data(), dropout_.threshold(), dropout_.scale(), values);
}

}  // namespace ucmf
