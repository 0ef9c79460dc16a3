#include "ucmf/partition/parallel/level.hpp"

#include "ucmf/graph/node_set.hpp"
#include "ucmf/partition/partition.hpp"

namespace ucmf::multilevel {
namespace {

// Collective. Sends items [starts[r], starts[r + 1]) to rank r. Ranks receive in turns, so that a
// rank which read the whole graph never copies more than a fraction of it.
template <class T>
std::vector<T> send_slices(const Communicator& comm, std::span<const T> items,
                           std::span<const Index> starts) {
    constexpr int turns = 4;
    std::vector<T> mine;
    for (int turn = 0; turn < turns; ++turn) {
        ByRank<T> sent{{}, {0}};
        for (int rank = 0; rank < comm.size(); ++rank) {
            if (rank % turns == turn)
                sent.items.insert(sent.items.end(), items.begin() + starts[rank],
                                  items.begin() + starts[rank + 1]);
            sent.offsets.push_back(std::ssize(sent.items));
        }
        ByRank<T> received;
        comm.all_to_all(sent, received);
        if (comm.rank() % turns == turn) mine = std::move(received.items);
    }
    return mine;
}

}  // namespace

Blocks::Blocks(const Communicator& comm, std::span<const Index> costs)
    : firsts_(comm.size() + 1, 0) {
    const Index here = summed(costs);
    const Index total = comm.sum(here);
    Index before = comm.sum_before(here);
    for (const Index cost : costs) {
        ++firsts_[before * comm.size() / total + 1];
        before += cost;
    }
    comm.reduce_each(std::span(firsts_));
    std::partial_sum(firsts_.begin(), firsts_.end(), firsts_.begin());
}

Level::Level(const Communicator& comm, Blocks blocks, Rows rows)
    : comm_(&comm),
      blocks_(std::move(blocks)),
      rows_(std::move(rows)),
      first_(static_cast<NodeId>(blocks_.of(comm.rank()).first)),
      total_work_(comm.sum(summed(rows_.work))) {
    const NodeId count = this->rows();
    const Range own = blocks_.of(comm.rank());
    NodeSet ghosts(blocks_.nodes());
    for (const NodeId neighbour : rows_.neighbours)
        if (!own.has(neighbour)) ghosts.add(neighbour);
    ghosts.close();
    ByRank<NodeId> wanted{{}, {0}};
    ghosts.list({0, blocks_.nodes()}, wanted.items);
    for (NodeId& neighbour : rows_.neighbours)
        neighbour = own.has(neighbour) ? row_of(neighbour) : count + ghosts.number(neighbour);

    for (int rank = 0; rank < comm.size(); ++rank)
        wanted.offsets.push_back(ghosts.number(static_cast<NodeId>(blocks_.of(rank).last)));
    comm.all_to_all(wanted, exported_);
    for (NodeId& node_then_row : exported_.items) node_then_row = row_of(node_then_row);
}

Level finest_level(const Communicator& comm, const SparseRows& block, std::span<const Index> work) {
    std::vector<Index> sizes = unweighted_work(block);
    Blocks blocks(comm, sizes);
    const Index first = comm.sum_before(block.rows());
    std::vector<Index> row_starts{0};
    std::vector<Index> entry_starts{0};
    for (int rank = 0; rank < comm.size(); ++rank) {
        row_starts.push_back(std::clamp<Index>(blocks.of(rank).last - first, 0, block.rows()));
        entry_starts.push_back(block.offsets[row_starts.back()]);
    }

    Rows rows;
    sizes = send_slices<Index>(comm, sizes, row_starts);
    for (const Index size : sizes) rows.offsets.push_back(rows.offsets.back() + size - 1);
    rows.work = send_slices(comm, work, row_starts);
    rows.neighbours = send_slices<NodeId>(comm, block.columns, entry_starts);
    return {comm, std::move(blocks), std::move(rows)};
}

}  // namespace ucmf::multilevel
