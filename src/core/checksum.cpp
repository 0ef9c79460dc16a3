#include "ucmf/core/checksum.hpp"

#include <cstring>

namespace ucmf {
namespace {

// One-to-one in both arguments, so a change to a single word always changes the result.
std::uint64_t fold(std::uint64_t state, std::uint64_t word) {
    const std::uint64_t mixed = (state ^ word) * 0x9e3779b97f4a7c15;
    return mixed ^ (mixed >> 29);
}

// No term waits for another, so this is quicker than `checksum`, even on rows of one value.
template <class Word>
std::uint64_t sum_of_terms(std::uint64_t first_byte, std::span<const std::byte> bytes) {
    constexpr std::uint64_t step = 0xd1342543de82ef95;
    std::uint64_t place = first_byte / sizeof(Word) * step;
    std::uint64_t sum = 0;
    for (std::size_t at = 0; at < bytes.size(); at += sizeof(Word)) {
        Word word = 0;
        std::memcpy(&word, &bytes[at], sizeof word);
        place += step;
        sum += fold(fold(place, word), 0);
    }
    return sum;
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

std::uint64_t additive_checksum(std::uint64_t first_row, std::size_t row_bytes,
                                std::span<const std::byte> rows) {
    const std::uint64_t first_byte = first_row * row_bytes;
    if (row_bytes % 8 == 0) return sum_of_terms<std::uint64_t>(first_byte, rows);
    if (row_bytes % 4 == 0) return sum_of_terms<std::uint32_t>(first_byte, rows);
    return sum_of_terms<std::uint8_t>(first_byte, rows);
}

}  // namespace ucmf
