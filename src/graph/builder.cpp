#include "ucmf/graph/builder.hpp"

#include "ucmf/core/huge_pages.hpp"
#include "ucmf/core/memory.hpp"

namespace ucmf {
namespace {

// An entry of a row is one integer, so that one plain sort brings an edge's copies together.
// From the top: the neighbour, a bit that marks the edge as incoming, and any weight's bits.
template <class Entry>
constexpr int weight_bits = 8 * (sizeof(Entry) - sizeof(NodeId));

template <class Entry>
Entry pack(Index neighbour, bool incoming, float weight) {
    const auto link = static_cast<Entry>(2 * neighbour + Index{incoming});
    if constexpr (weight_bits<Entry> == 0) return link;
    return link << weight_bits<Entry> | std::bit_cast<std::uint32_t>(weight);
}

bool all_equal(const std::vector<float>& values) {
    return std::ranges::adjacent_find(values, std::not_equal_to()) == values.end();
}

void drop_loops_and_zeros(EdgeList& edges, EdgeCounts& counts) {
    const bool weighted = !edges.weights.empty();
    Index kept = 0;
    for (Index edge = 0; edge < edges.size(); ++edge) {
        const Index source = edges.ends[2 * edge];
        const Index target = edges.ends[2 * edge + 1];
        if (source == target) {
            ++counts.self_loops;
        } else if (weighted && edges.weights[edge] == 0) {
            ++counts.zero_weight;
        } else {
            edges.ends[2 * kept] = source;
            edges.ends[2 * kept + 1] = target;
            if (weighted) edges.weights[kept] = edges.weights[edge];
            ++kept;
        }
    }
    edges.ends.resize(2 * kept);
    if (weighted) edges.weights.resize(kept);
}

template <class Entry>
std::vector<Entry> scatter(const EdgeList& edges, std::vector<Index>& offsets) {
    for (const Index node : edges.ends) ++offsets[node];
    std::partial_sum(offsets.begin(), offsets.end(), offsets.begin());
    std::vector<Entry> entries = large_vector<Entry>(edges.ends.size());
    constexpr Index ahead = 32;
    // Backwards, so that each offset ends at its row's start and sorted files give sorted rows.
    for (Index end = std::ssize(edges.ends) - 1; end >= 0; --end) {
        if (end >= 2 * ahead) {
            __builtin_prefetch(&offsets[edges.ends[end - 2 * ahead]]);
            __builtin_prefetch(&entries[offsets[edges.ends[end - ahead]] - 1], 1);
        }
        const float weight = edges.weights.empty() ? 0 : edges.weights[end / 2];
        entries[--offsets[edges.ends[end]]] = pack<Entry>(edges.ends[end ^ 1], end & 1, weight);
    }
    return entries;
}

// Most rows are short, and there comparisons without branches beat mispredicted ones.
template <class Entry>
void sort_row(std::span<Entry> row) {
    constexpr std::size_t short_row = 40;
    if (std::ranges::is_sorted(row)) return;
    if (row.size() > short_row) return std::sort(row.begin(), row.end());
    for (std::size_t next = 1; next < row.size(); ++next) {
        const Entry added = row[next];
        row[next] = std::max(row[next - 1], added);
        for (std::size_t at = next - 1; at > 0; --at)
            row[at] = std::max(row[at - 1], std::min(row[at], added));
        row[0] = std::min(row[0], added);
    }
}

// Counts the duplicates and reversed edges at both of their ends.
template <class Entry>
SparseRows merge_rows(std::span<const Index> offsets, std::vector<Entry> entries,
                      EdgeCounts& counts) {
    constexpr bool weighted = weight_bits<Entry> > 0;
    const Index nodes = std::ssize(offsets) - 1;

    SparseRows adjacency;
    reserve_large(adjacency.offsets, nodes + 1);
    reserve_large(adjacency.columns, entries.size());
    if (weighted) reserve_large(adjacency.values, entries.size());
    Index repeats = 0;
    for (Index node = 0; node < nodes; ++node) {
        sort_row(std::span(entries).subspan(offsets[node], offsets[node + 1] - offsets[node]));
        Index previous = -2;
        for (Index at = offsets[node]; at < offsets[node + 1]; ++at) {
            const auto link = static_cast<Index>(entries[at] >> weight_bits<Entry>);
            if (link == previous) ++repeats;
            if (link >> 1 != previous >> 1) {
                adjacency.columns.push_back(static_cast<NodeId>(link >> 1));
                if (weighted) adjacency.values.push_back(0);
            }
            if (weighted) {
                const auto weight = std::bit_cast<float>(static_cast<std::uint32_t>(entries[at]));
                adjacency.values.back() = std::max(adjacency.values.back(), weight);
            }
            previous = link;
        }
        adjacency.end_row();
    }
    counts.duplicates = repeats;
    counts.reversed = std::ssize(entries) - repeats - adjacency.entries();
    return adjacency;
}

template <class Entry>
SparseRows merge_edges(Index nodes, EdgeList edges, EdgeCounts& counts) {
    std::vector<Index> offsets = large_vector<Index>(nodes + 1);
    std::vector<Entry> entries = scatter<Entry>(edges, offsets);
    edges = {};
    SparseRows adjacency = merge_rows(offsets, std::move(entries), counts);
    counts.duplicates /= 2;
    counts.reversed /= 2;
    return adjacency;
}

// One end of an edge, on its way to the rank that builds that end's row.
template <class Entry>
struct HalfEdge {
    NodeId node;
    Entry entry;
};

// Collective. Frees each piece once it is sent.
template <class Entry>
std::vector<std::vector<HalfEdge<Entry>>> send_to_builders(const Communicator& comm,
                                                           std::span<const Index> first_nodes,
                                                           std::vector<EdgeList> pieces) {
    using Half = HalfEdge<Entry>;
    pieces.resize(comm.reduce(std::ssize(pieces), Reduce::max));
    std::vector<std::vector<Half>> arrived;
    std::vector<Half> halves;
    ByRank<Half> sent;
    for (EdgeList& piece : pieces) {
        halves.resize(piece.ends.size());
        for (Index end = 0; end < std::ssize(halves); ++end)
            halves[end] = {static_cast<NodeId>(piece.ends[end]),
                           pack<Entry>(piece.ends[end ^ 1], end & 1,
                                       piece.weights.empty() ? 0 : piece.weights[end / 2])};
        piece = {};
        sent.group(halves, comm.size(),
                   [&](const Half& half) { return block_holding(first_nodes, half.node); });
        ByRank<Half> received;
        comm.all_to_all(sent, received);
        arrived.push_back(std::move(received.items));
    }
    return arrived;
}

// Collective.
template <class Entry>
SparseRows merge_edges(const Communicator& comm, std::span<const Index> first_nodes,
                       std::vector<EdgeList> pieces, EdgeCounts& counts) {
    auto arrived = send_to_builders<Entry>(comm, first_nodes, std::move(pieces));
    const Index first = first_nodes[comm.rank()];
    std::vector<Index> offsets = large_vector<Index>(first_nodes[comm.rank() + 1] - first + 1);
    for (const auto& halves : arrived)
        for (const auto& half : halves) ++offsets[half.node - first];
    std::partial_sum(offsets.begin(), offsets.end(), offsets.begin());
    std::vector<Entry> entries = large_vector<Entry>(offsets.back());
    for (; !arrived.empty(); arrived.pop_back())
        for (const auto& half : arrived.back()) entries[--offsets[half.node - first]] = half.entry;
    release_free_memory();
    return merge_rows(offsets, std::move(entries), counts);
}

// Collective. Whether the values of all ranks are not all the same.
bool vary(const Communicator& comm, const std::vector<std::span<const float>>& lists) {
    float least = std::numeric_limits<float>::max();
    float most = 0;
    for (const std::span<const float> values : lists) {
        for (const float value : values) {
            least = std::min(least, value);
            most = std::max(most, value);
        }
    }
    least = comm.reduce(least, Reduce::min);
    return least < comm.reduce(most, Reduce::max);
}

}  // namespace

SparseRows build_adjacency(Index nodes, EdgeList edges, EdgeCounts& counts) {
    counts = {.listed = edges.size()};
    if (all_equal(edges.weights)) edges.weights = std::vector<float>();
    drop_loops_and_zeros(edges, counts);
    if (edges.weights.empty()) return merge_edges<std::uint32_t>(nodes, std::move(edges), counts);
    SparseRows adjacency = merge_edges<std::uint64_t>(nodes, std::move(edges), counts);
    if (all_equal(adjacency.values)) adjacency.values = std::vector<float>();
    return adjacency;
}

SparseRows build_adjacency(const Communicator& comm, std::span<const Index> first_nodes,
                           std::vector<EdgeList> edges, EdgeCounts& counts) {
    const bool weighted =
        vary(comm, mapped(edges, [](const EdgeList& piece) { return std::span(piece.weights); }));
    counts = {.listed = summed(edges, &EdgeList::size)};
    for (EdgeList& piece : edges) {
        if (!weighted) piece.weights = std::vector<float>();
        drop_loops_and_zeros(piece, counts);
    }
    SparseRows rows = weighted
                          ? merge_edges<std::uint64_t>(comm, first_nodes, std::move(edges), counts)
                          : merge_edges<std::uint32_t>(comm, first_nodes, std::move(edges), counts);
    if (!vary(comm, {rows.values})) rows.values = std::vector<float>();
    counts = {comm.sum(counts.listed), comm.sum(counts.self_loops), comm.sum(counts.zero_weight),
              comm.sum(counts.duplicates) / 2, comm.sum(counts.reversed) / 2};
    return rows;
}

SparseRows group_by_row(Index row_count, std::span<const std::int32_t> rows,
                        std::span<const std::int32_t> columns, std::span<const float> values) {
    SparseRows matrix = SparseRows::empty(row_count);
    for (const std::int32_t row : rows) ++matrix.offsets[row];
    std::partial_sum(matrix.offsets.begin(), matrix.offsets.end(), matrix.offsets.begin());
    matrix.columns.resize(columns.size());
    matrix.values.resize(values.size());
    for (Index entry = std::ssize(rows) - 1; entry >= 0; --entry) {
        const Index place = --matrix.offsets[rows[entry]];
        matrix.columns[place] = columns[entry];
        if (!values.empty()) matrix.values[place] = values[entry];
    }
    return matrix;
}

SparseRows transposed(const SparseRows& matrix, Index columns) {
    std::vector<std::int32_t> rows(matrix.entries());
    for (Index row = 0; row < matrix.rows(); ++row)
        std::fill_n(rows.begin() + matrix.offsets[row], matrix.length(row), row);
    return group_by_row(columns, matrix.columns, rows, matrix.values);
}

void sort_and_merge(SparseRows& matrix) {
    std::vector<std::pair<std::int32_t, float>> entries;
    Index read = 0;
    Index kept = 0;
    for (Index row = 0; row < matrix.rows(); ++row) {
        entries.resize(matrix.offsets[row + 1] - read);
        for (auto& entry : entries) {
            entry = {matrix.columns[read], matrix.values[read]};
            ++read;
        }
        const auto by_column = [](const auto& a, const auto& b) { return a.first < b.first; };
        if (!std::ranges::is_sorted(entries, by_column))
            std::ranges::stable_sort(entries, by_column);
        for (std::size_t at = 0; at < entries.size();) {
            const std::int32_t column = entries[at].first;
            float sum = 0;
            for (; at < entries.size() && entries[at].first == column; ++at)
                sum += entries[at].second;
            if (sum == 0) continue;
            matrix.columns[kept] = column;
            matrix.values[kept++] = sum;
        }
        matrix.offsets[row + 1] = kept;
    }
    matrix.columns.resize(kept);
    matrix.values.resize(kept);
}

}  // namespace ucmf
