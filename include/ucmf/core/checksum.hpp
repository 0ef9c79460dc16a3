#pragma once

#include <cstddef>
#include <cstdint>
#include <span>

namespace ucmf {

/// Folds `bytes` into `state`. It tells graphs apart and detects damage; it is not cryptographic.
/// Stored files hold its values, so it must never change.
std::uint64_t checksum(std::uint64_t state, std::span<const std::byte> bytes);

template <class Container>
std::uint64_t checksum_of(std::uint64_t state, const Container& values) {
    return checksum(state, std::as_bytes(std::span(values)));
}

/// A checksum of rows of `row_bytes` that start at row `first_row` of some table. It is a sum of
/// terms, so those of a table's pieces add up to the whole's, however it is cut. It must never
/// change either.
std::uint64_t additive_checksum(std::uint64_t first_row, std::size_t row_bytes,
                                std::span<const std::byte> rows);

}  // namespace ucmf
