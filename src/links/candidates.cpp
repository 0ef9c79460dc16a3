// Which nodes the pair scorer looks at for a node's best links. Their number does not grow with the
// graph, but falls.
#include "ucmf/links/pair_inputs.hpp"
#include "ucmf/links/shortlists.hpp"

namespace ucmf::links {
namespace {

constexpr Index most_pairs = 3'000'000;
constexpr Index most_for_a_node = 150;
constexpr Index second_hops_followed = 16;
constexpr Index cells_probed = 6;

}  // namespace

SparseRows PairInputs::three_hops_away(std::span<const NodeId> rows, const SparseRows& through,
                                       Index count) const {
    const Fetched lists = hops_.lists().fetch(through);
    Reached<Weight> reached;
    Shortlist best(count);
    return lists_for(network_.shard, rows, [&](NodeId row, SparseRows& found) {
        reached.start(through.length(row) * hops_.lists().room());
        for (Index entry = through.offsets[row]; entry < through.offsets[row + 1]; ++entry) {
            const NeighbourList list{lists[entry]};
            const float weight = through.values[entry] * inverse_roots_[through.columns[entry]];
            reached.add_each(
                {0, list.count(NeighbourList::length)}, [list](Index at) { return list[at]; },
                [=](Weight& sum, Index) { sum.value += weight; });
        }
        reached.offer_open(network_, row, &Weight::value, best);
        best.move_to(found);
    });
}

SparseRows PairInputs::nearest(std::span<const NodeId> rows, Index count) const {
    const Shard& shard = network_.shard;
    Points points = signatures_.points();
    const Points queries = points.at(filtered(consecutive({0, points.size()}), [&](NodeId place) {
        return std::ranges::binary_search(rows, shard.ownership.place(points.nodes[place]).row);
    }));
    const NearLists found = CellIndex(network_.comm, network_.nodes(), std::move(points))
                                .search(queries, count, cells_probed);
    auto next = found.begin();
    return lists_for(
        shard, mapped(queries.nodes, [&](NodeId node) { return shard.ownership.place(node).row; }),
        [&](NodeId row, SparseRows& lists) {
            for (const Near& near : *next++)
                if (network_.is_open(row, near.node)) lists.columns.push_back(near.node);
        });
}

SparseRows PairInputs::candidates(std::span<const NodeId> rows, Index top, bool reaches_far) {
    const Index count =
        std::max(2 * top + 10, std::min(most_for_a_node, most_pairs / network_.nodes()));
    const Popular popular(network_, top);
    Shortlist best(count);
    Shortlist strongest(second_hops_followed);
    SparseRows through;
    SparseRows near = lists_for(network_.shard, rows, [&](NodeId row, SparseRows& lists) {
        Reached<Common>& reached = hops_.from(row);
        reached.offer_open(network_, row, &Common::allocation, best);
        best.move_to(lists);
        popular.fill_up(row, lists);
        if (!reaches_far) return;
        reached.for_each([&](const auto& common) {
            if (common.node != network_.shard.nodes[row])
                strongest.offer(common.node, common.roots * inverse_roots_[common.node]);
        });
        while (through.rows() < row) through.end_row();
        strongest.move_to(through);
        through.end_row();
    });
    near.values = {};
    if (!reaches_far) return near;
    while (through.rows() < near.rows()) through.end_row();
    const std::array all{std::move(near), three_hops_away(rows, through, count / 2),
                         nearest(rows, count / 2)};
    return lists_for(network_.shard, rows, [&](NodeId row, SparseRows& lists) {
        for (const SparseRows& some : all)
            std::ranges::copy(some.columns_of(row), std::back_inserter(lists.columns));
        const auto first = lists.columns.begin() + lists.entries();
        std::sort(first, lists.columns.end());
        lists.columns.erase(std::unique(first, lists.columns.end()), lists.columns.end());
    });
}

}  // namespace ucmf::links
