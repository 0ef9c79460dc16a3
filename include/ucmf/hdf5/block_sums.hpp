// HDF5 checks only its metadata, so every dataset carries checksums of its values. There is one for
// each block of rows, so a reader of some rows checks only those. Each is a sum over its rows, so
// it does not matter which rank wrote which.
#pragma once

#include "ucmf/core/types.hpp"

namespace ucmf::h5 {

/// The attribute of a dataset that holds them. It goes when a user replaces the dataset.
inline constexpr const char* checksums_attribute = "checksums";

class BlockSums {
public:
    BlockSums() = default;
    /// All 0, for a dataset of this many rows and bytes.
    BlockSums(Index rows, Index bytes);
    /// Nothing unless `to_text` could have given it.
    static std::optional<BlockSums> from_text(Index rows, std::string_view text);
    std::string to_text() const;

    std::span<std::uint64_t> values() { return sums_; }
    Range blocks_of(Range rows) const;
    Range rows_of(Index block) const;

    void add(Range rows, std::span<const std::byte> bytes);
    /// For texts of variable length.
    void add(Index first_row, std::span<const std::string> texts);
    /// `bytes` or `texts` are the whole block.
    bool matches(Index block, std::span<const std::byte> bytes) const;
    bool matches(Index block, std::span<const std::string> texts) const;

private:
    Index rows_a_block() const;

    Index rows_ = 0;
    std::vector<std::uint64_t> sums_;
};

}  // namespace ucmf::h5
