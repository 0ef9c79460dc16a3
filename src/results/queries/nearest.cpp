// Exact search by cosine. The file's vectors stream past in blocks, and each block is multiplied
// by panels of queries that are small enough to stay in the first-level cache. A query keeps its
// best nodes in a heap, whose worst is the bar to beat; after the first blocks few nodes do.
#include "ucmf/results/queries/nearest.hpp"

#include <algorithm>
#include <limits>

#include "ucmf/kernels/products.hpp"
#include "ucmf/kernels/rows.hpp"

namespace ucmf {
namespace {

constexpr Index queries_per_panel = 64;
constexpr Index candidates_per_product = 96;

bool is_nearer(const SimilarNode& one, const SimilarNode& other) {
    return one.cosine > other.cosine || (one.cosine == other.cosine && one.row < other.row);
}

class NearestSearch {
public:
    NearestSearch(std::span<const Index> rows, const UnitRows& queries, Index top)
        : rows_(rows), top_(top), heaps_(rows.size()) {
        constexpr float unbounded = std::numeric_limits<float>::infinity();
        for (const std::uint8_t blank : queries.blank)
            bars_.push_back(blank ? unbounded : -unbounded);
        for (Index first = 0; first < std::ssize(rows); first += queries_per_panel) {
            const Index count = std::min(queries_per_panel, std::ssize(rows) - first);
            kernels::transpose(queries.vectors.slice(first, count), panels_.emplace_back());
        }
    }

    /// Blocks must come in the file's order.
    void meet(Range block, const UnitRows& candidates) {
        for (Index first = 0; first < block.size(); first += candidates_per_product) {
            const Index count = std::min(candidates_per_product, block.size() - first);
            for (Index panel = 0; panel < std::ssize(panels_); ++panel) {
                cosines_.reshape(count, panels_[panel].columns());
                kernels::multiply(candidates.vectors.slice(first, count), panels_[panel], cosines_);
                for (Index at = 0; at < count; ++at)
                    if (!candidates.blank[first + at])
                        offer(block.first + first + at, panel * queries_per_panel,
                              cosines_.row(at));
            }
        }
    }

    std::vector<std::vector<SimilarNode>> finish() {
        for (std::vector<SimilarNode>& heap : heaps_) std::ranges::sort_heap(heap, is_nearer);
        return std::move(heaps_);
    }

private:
    void offer(Index row, Index first_query, std::span<const float> cosines) {
        const float* bars = &bars_[first_query];
        int beaten = 0;  // Counted without a branch, so that the compiler uses SIMD.
        for (Index at = 0; at < std::ssize(cosines); ++at) beaten += cosines[at] > bars[at];
        if (beaten == 0) return;
        for (Index at = 0; at < std::ssize(cosines); ++at)
            if (cosines[at] > bars[at] && row != rows_[first_query + at])
                admit(first_query + at, {row, cosines[at]});
    }

    void admit(Index query, SimilarNode node) {
        std::vector<SimilarNode>& heap = heaps_[query];
        if (std::ssize(heap) == top_) {
            std::ranges::pop_heap(heap, is_nearer);
            heap.pop_back();
        }
        heap.push_back(node);
        std::ranges::push_heap(heap, is_nearer);
        if (std::ssize(heap) == top_) bars_[query] = heap.front().cosine;
    }

    std::span<const Index> rows_;
    Index top_;
    std::vector<Matrix> panels_;  // Each dim × queries.
    std::vector<std::vector<SimilarNode>> heaps_;
    std::vector<float> bars_;
    Matrix cosines_;
};

}  // namespace

std::vector<std::vector<SimilarNode>> find_nearest(const StoredVectors& stored,
                                                   std::span<const Index> rows, Index top) {
    if (rows.empty()) return {};
    NearestSearch search(rows, stored.gather(rows), top);
    for (const Range block : stored.blocks()) search.meet(block, stored.read(block));
    return search.finish();
}

}  // namespace ucmf
