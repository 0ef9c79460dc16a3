// The nodes go in rounds. In each, every rank searches for its share of them and formats the
// lines, and rank 0 writes those in order. So memory is bounded, and the output is the same on any
// number of ranks.
#include "ucmf/core/error.hpp"
#include "ucmf/core/text.hpp"
#include "ucmf/kernels/products.hpp"
#include "ucmf/kernels/rows.hpp"
#include "ucmf/results/escaping.hpp"
#include "ucmf/results/queries/answers.hpp"

namespace ucmf {
namespace {

// Enough that reading the file is a small part of a round.
constexpr Index most_queries_per_rank = 2048;
constexpr Index most_lines_per_round = 1 << 21;
constexpr Index queries_per_panel = 64;
constexpr Index candidates_per_product = 96;

struct SimilarNode {
    Index row;
    float cosine;
};

bool is_nearer(const SimilarNode& one, const SimilarNode& other) {
    return one.cosine > other.cosine || (one.cosine == other.cosine && one.row < other.row);
}

// Exact search by cosine. The file's vectors stream past in blocks, and each block is multiplied
// by panels of queries that are small enough to stay in the first-level cache. A query keeps its
// best nodes in a heap, whose worst is the bar to beat; after the first blocks few nodes do.
// A blank node has no similar nodes and is not one. No query's bits depend on the others.
class NearestSearch {
public:
    NearestSearch(std::span<const Index> rows, const UnitRows& queries, Index top)
        : rows_(rows), top_(top), heaps_(rows.size()) {
        constexpr float unbounded = std::numeric_limits<float>::infinity();
        for (const std::uint8_t blank : queries.blank)
            bars_.push_back(blank ? unbounded : -unbounded);
        for (const Range panel : pieces_of({0, std::ssize(rows)}, queries_per_panel))
            kernels::transpose(queries.vectors.slice(panel.first, panel.size()),
                               panels_.emplace_back());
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

std::vector<Index> rows_to_ask(const StoredVectors& stored, const std::vector<std::string>& ids) {
    std::vector<Index> rows = stored.rows_of(ids);
    for (std::size_t at = 0; at < ids.size(); ++at)
        if (rows[at] == StoredVectors::unknown)
            throw InputError("{}", stored.describe_unknown(ids[at]));
    const UnitRows asked = stored.gather(rows);
    for (std::size_t at = 0; at < ids.size(); ++at)
        if (asked.blank[at])
            throw InputError(
                "the vector of node '{}' says nothing, so no node is similar to it: it is zero, or "
                "the node has neither edges nor features",
                printable(ids[at]));
    return rows;
}

std::string similar_lines(const StoredVectors& stored, std::span<const Index> rows, Index top,
                          CsvFields& field, Answered& answered) {
    if (rows.empty()) return "";
    const UnitRows queries = stored.gather(rows);
    NearestSearch search(rows, queries, top);
    for (const Range block : stored.blocks()) search.meet(block, stored.read(block));
    const auto nearest = search.finish();
    std::vector<Index> neighbours;
    for (const std::vector<SimilarNode>& nodes : nearest)
        for (const SimilarNode& node : nodes) neighbours.push_back(node.row);
    const std::vector<std::string> ids = stored.ids_of(rows);
    const std::vector<std::string> neighbour_ids = stored.ids_of(neighbours);

    std::string lines;
    auto neighbour_id = neighbour_ids.begin();
    for (std::size_t query = 0; query < rows.size(); ++query)
        for (const SimilarNode& node : nearest[query])
            lines += fmt::format("{},{},{}\n", field(ids[query]), field(*neighbour_id++),
                                 std::clamp(node.cosine, -1.0F, 1.0F));
    answered.rows += std::ssize(neighbours);
    answered.blank += std::ranges::count(queries.blank, 1);
    return lines;
}

}  // namespace

Answered write_similar(const Communicator& comm, const StoredVectors& stored,
                       const std::vector<std::string>& ids, Index top, const AnswerSink& sink) {
    std::vector<Index> asked;
    comm.on_root([&] {
        if (!ids.empty()) asked = rows_to_ask(stored, ids);
        sink.write("id,neighbour,similarity\n");
    });
    comm.broadcast(asked);

    const Index queries = ids.empty() ? stored.nodes() : std::ssize(asked);
    const Index lines_per_query = std::min(top, stored.nodes());
    const Index per_round = std::min(most_queries_per_rank * comm.size(),
                                     divide_up(most_lines_per_round, lines_per_query));
    CsvFields field{sink.verbatim};
    Answered own;
    for (const Range round : pieces_of({0, queries}, per_round)) {
        const Range share = round.share(comm.rank(), comm.size());
        std::string lines;
        comm.together([&] {
            std::vector<Index> rows = consecutive<Index>(share);
            if (!ids.empty()) rows.assign(asked.begin() + share.first, asked.begin() + share.last);
            lines = similar_lines(stored, rows, top, field, own);
        });
        const std::vector<char> all = comm.gather<char>(lines);
        comm.on_root([&] { sink.write({all.data(), all.size()}); });
    }
    return {comm.sum(own.rows), comm.sum(own.blank), comm.sum(field.guarded)};
}

}  // namespace ucmf
