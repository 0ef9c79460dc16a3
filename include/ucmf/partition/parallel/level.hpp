// One graph of the multilevel scheme. Each rank holds a block of consecutive nodes, and knows their
// neighbours by local numbers: its own rows first, then the ghosts, which other ranks hold.
#pragma once

#include "ucmf/core/random.hpp"
#include "ucmf/graph/shard.hpp"

namespace ucmf::multilevel {

/// Which rank holds which consecutive nodes.
class Blocks {
public:
    /// Collective. Blocks of equal cost. The ranks' `costs`, joined, have one for each node.
    Blocks(const Communicator& comm, std::span<const Index> costs);

    Index nodes() const { return firsts_.back(); }
    Range of(int rank) const { return {firsts_[rank], firsts_[rank + 1]}; }
    int rank_of(NodeId node) const { return block_holding(firsts_, node); }

private:
    std::vector<NodeId> firsts_;
};

/// The nodes of one block.
struct Rows {
    std::vector<Index> work;
    std::vector<Index> offsets{0};
    std::vector<NodeId> neighbours;
    std::vector<std::int32_t> strengths;  ///< How many edges each stands for; none if all are 1.
};

class Level {
public:
    /// Collective. The neighbours in `rows` are global ids.
    Level(const Communicator& comm, Blocks blocks, Rows rows);

    const Communicator& comm() const { return *comm_; }
    const Blocks& blocks() const { return blocks_; }
    NodeId rows() const { return static_cast<NodeId>(rows_.work.size()); }
    Index entries() const { return rows_.offsets.back(); }
    NodeId node(NodeId row) const { return first_ + row; }
    NodeId row_of(NodeId node) const { return node - first_; }
    std::span<const Index> work() const { return rows_.work; }
    Index work(NodeId row) const { return rows_.work[row]; }
    Index degree(NodeId row) const { return rows_.offsets[row + 1] - rows_.offsets[row]; }
    /// Of all ranks.
    Index total_work() const { return total_work_; }

    static constexpr int turns = 4;
    /// The rows, grouped by the turn that a hash gives each in a round.
    ByRank<NodeId> by_turn(Random random) const {
        ByRank<NodeId> dealt;
        dealt.group(consecutive({0, rows()}), turns,
                    [&](NodeId row) { return random.below(turns, node(row)); });
        return dealt;
    }

    /// Calls `visit(local number, strength)`.
    template <class Visit>
    void for_neighbours(NodeId row, Visit visit) const {
        const bool all_ones = rows_.strengths.empty();
        for (Index at = rows_.offsets[row], end = rows_.offsets[row + 1]; at < end; ++at)
            visit(rows_.neighbours[at], all_ones ? 1 : rows_.strengths[at]);
    }

    /// Collective. Puts the ghosts' values after those of the rows.
    template <class T>
    void share(std::vector<T>& values) const {
        const auto value_of = [&](NodeId row) { return values[row]; };
        ByRank<T> received;
        comm_->all_to_all({mapped(exported_.items, value_of), exported_.offsets}, received);
        values.resize(rows());
        values.insert(values.end(), received.items.begin(), received.items.end());
    }

private:
    const Communicator* comm_;
    Blocks blocks_;
    Rows rows_;
    NodeId first_;
    Index total_work_;
    ByRank<NodeId> exported_;  // The rows that are ghosts on each other rank.
};

/// Collective. The graph in even blocks, however it was read. `work` is that of the block's rows.
Level finest_level(const Communicator& comm, const SparseRows& block, std::span<const Index> work);

}  // namespace ucmf::multilevel
