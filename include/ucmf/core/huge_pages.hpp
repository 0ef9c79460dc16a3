// Containers of many megabytes. In huge pages they take far fewer page faults to fill, and far
// fewer TLB misses to use at random.
#pragma once

#include <cstddef>
#include <memory>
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

/// Zeros straight from the system, which cost nothing until they are touched. They start on a huge
/// page. With a `file`, they are its bytes, and other processes that map it see the same.
class Pages {
public:
    Pages() = default;
    /// Throws OutOfMemory. A file must have `rounded(bytes)`.
    explicit Pages(std::size_t bytes, int file = -1);

    /// To whole huge pages.
    static std::size_t rounded(std::size_t bytes);

    std::byte* data() const { return memory_.get(); }
    std::size_t size() const { return memory_.get_deleter().bytes; }
    bool is_shared() const { return is_shared_; }
    /// A hint for a file's pages, which the system otherwise leaves small: makes huge ones of the
    /// share `which` of `shares`. Nobody may be using that share.
    void make_huge(int which, int shares) const;
    /// A hint to reach the pages that any process has made huge as such.
    void adopt_huge() const;

private:
    struct Unmap {
        std::size_t bytes;
        void operator()(std::byte* start) const;
    };

    std::unique_ptr<std::byte, Unmap> memory_;
    bool is_shared_ = false;
};

}  // namespace ucmf
