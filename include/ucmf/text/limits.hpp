// What a file's bytes may ask of us. Each limit is far above real use.
#pragma once

#include "ucmf/core/error.hpp"
#include "ucmf/core/types.hpp"

namespace ucmf::text {

constexpr Index most_line_bytes = Index{64} << 20;
constexpr Index most_nesting = 32;
/// No stretch of a compressed file may grow to `free_unpacked_bytes` at more than this factor.
constexpr Index most_expansion = 500;
constexpr Index free_unpacked_bytes = Index{128} << 20;

/// The number of the line that has this position, from 1.
inline Index line_at(std::string_view text, std::size_t position) {
    return 1 + std::ranges::count(text.substr(0, position), '\n');
}

/// Throws InputError for the first line that is over the limit. Costs next to nothing.
inline void check_line_lengths(std::string_view text) {
    for (std::string_view rest = text; std::ssize(rest) > most_line_bytes;) {
        const std::string_view stretch = rest.substr(0, most_line_bytes + 1);
        std::size_t end = stretch.rfind('\n');
        if (end == std::string_view::npos) end = stretch.rfind('\r');
        if (end == std::string_view::npos)
            throw InputError("line {}: it is longer than the limit of {} MiB",
                             line_at(text, text.size() - rest.size()), most_line_bytes >> 20);
        rest.remove_prefix(end + 1);
    }
}

/// Throws InputError if `packed` bytes may not expand to `unpacked`.
inline void check_expansion(Index packed, Index unpacked) {
    if (unpacked >= free_unpacked_bytes && unpacked / most_expansion > packed)
        throw InputError(
            "it expands beyond the limit of {} times over {} MiB; if it is real data, save it "
            "uncompressed",
            most_expansion, free_unpacked_bytes >> 20);
}

}  // namespace ucmf::text
