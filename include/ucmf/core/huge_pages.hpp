// Containers of many megabytes. In huge pages they take far fewer page faults to fill, and far
// fewer TLB misses to use at random.
#pragma once

#include <cstddef>
#include <vector>

namespace ucmf {

/// Only a hint, and one that is ignored for small blocks.
void prefer_huge_pages(void* start, std::size_t bytes);

template <class Container>
void reserve_large(Container& values, std::size_t count) {
    values.reserve(count);
    prefer_huge_pages(values.data(), values.capacity() * sizeof(*values.data()));
}

template <class T>
std::vector<T> large_vector(std::size_t count) {
    std::vector<T> values;
    reserve_large(values, count);
    values.resize(count);
    return values;
}

}  // namespace ucmf
