// The marks that a misreading leaves on the edges themselves. They catch what no rule about names
// and columns foresaw.
#pragma once

#include "ucmf/formats/tables.hpp"

namespace ucmf::formats {

/// Such as "-", "None" and -1, which may stand for no node, and may be one.
bool is_placeholder(std::string_view id);
/// Asks about a placeholder that is a hub, or is unlike all other ids. Under --missing-ends skip it
/// takes that one's edges away instead, and returns their count.
Index settle_placeholders(Reading& reading);

/// The integer ids at each end.
struct EndRanges {
    std::array<Index, 2> least{std::numeric_limits<Index>::max(),
                               std::numeric_limits<Index>::max()};
    std::array<Index, 2> most{};
    Index loops = 0;

    void add(std::span<const Key> ends);
    /// Each end counts from 0 or 1 to another size, and the two meet on some row.
    bool could_be_apart() const;
};

/// Whether each end has a range of its own, and loops and returns come as often as chance has it.
/// So do users and items that are numbered apart, and hardly any graph of one kind.
bool look_numbered_apart(std::span<const Key> ends);

bool is_nearly_complete(Index nodes, Index edges);
/// Whether nearly every pair of the nodes has a row, and hardly any has more than one each way.
bool list_every_pair(std::span<const Key> ends);

}  // namespace ucmf::formats
