#include "ucmf/graph/blocks.hpp"

namespace ucmf {
namespace {

// Moves the rows of a block to other ranks, one array at a time, freeing each as it goes. Blocks
// are in rank order, so rows arrive in the input's order.
class RowMover {
public:
    RowMover(const Communicator& comm, const Graph& block,
             const std::function<int(NodeId)>& rank_of)
        : comm_(comm) {
        rows_.group(consecutive({0, block.rows()}), comm.size(),
                    [&](NodeId row) { return rank_of(static_cast<NodeId>(block.first + row)); });
    }

    // Row r of the block is items[start(r) ... start(r + 1)).
    template <class T, class Start>
    std::vector<T> move(std::vector<T> items, Start start) const {
        if (!comm_.any(!items.empty())) return {};
        ByRank<T> sent{{}, {0}};
        sent.items.reserve(items.size());
        for (int rank = 0; rank < comm_.size(); ++rank) {
            for (const NodeId row : rows_.of(rank))
                sent.items.insert(sent.items.end(), items.begin() + start(row),
                                  items.begin() + start(row + 1));
            sent.offsets.push_back(std::ssize(sent.items));
        }
        items = std::vector<T>();
        ByRank<T> received;
        comm_.all_to_all(sent, received);
        return std::move(received.items);
    }

    SparseRows move(SparseRows block) const {
        const std::vector<Index> lengths = move(block.lengths(), std::identity());
        SparseRows moved = SparseRows::empty(std::ssize(lengths));
        std::partial_sum(lengths.begin(), lengths.end(), moved.offsets.begin() + 1);
        const auto start = [&](Index row) { return block.offsets[row]; };
        moved.columns = move(std::move(block.columns), start);
        moved.values = move(std::move(block.values), start);
        moved.tags = move(std::move(block.tags), start);
        return moved;
    }

private:
    const Communicator& comm_;
    ByRank<NodeId> rows_;
};

}  // namespace

void broadcast_info(const Communicator& comm, GraphInfo& info) {
    comm.broadcast_value<GraphOutline>(info);
    comm.broadcast(info.class_names);
    comm.broadcast(info.feature_names);
    comm.broadcast(info.kind_names);
    comm.broadcast(info.relations.names);
    comm.broadcast(info.relations.directed);
    comm.broadcast(info.relations.mixtures.offsets);
    comm.broadcast(info.relations.mixtures.columns);
    comm.broadcast(info.reading);
}

void broadcast_rows(const Communicator& comm, Graph& block) {
    for (SparseRows* matrix : block.matrices()) {
        comm.broadcast(matrix->offsets);
        comm.broadcast(matrix->columns);
        comm.broadcast(matrix->values);
        comm.broadcast(matrix->tags);
    }
    if (block.info.dense_features)
        block.features = Features::dense(std::move(block.features.arrays()), block.info.features);
    comm.broadcast(block.roles);
    comm.broadcast(block.kinds);
    comm.broadcast(block.names.numbers);
    comm.broadcast(block.names.texts);
}

void choose_form_of_features(const Communicator& comm, Graph& block) {
    GraphInfo& info = block.info;
    info.dense_features =
        info.dense_features ||
        Features::is_smaller_dense(comm.sum(block.features.entries()), info.nodes, info.features);
    if (info.dense_features) comm.together([&] { block.features.make_dense(info.features); });
}

void move_rows(const Communicator& comm, Graph& block, const std::function<int(NodeId)>& rank_of) {
    if (comm.size() == 1) return;
    const RowMover mover(comm, block, rank_of);
    for (SparseRows* matrix : block.matrices()) *matrix = mover.move(std::move(*matrix));
    block.roles =
        mover.move(std::move(block.roles), [&](Index row) { return row * block.info.splits; });
    block.kinds = mover.move(std::move(block.kinds), std::identity());
}

}  // namespace ucmf
