#include "ucmf/analysis/nearest.hpp"

#include "ucmf/core/lists.hpp"
#include "ucmf/kernels/products.hpp"
#include "ucmf/kernels/rows.hpp"

namespace ucmf {
namespace {

constexpr Index queries_per_panel = 64;
constexpr Index candidates_per_product = 96;

bool is_nearer(const Near& one, const Near& other) {
    return one.cosine > other.cosine || (one.cosine == other.cosine && one.node < other.node);
}

}  // namespace

Points Points::at(std::span<const NodeId> places) const {
    Points some{mapped(places, [&](NodeId place) { return nodes[place]; }),
                Matrix(std::ssize(places), vectors.columns())};
    kernels::gather_rows(vectors, places, some.vectors);
    return some;
}

NearestSoFar::NearestSoFar(const Points& queries, Index top)
    : queries_(queries), top_(top), heaps_(queries.size()) {}

void NearestSoFar::select(std::span<const NodeId> places) {
    selected_.assign(places.begin(), places.end());
    bars_ = mapped(places, [&](NodeId place) {
        return std::ssize(heaps_[place]) == top_ ? heaps_[place].front().cosine : -HUGE_VALF;
    });
    const std::vector<Range> panels = pieces_of({0, std::ssize(places)}, queries_per_panel);
    panels_.resize(std::max(panels_.size(), panels.size()));
    for (std::size_t at = 0; at < panels.size(); ++at) {
        cosines_.reshape(panels[at].size(), queries_.vectors.columns());
        kernels::gather_rows(queries_.vectors, places.subspan(panels[at].first, panels[at].size()),
                             cosines_);
        kernels::transpose(cosines_, panels_[at]);
    }
}

void NearestSoFar::meet(std::span<const NodeId> nodes, ConstView vectors) {
    for (const Range some : pieces_of({0, std::ssize(nodes)}, candidates_per_product)) {
        for (Index panel = 0; panel * queries_per_panel < std::ssize(selected_); ++panel) {
            cosines_.reshape(some.size(), panels_[panel].columns());
            kernels::multiply(vectors.slice(some), panels_[panel], cosines_);
            for (Index at = 0; at < some.size(); ++at)
                offer(nodes[some.first + at], panel * queries_per_panel, cosines_.row(at));
        }
    }
}

NearLists NearestSoFar::finish() {
    for (std::vector<Near>& heap : heaps_) std::ranges::sort_heap(heap, is_nearer);
    return std::move(heaps_);
}

void NearestSoFar::offer(NodeId node, Index first_selected, std::span<const float> cosines) {
    float* bars = &bars_[first_selected];
    int beaten = 0;  // Counted without a branch, so that the compiler uses SIMD.
    for (Index at = 0; at < std::ssize(cosines); ++at) beaten += cosines[at] > bars[at];
    for (Index at = 0; beaten > 0; ++at) {
        if (!(cosines[at] > bars[at])) continue;
        --beaten;
        const NodeId place = selected_[first_selected + at];
        if (node == queries_.nodes[place]) continue;
        std::vector<Near>& heap = heaps_[place];
        if (std::ssize(heap) == top_) {
            std::ranges::pop_heap(heap, is_nearer);
            heap.pop_back();
        }
        heap.push_back({node, cosines[at]});
        std::ranges::push_heap(heap, is_nearer);
        if (std::ssize(heap) == top_) bars[at] = heap.front().cosine;
    }
}

}  // namespace ucmf
