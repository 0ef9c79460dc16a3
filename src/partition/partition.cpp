#include "ucmf/partition/partition.hpp"

#include "ucmf/core/memory.hpp"
#include "ucmf/partition/metis.hpp"
#include "ucmf/partition/parallel/parallel.hpp"
#include "ucmf/partition/partition_file.hpp"
#include "ucmf/partition/random_parts.hpp"
#include "ucmf/partition/work.hpp"

namespace ucmf {
namespace {

// Collective. What `divide` returns on rank 0, on every rank.
std::vector<std::int32_t> parts_from_root(
    const Communicator& comm, const std::function<std::vector<std::int32_t>()>& divide) {
    std::vector<std::int32_t> owners;
    comm.on_root([&] { owners = divide(); });
    comm.broadcast(owners);
    return owners;
}

// Collective.
std::vector<std::int32_t> owners_by(const Communicator& comm, const Graph& block,
                                    const PartitionChoice& choice, int parts, std::uint64_t seed) {
    const std::string& method = choice.method;
    const Index nodes = block.info.nodes;
    if (is_partition_file(method))
        return parts_from_root(comm, [&] { return read_partition_file(method, nodes, parts); });
    if (parts == 1) return std::vector<std::int32_t>(nodes, 0);

    const bool as_released = choice.drops_cut_edges && method != "parallel";
    const std::vector<Index> work =
        as_released ? unweighted_work(block.adjacency) : sampled_work(comm, block);
    if (method == "parallel") return parallel_parts(comm, block.adjacency, work, parts, seed);
    if (method == "metis") {
        comm.on_root([&] { check_fits_metis(nodes, block.info.edges); });
        return gathered_metis_parts(comm, block.adjacency, /*strengths=*/{}, work, parts);
    }
    if (!as_released) return hashed_parts(comm, block, work, parts, seed);
    const std::vector<Index> all_work = comm.gather<Index>(work);
    return parts_from_root(comm, [&] { return shuffled_parts(all_work, parts, seed); });
}

}  // namespace

Ownership partition_graph(const Communicator& comm, const Graph& block,
                          const PartitionChoice& choice, int parts, std::uint64_t seed) {
    const Building building("the partition", "use --partition random, or give a partition file");
    return {owners_by(comm, block, choice, parts, seed), parts};
}

}  // namespace ucmf
