#include "ucmf/graph/adjacency.hpp"

#include "ucmf/core/huge_pages.hpp"
#include "ucmf/core/memory.hpp"

namespace ucmf {
namespace {

// An entry of a row is one integer, so that one plain sort brings an edge's copies together.
// From the top: the neighbour, a bit that marks the edge as incoming, any relation, and any
// weight's bits.
using PlainEntry = std::uint32_t;
using WeightedEntry = std::uint64_t;
using TypedEntry = __uint128_t;

template <class Entry>
constexpr int bits_below_link = 8 * (sizeof(Entry) - sizeof(NodeId));

template <class Entry>
Entry pack(const EdgeList& edges, Index end) {
    auto entry = static_cast<Entry>(2 * edges.ends[end ^ 1] + (end & 1)) << bits_below_link<Entry>;
    if constexpr (std::is_same_v<Entry, TypedEntry>) entry |= Entry{edges.relations[end / 2]} << 32;
    if (!edges.weights.empty()) entry |= std::bit_cast<std::uint32_t>(edges.weights[end / 2]);
    return entry;
}

// The entries that stand in several relations, until their tags are known.
struct Mixed {
    std::vector<Index> places;
    SparseRows tags;
};

// `singles` are the tags of one pair's edges.
EdgeTag merge_tags(std::vector<EdgeTag>& singles, Index place, Mixed& mixed) {
    if (singles.size() == 1) return singles[0];
    std::ranges::sort(singles);
    std::size_t kept = 0;
    for (const EdgeTag tag : std::span(singles).subspan(1)) {
        const std::int32_t relation = channel_of(tag).relation;
        if (relation != channel_of(singles[kept]).relation) {
            singles[++kept] = tag;
        } else if (tag != singles[kept]) {
            singles[kept] = tag_of({relation, Way::both});
        }
    }
    if (kept == 0) return singles[0];
    mixed.places.push_back(place);
    mixed.tags.columns.insert(mixed.tags.columns.end(), singles.begin(),
                              singles.begin() + kept + 1);
    mixed.tags.end_row();
    return singles[0];
}

// Gives each distinct mixture a tag, as far as there are tags. Other pairs keep their first
// relation. `join` pools a list with those of any other ranks.
void number_mixtures(const Mixed& mixed, auto join, Relations& relations, SparseRows& adjacency) {
    using Mixture = std::vector<std::int32_t>;
    const auto mixture_at = [&](Index at) {
        return Mixture(mixed.tags.columns_of(at).begin(), mixed.tags.columns_of(at).end());
    };
    std::map<Mixture, Index> tags;
    for (Index at = 0; at < mixed.tags.rows(); ++at) tags[mixture_at(at)];
    std::vector<std::int32_t> listed;
    for (const auto& [mixture, unset] : tags) {
        listed.insert(listed.end(), mixture.begin(), mixture.end());
        listed.push_back(-1);
    }
    listed = join(listed);
    for (auto first = listed.begin(); first != listed.end(); ++first) {
        const auto start = std::exchange(first, std::find(first, listed.end(), -1));
        tags[Mixture(start, first)];
    }
    SparseRows& mixtures = relations.mixtures = {};
    for (auto& [mixture, tag] : tags) {
        const bool has_room = relations.tags() <= std::numeric_limits<EdgeTag>::max();
        tag = has_room ? relations.tags() : mixture[0];
        if (!has_room) continue;
        mixtures.columns.insert(mixtures.columns.end(), mixture.begin(), mixture.end());
        mixtures.end_row();
    }
    for (Index at = 0; at < mixed.tags.rows(); ++at)
        adjacency.tags[mixed.places[at]] = static_cast<EdgeTag>(tags.at(mixture_at(at)));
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
            if (!edges.relations.empty()) edges.relations[kept] = edges.relations[edge];
            ++kept;
        }
    }
    edges.ends.resize(2 * kept);
    if (weighted) edges.weights.resize(kept);
    if (!edges.relations.empty()) edges.relations.resize(kept);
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
        entries[--offsets[edges.ends[end]]] = pack<Entry>(edges, end);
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
SparseRows merge_rows(std::span<const Index> offsets, std::vector<Entry> entries, Repeats repeats,
                      Mixed& mixed, EdgeCounts& counts) {
    constexpr bool weighted = !std::is_same_v<Entry, PlainEntry>;
    constexpr bool typed = std::is_same_v<Entry, TypedEntry>;
    constexpr int weight_bits = weighted ? 32 : 0;
    const auto link_of = [](Entry entry) {
        return static_cast<Index>(entry >> bits_below_link<Entry>);
    };
    const auto way_of = [&](Entry entry) { return static_cast<Way>(link_of(entry) & 1); };
    const Index nodes = std::ssize(offsets) - 1;

    SparseRows adjacency;
    reserve_large(adjacency.offsets, nodes + 1);
    reserve_large(adjacency.columns, entries.size());
    reserve_large(adjacency.tags, entries.size());
    if (weighted) reserve_large(adjacency.values, entries.size());
    Index duplicates = 0;
    std::vector<EdgeTag> singles;
    for (Index node = 0; node < nodes; ++node) {
        const Index end = offsets[node + 1];
        sort_row(std::span(entries).subspan(offsets[node], end - offsets[node]));
        for (Index at = offsets[node]; at < end; singles.clear()) {
            const Index neighbour = link_of(entries[at]) >> 1;
            const Index first = at;
            double weight = 0;
            do {
                const Entry entry = entries[at];
                duplicates += at > first && entry >> weight_bits == entries[at - 1] >> weight_bits;
                if constexpr (typed)
                    singles.push_back(
                        tag_of({static_cast<std::uint16_t>(entry >> weight_bits), way_of(entry)}));
                if constexpr (weighted) {
                    const double own = std::bit_cast<float>(static_cast<std::uint32_t>(entry));
                    weight = repeats == Repeats::sum ? weight + own : std::max(weight, own);
                }
            } while (++at < end && link_of(entries[at]) >> 1 == neighbour);
            // The sort has put a pair's outgoing copies before its incoming ones.
            const Way way = way_of(entries[first]);
            adjacency.tags.push_back(
                typed ? merge_tags(singles, std::ssize(adjacency.tags), mixed)
                      : tag_of({0, way == way_of(entries[at - 1]) ? way : Way::both}));
            adjacency.columns.push_back(static_cast<NodeId>(neighbour));
            if (weighted)
                adjacency.values.push_back(static_cast<float>(
                    std::min<double>(weight, std::numeric_limits<float>::max())));
        }
        adjacency.end_row();
    }
    counts.duplicates = duplicates;
    counts.reversed = std::ssize(entries) - duplicates - adjacency.entries();
    return adjacency;
}

template <class Entry>
SparseRows merge_edges(Index nodes, EdgeList edges, Repeats repeats, Mixed& mixed,
                       EdgeCounts& counts) {
    std::vector<Index> offsets = large_vector<Index>(nodes + 1);
    std::vector<Entry> entries = scatter<Entry>(edges, offsets);
    edges = {};
    SparseRows adjacency = merge_rows(offsets, std::move(entries), repeats, mixed, counts);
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
            halves[end] = {static_cast<NodeId>(piece.ends[end]), pack<Entry>(piece, end)};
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
                       std::vector<EdgeList> pieces, Repeats repeats, Mixed& mixed,
                       EdgeCounts& counts) {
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
    return merge_rows(offsets, std::move(entries), repeats, mixed, counts);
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

// Calls `merge` with the narrowest kind of entry that will do.
SparseRows with_entries(const Relations& relations, bool weighted, auto merge) {
    if (relations.count() > 1) return merge(TypedEntry());
    if (weighted) return merge(WeightedEntry());
    return merge(PlainEntry());
}

}  // namespace

SparseRows build_adjacency(Index nodes, EdgeList edges, Relations& relations, EdgeCounts& counts,
                           Repeats repeats) {
    counts = {.listed = edges.size()};
    if (all_equal(edges.weights)) edges.weights = std::vector<float>();
    if (repeats == Repeats::sum) edges.weights.resize(edges.size(), 1);
    drop_loops_and_zeros(edges, counts);
    Mixed mixed;
    SparseRows adjacency = with_entries(relations, !edges.weights.empty(), [&]<class Entry>(Entry) {
        return merge_edges<Entry>(nodes, std::move(edges), repeats, mixed, counts);
    });
    number_mixtures(mixed, std::identity(), relations, adjacency);
    if (all_equal(adjacency.values)) adjacency.values = std::vector<float>();
    return adjacency;
}

SparseRows build_adjacency(const Communicator& comm, std::span<const Index> first_nodes,
                           std::vector<EdgeList> edges, Relations& relations, EdgeCounts& counts,
                           Repeats repeats) {
    const bool weighted =
        vary(comm, mapped(edges, [](const EdgeList& piece) { return std::span(piece.weights); }));
    counts = {.listed = summed(edges, &EdgeList::size)};
    for (EdgeList& piece : edges) {
        if (!weighted) piece.weights = std::vector<float>();
        if (repeats == Repeats::sum) piece.weights.resize(piece.size(), 1);
        drop_loops_and_zeros(piece, counts);
    }
    Mixed mixed;
    SparseRows rows =
        with_entries(relations, weighted || repeats == Repeats::sum, [&]<class Entry>(Entry) {
            return merge_edges<Entry>(comm, first_nodes, std::move(edges), repeats, mixed, counts);
        });
    number_mixtures(
        mixed, [&](const auto& list) { return comm.join<std::int32_t>(list); }, relations, rows);
    if (!vary(comm, {rows.values})) rows.values = std::vector<float>();
    counts = {comm.sum(counts.listed), comm.sum(counts.self_loops), comm.sum(counts.zero_weight),
              comm.sum(counts.duplicates) / 2, comm.sum(counts.reversed) / 2};
    return rows;
}

EdgeList list_edges(const Graph& graph) {
    const SparseRows& adjacency = graph.adjacency;
    const Relations& relations = graph.info.relations;
    EdgeList edges;
    for (Index node = 0; node < graph.rows(); ++node) {
        for (Index at = adjacency.offsets[node]; at < adjacency.offsets[node + 1]; ++at) {
            const auto add = [&](Channel channel) {
                if (channel.way == Way::in) return;
                edges.add(node, adjacency.columns[at]);
                if (graph.info.weighted) edges.weights.push_back(adjacency.values[at]);
                if (relations.count() > 1)
                    edges.relations.push_back(static_cast<std::uint16_t>(channel.relation));
            };
            if (relations.has_tags()) relations.for_each_in(adjacency.tags[at], add);
            if (!relations.has_tags() && node < adjacency.columns[at]) add({});
        }
    }
    return edges;
}

}  // namespace ucmf
