// Multilevel partitioning on all ranks. Clusters of nodes are contracted, level after level, until
// a few thousand nodes are left. METIS divides those, and on the way back each level's nodes start
// in their cluster's part and move where that cuts fewer edges.
//
// Cost: for each level, about ten passes over a rank's share of the edges and sixty all-to-alls.
#include "ucmf/core/memory.hpp"
#include "ucmf/partition/parallel/bids.hpp"
#include "ucmf/partition/parallel/steps.hpp"

namespace ucmf::multilevel {
namespace {

// METIS balances well with this many nodes a part, and takes a moment.
Index coarsest_nodes(int parts) {
    return std::max<Index>(4096, Index{128} * parts);
}

// Collective. The parts of a finer level's rows.
std::vector<std::int32_t> inherit(const Contraction& contraction,
                                  const std::vector<std::int32_t>& coarse_owners) {
    const Level& coarse = contraction.coarse;
    const auto holder = [&](NodeId node) { return coarse.blocks().rank_of(node); };
    return ask(coarse.comm(), contraction.coarse_nodes, holder, [&](std::span<const NodeId> nodes) {
        return mapped(nodes, [&](NodeId node) { return coarse_owners[coarse.row_of(node)]; });
    });
}

// Collective. The next level; none if this one is small enough, or hardly shrinks.
std::optional<Contraction> coarsen(const Level& level, int parts, Random random) {
    constexpr Index most_mean_nodes_a_cluster = 100;
    const Index nodes = level.blocks().nodes();
    if (nodes <= coarsest_nodes(parts)) return std::nullopt;
    const Index fewest_clusters =
        std::max(coarsest_nodes(parts) / 3, nodes / most_mean_nodes_a_cluster);
    Contraction next =
        contract(level, find_clusters(level, level.total_work() / fewest_clusters, random));
    if (next.coarse.blocks().nodes() > nodes - nodes / 10) return std::nullopt;
    release_free_memory();
    return next;
}

// Collective. Each row's part.
std::vector<std::int32_t> divide(const Level& level, int parts, Random random) {
    constexpr Index entries_for_metis_a_node = 32;
    constexpr double tolerance = 1.02;
    std::vector<std::int32_t> owners;
    if (const auto next = coarsen(level, parts, random.fork(0))) {
        owners = inherit(*next, divide(next->coarse, parts, random.fork(1)));
    } else {
        const Index nodes = std::max(coarsest_nodes(parts), level.blocks().nodes());
        owners = first_parts(level, parts, entries_for_metis_a_node * nodes, random.fork(2));
    }
    const double mean = static_cast<double>(level.total_work()) / parts;
    refine(level, owners, parts, static_cast<Index>(tolerance * mean) + 1, random.fork(3));
    return owners;
}

}  // namespace

std::vector<std::int32_t> find_parts(const Communicator& comm, const SparseRows& block,
                                     std::span<const Index> work, int parts, std::uint64_t seed) {
    const std::vector<std::int32_t> owners =
        divide(finest_level(comm, block, work), parts, Random(seed, Purpose::partition));
    release_free_memory();
    return comm.join<std::int32_t>(owners);
}

}  // namespace ucmf::multilevel
