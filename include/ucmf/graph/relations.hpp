// What an edge means, beside the symmetric adjacency. Each entry of that has a tag, which says in
// which relations its two nodes stand, and which way round. Partitions, the structure loss and the
// plain context do not look at tags.
#pragma once

#include "ucmf/core/sparse_rows.hpp"

namespace ucmf {

/// As seen from an entry's row. Files hold these values.
enum class Way { out, in, both };

/// One relation, followed one way. `both` follows it whichever way it points.
struct Channel {
    std::int32_t relation = 0;
    Way way = Way::both;

    Channel reversed() const {
        return {relation, way == Way::both ? way : way == Way::in ? Way::out : Way::in};
    }
    /// Whether an edge that was `listed` so belongs to this channel.
    bool includes(Channel listed) const {
        return listed.relation == relation &&
               (listed.way == way || listed.way == Way::both || way == Way::both);
    }
    auto operator<=>(const Channel&) const = default;
};

/// The tag of a pair that stands in one relation.
constexpr EdgeTag tag_of(Channel channel) {
    return static_cast<EdgeTag>(3 * channel.relation + static_cast<int>(channel.way));
}
constexpr Channel channel_of(Index tag) {
    return {static_cast<std::int32_t>(tag / 3), static_cast<Way>(tag % 3)};
}

struct Relations {
    static constexpr Index most = 10'000;

    std::vector<std::string> names;      ///< Sorted. None if there is one relation.
    std::vector<std::uint8_t> directed;  ///< For each; none if the adjacency has no tags.
    /// The tags of single relations are followed by one for each row of this, which lists such.
    SparseRows mixtures;

    Index count() const { return std::max<Index>(1, std::ssize(names)); }
    bool has_tags() const { return !directed.empty(); }
    bool has_direction() const { return std::ranges::count(directed, 1) > 0; }
    Index tags() const { return 3 * count() + mixtures.rows(); }
    std::string name_of(Index relation) const { return names.empty() ? "" : names[relation]; }

    /// Calls `visit` with each relation of an entry, and the way that it was listed.
    void for_each_in(EdgeTag tag, auto visit) const {
        if (tag < 3 * count()) return visit(channel_of(tag));
        for (const std::int32_t single : mixtures.columns_of(tag - 3 * count()))
            visit(channel_of(single));
    }

    /// Two for each directed relation, and one for any other.
    std::vector<Channel> channels() const;
    /// For each tag, whether an entry with it belongs to the channel.
    std::vector<std::uint8_t> tags_along(Channel channel) const;
};

}  // namespace ucmf
