#include "ucmf/core/checksum.hpp"

#include <cstring>

namespace ucmf {
namespace {

// One-to-one in both arguments, so a change to a single word always changes the result.
std::uint64_t fold(std::uint64_t state, std::uint64_t word) {
    const std::uint64_t mixed = (state ^ word) * 0x9e3779b97f4a7c15;
    return mixed ^ (mixed >> 29);
}

}  // namespace

std::uint64_t checksum(std::uint64_t state, std::span<const std::byte> bytes) {
    state = fold(fold(state, 1), bytes.size());
    std::uint64_t word = 0;
    for (; bytes.size() >= sizeof word; bytes = bytes.subspan(sizeof word)) {
        std::memcpy(&word, bytes.data(), sizeof word);
        state = fold(state, word);
    }
    word = 0;
    if (!bytes.empty()) std::memcpy(&word, bytes.data(), bytes.size());
    return fold(fold(state, word), 0);
}

}  // namespace ucmf
