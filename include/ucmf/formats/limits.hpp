// What a file may ask of us. Each limit is far above real use, and is checked before allocating.
#pragma once

#include "ucmf/text/limits.hpp"

namespace ucmf::formats {

constexpr Index most_nodes = std::numeric_limits<NodeId>::max();
constexpr Index most_features = 100'000'000;
constexpr Index most_id_bytes = 4096;
constexpr Index most_splits = 1000;
/// A text column gives a feature to each of its commonest values, up to this many.
constexpr Index most_category_values = 100;
/// Deflate cannot shrink data by more than this factor.
constexpr Index most_compression = 1032;

/// Empty rows take no room in a sparse file, but do in memory.
inline void check_declared_rows(Index rows, Index entries) {
    constexpr Index free_rows = 1'000'000;
    constexpr Index rows_an_entry = 100;
    if (rows < 0 || rows > most_nodes)
        throw InputError("it declares a size of {}; the limit is {}", rows, most_nodes);
    if (rows > free_rows + rows_an_entry * entries)
        throw InputError(
            "it declares a size of {} but has {} entries; the limit is {} plus {} an entry", rows,
            entries, free_rows, rows_an_entry);
}

/// Each feature has weights on every rank, though no node may have it.
inline void check_feature_count(Index features, Index entries) {
    constexpr Index free_features = Index{1} << 24;
    constexpr Index features_an_entry = 10;
    if (features > most_features)
        throw InputError("it has {} features; the limit is {}", features, most_features);
    if (features > free_features + features_an_entry * entries)
        throw InputError(
            "it implies {} features but has {} values, and their model would be too large to hold; "
            "the limit is {} plus {} a value, so number the features without gaps",
            features, entries, free_features, features_an_entry);
}

}  // namespace ucmf::formats
