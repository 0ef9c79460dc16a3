// Short ways to fill a vector.
#pragma once

#include "ucmf/core/types.hpp"

namespace ucmf {

/// `make(0)`, `make(1)` and so on.
template <class Make>
auto tabulate(Index count, Make make) {
    std::vector<std::decay_t<std::invoke_result_t<Make, Index>>> list;
    list.reserve(count);
    for (Index at = 0; at < count; ++at) list.push_back(make(at));
    return list;
}

/// What `make`, which may be a member, gives for each of `items` in turn.
auto mapped(const auto& items, auto make) {
    return tabulate(std::ssize(items), [&](Index at) { return std::invoke(make, items[at]); });
}

/// Those of `items` for which `keep` holds.
template <class T>
std::vector<T> filtered(std::vector<T> items, auto keep) {
    std::erase_if(items, std::not_fn(keep));
    return items;
}

/// The sum as a `T` of `items`, or of what `part`, which may be a member, gives for each.
template <class T = Index, class Part = std::identity>
T summed(const auto& items, Part part = {}) {
    T sum = 0;
    for (const auto& item : items) sum += std::invoke(part, item);
    return sum;
}

/// The numbers in `range`, rising.
template <class T = NodeId>
std::vector<T> consecutive(Range range) {
    return tabulate(range.size(), [&](Index at) { return static_cast<T>(range.first + at); });
}

/// `range` in pieces of `size`, of which the last may be shorter.
inline std::vector<Range> pieces_of(Range range, Index size) {
    return tabulate(divide_up(range.size(), size), [&](Index at) {
        return Range{range.first + at * size, std::min(range.first + (at + 1) * size, range.last)};
    });
}

}  // namespace ucmf
