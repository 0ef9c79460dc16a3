#include "ucmf/hdf5/block_sums.hpp"

#include <charconv>

#include "ucmf/core/checksum.hpp"
#include "ucmf/core/format.hpp"

namespace ucmf::h5 {
namespace {

constexpr Index bytes_a_sum = 64 << 10;
constexpr Index digits_a_sum = 16;

// In the file, a text ends at its first zero byte.
std::uint64_t sum_of_text(Index row, const std::string& text) {
    return checksum_of(row, std::string_view(text).substr(0, text.find('\0')));
}

}  // namespace

BlockSums::BlockSums(Index rows, Index bytes)
    : rows_(rows), sums_(std::min(rows, divide_up(bytes, bytes_a_sum))) {}

std::optional<BlockSums> BlockSums::from_text(Index rows, std::string_view text) {
    if (text.empty() || text.size() % digits_a_sum != 0) return {};
    BlockSums sums;
    sums.rows_ = rows;
    for (; !text.empty(); text.remove_prefix(digits_a_sum)) {
        const char* end = text.data() + digits_a_sum;
        if (std::from_chars(text.data(), end, sums.sums_.emplace_back(), 16).ptr != end) return {};
    }
    return sums;
}

std::string BlockSums::to_text() const {
    return fmt::format("{:016x}", fmt::join(sums_, ""));
}

Range BlockSums::blocks_of(Range rows) const {
    if (rows.size() == 0) return {};
    return {rows.first / rows_a_block(), divide_up(rows.last, rows_a_block())};
}

Range BlockSums::rows_of(Index block) const {
    return {block * rows_a_block(), std::min(rows_, (block + 1) * rows_a_block())};
}

void BlockSums::add(Range rows, std::span<const std::byte> bytes) {
    const Range blocks = blocks_of(rows);
    for (Index block = blocks.first; block < blocks.last; ++block) {
        const Index row_bytes = std::ssize(bytes) / rows.size();
        const Range piece{std::max(rows.first, rows_of(block).first),
                          std::min(rows.last, rows_of(block).last)};
        sums_[block] += additive_checksum(
            piece.first, row_bytes,
            bytes.subspan((piece.first - rows.first) * row_bytes, piece.size() * row_bytes));
    }
}

void BlockSums::add(Index first_row, std::span<const std::string> texts) {
    for (Index row = first_row; const std::string& text : texts) {
        sums_[row / rows_a_block()] += sum_of_text(row, text);
        ++row;
    }
}

bool BlockSums::matches(Index block, std::span<const std::byte> bytes) const {
    const Range rows = rows_of(block);
    return sums_[block] == additive_checksum(rows.first, bytes.size() / rows.size(), bytes);
}

bool BlockSums::matches(Index block, std::span<const std::string> texts) const {
    std::uint64_t sum = 0;
    for (Index row = rows_of(block).first; const std::string& text : texts)
        sum += sum_of_text(row++, text);
    return sums_[block] == sum;
}

Index BlockSums::rows_a_block() const {
    return divide_up(rows_, std::ssize(sums_));
}

}  // namespace ucmf::h5
