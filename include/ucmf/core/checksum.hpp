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

}  // namespace ucmf
