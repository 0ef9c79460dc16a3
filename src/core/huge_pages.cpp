#include "ucmf/core/huge_pages.hpp"

#include <sys/mman.h>

#include <memory>

namespace ucmf {

void prefer_huge_pages(void* start, std::size_t bytes) {
    constexpr std::size_t huge_page_bytes = 2 << 20;
    if (std::align(huge_page_bytes, huge_page_bytes, start, bytes) == nullptr) return;
    madvise(start, bytes - bytes % huge_page_bytes, MADV_HUGEPAGE);
}

}  // namespace ucmf
