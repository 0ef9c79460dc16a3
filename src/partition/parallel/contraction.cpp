// Clusters are numbered in the order of their names. Every row then goes to the rank that holds its
// cluster's number, which merges the rows of each.
#include "ucmf/partition/parallel/bids.hpp"
#include "ucmf/partition/parallel/steps.hpp"
#include "ucmf/partition/parallel/tally.hpp"

namespace ucmf::multilevel {
namespace {

struct Numbering {
    std::vector<NodeId> coarse_nodes;
    std::optional<Blocks> blocks;
};

// A fine row on its way. Its edges to other clusters travel beside it.
struct Member {
    NodeId coarse_node;
    std::int32_t edges;
    Index work;
};

// Collective.
Numbering number_clusters(const Level& level, const std::vector<NodeId>& clusters) {
    struct Share {
        NodeId cluster;
        std::int32_t size;
    };
    const std::vector<Share> shares = tabulate(level.rows(), [&](NodeId row) {
        return Share{clusters[row], static_cast<std::int32_t>(level.degree(row) + 1)};
    });

    Numbering numbering;
    const auto keeper = [&](const Share& share) { return level.blocks().rank_of(share.cluster); };
    numbering.coarse_nodes = ask(level.comm(), shares, keeper, [&](std::span<const Share> heard) {
        std::vector<Index> sizes(level.rows(), 0);
        for (const Share& share : heard) sizes[level.row_of(share.cluster)] += share.size;
        std::vector<NodeId> before(level.rows() + 1, 0);
        for (NodeId row = 0; row < level.rows(); ++row)
            before[row + 1] = before[row] + (sizes[row] > 0 ? 1 : 0);
        std::erase(sizes, 0);
        numbering.blocks.emplace(level.comm(), sizes);
        const auto first = static_cast<NodeId>(level.comm().sum_before(before.back()));
        return mapped(heard,
                      [&](Share share) { return first + before[level.row_of(share.cluster)]; });
    });
    return numbering;
}

struct Delivery {
    ByRank<Member> members;
    ByRank<Tally::Entry> edges;
};

// Collective. `coarse_nodes` includes the ghosts'.
Delivery deliver_rows(const Level& level, const Blocks& blocks,
                      std::span<const NodeId> coarse_nodes) {
    const Communicator& comm = level.comm();
    ByRank<NodeId> by_rank;
    by_rank.group(consecutive({0, level.rows()}), comm.size(),
                  [&](NodeId row) { return blocks.rank_of(coarse_nodes[row]); });

    Delivery sent{{{}, by_rank.offsets}, {{}, {0}}};
    std::vector<Tally::Entry>& edges = sent.edges.items;
    edges.reserve(level.entries());
    for (int rank = 0; rank < comm.size(); ++rank) {
        for (const NodeId row : by_rank.of(rank)) {
            const std::size_t start = edges.size();
            level.for_neighbours(row, [&](NodeId neighbour, std::int32_t strength) {
                if (coarse_nodes[neighbour] != coarse_nodes[row])
                    edges.push_back({coarse_nodes[neighbour], strength});
            });
            sent.members.items.push_back({coarse_nodes[row],
                                          static_cast<std::int32_t>(edges.size() - start),
                                          level.work(row)});
        }
        sent.edges.offsets.push_back(std::ssize(edges));
    }
    Delivery received;
    comm.all_to_all(sent.members, received.members);
    comm.all_to_all(sent.edges, received.edges);
    return received;
}

Rows merge_rows(const Delivery& delivery, Range block, Index nodes) {
    const std::vector<Member>& members = delivery.members.items;
    std::vector<Index> starts{0};
    for (const Member& member : members) starts.push_back(starts.back() + member.edges);
    ByRank<NodeId> by_row;
    by_row.group(consecutive({0, std::ssize(members)}), static_cast<int>(block.size()),
                 [&](NodeId arrival) { return members[arrival].coarse_node - block.first; });

    Rows rows;
    rows.neighbours.reserve(starts.back());
    rows.strengths.reserve(starts.back());
    Tally tally;
    for (int row = 0; row < block.size(); ++row) {
        const auto arrivals = by_row.of(row);
        const Index edges = summed(arrivals, [&](NodeId at) { return members[at].edges; });
        rows.work.push_back(summed(arrivals, [&](NodeId at) { return members[at].work; }));
        tally.start(std::min(edges, nodes));
        for (const NodeId arrival : arrivals)
            for (Index at = starts[arrival]; at < starts[arrival + 1]; ++at)
                tally.add(delivery.edges.items[at].key, delivery.edges.items[at].strength);
        for (const Tally::Entry& edge : tally.entries()) {
            rows.neighbours.push_back(edge.key);
            rows.strengths.push_back(edge.strength);
        }
        rows.offsets.push_back(std::ssize(rows.neighbours));
    }
    return rows;
}

}  // namespace

Contraction contract(const Level& level, const std::vector<NodeId>& clusters) {
    auto [coarse_nodes, blocks] = number_clusters(level, clusters);
    level.share(coarse_nodes);
    Rows rows = merge_rows(deliver_rows(level, *blocks, coarse_nodes),
                           blocks->of(level.comm().rank()), blocks->nodes());
    return {{level.comm(), std::move(*blocks), std::move(rows)},
            {coarse_nodes.begin(), coarse_nodes.begin() + level.rows()}};
}

}  // namespace ucmf::multilevel
