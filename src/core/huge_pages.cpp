#include "ucmf/core/huge_pages.hpp"

#include <sys/mman.h>

#include "ucmf/core/memory.hpp"

namespace ucmf {
namespace {

constexpr std::size_t huge_page_bytes = 2 << 20;
constexpr int collapse_advice = 25;  // MADV_COLLAPSE, which Linux knows from 6.1 on.

}  // namespace

void prefer_huge_pages(void* start, std::size_t bytes) {
    if (std::align(huge_page_bytes, huge_page_bytes, start, bytes) == nullptr) return;
    madvise(start, bytes - bytes % huge_page_bytes, MADV_HUGEPAGE);
}

std::size_t Pages::rounded(std::size_t bytes) {
    return (bytes + huge_page_bytes - 1) / huge_page_bytes * huge_page_bytes;
}

Pages::Pages(std::size_t bytes, int file) : is_shared_(file >= 0) {
    constexpr int access = PROT_READ | PROT_WRITE;
    bytes = rounded(bytes);
    void* room = mmap(nullptr, bytes + huge_page_bytes, access, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    if (room == MAP_FAILED) throw OutOfMemory(static_cast<double>(bytes));
    const auto address = reinterpret_cast<std::uintptr_t>(room);
    const std::size_t before = rounded(address) - address;
    memory_ = {static_cast<std::byte*>(room) + before, Unmap{bytes}};
    if (before > 0) munmap(room, before);
    munmap(data() + bytes, huge_page_bytes - before);
    if (is_shared_ && mmap(data(), bytes, access, MAP_SHARED | MAP_FIXED, file, 0) == MAP_FAILED)
        throw OutOfMemory(static_cast<double>(bytes));
    madvise(data(), bytes, MADV_HUGEPAGE);
}

void Pages::make_huge(int which, int shares) const {
    const Range pages = Range{0, static_cast<Index>(size() / huge_page_bytes)}.share(which, shares);
    for (Index page = pages.first; page < pages.last; ++page) {
        std::byte* start = data() + page * huge_page_bytes;
        *start = std::byte{0};  // The system passes over a stretch that has no page at all.
        madvise(start, huge_page_bytes, collapse_advice);
    }
}

void Pages::adopt_huge() const {
    madvise(data(), size(), collapse_advice);
}

void Pages::Unmap::operator()(std::byte* start) const {
    munmap(start, bytes);
}

}  // namespace ucmf
