#include "ucmf/partition/partition.hpp"

#include "ucmf/core/memory.hpp"
#include "ucmf/partition/metis.hpp"
#include "ucmf/partition/parallel/steps.hpp"
#include "ucmf/text/words.hpp"

namespace ucmf {
namespace {

// Collective. What each node of the block costs its owner: one share for itself, and one for each
// pair that an epoch draws from its edges. An edge is drawn in proportion to its weight, so a
// weighted graph's shares are counted in fractions; only ratios mean anything.
std::vector<Index> sampled_work(const Communicator& comm, const SparseRows& edges) {
    constexpr double units_a_share = 16;
    const double total = comm.sum(summed<double>(edges.values));
    if (total <= 0) return unweighted_work(edges);
    // Rounding to float hides the order of the sum, which depends on the blocks.
    const auto mean = static_cast<float>(total / static_cast<double>(comm.sum(edges.entries())));
    return tabulate(edges.rows(), [&](Index row) -> Index {
        return std::llround(units_a_share * (1 + summed<double>(edges.values_of(row)) / mean));
    });
}

// The part of each item, when the items are lined up in `order` and cut into runs of equal work.
std::vector<std::int32_t> equal_runs(std::span<const NodeId> order, std::span<const Index> work,
                                     int parts) {
    const Index total = summed(work);
    std::vector<std::int32_t> owners(order.size());
    Index before = 0;
    for (const NodeId item : order) {
        if (work[item] == 0) continue;
        owners[item] = static_cast<std::int32_t>((before + work[item] / 2) * parts / total);
        before += work[item];
    }
    return owners;
}

// Collective. Nodes are hashed into many buckets, and the row of buckets is cut into runs of equal
// `work`, so only the buckets' sums cross the network.
std::vector<std::int32_t> hashed_parts(const Communicator& comm, const Graph& block,
                                       std::span<const Index> work, int parts, std::uint64_t seed) {
    constexpr Index buckets_a_part = 256;
    constexpr Index most_buckets = 1 << 23;
    const Index buckets = std::min(buckets_a_part * parts, most_buckets);
    const Random random(seed, Purpose::partition);
    std::vector<Index> bucket_work(buckets, 0);
    for (Index row = 0; row < block.rows(); ++row)
        bucket_work[random.below(buckets, block.first + row)] += work[row];
    comm.reduce_each(std::span(bucket_work));

    const auto part_of = equal_runs(consecutive({0, buckets}), bucket_work, parts);
    return tabulate(block.info.nodes,
                    [&](Index node) { return part_of[random.below(buckets, node)]; });
}

// Collective. Every node's part, on every rank.
std::vector<std::int32_t> owners_by(const Communicator& comm, const Graph& block,
                                    const PartitionChoice& choice, int parts, std::uint64_t seed) {
    const std::string& method = choice.method;
    const Index nodes = block.info.nodes;
    if (is_partition_file(method))
        return parts_from_root(comm, [&] { return read_partition_file(method, nodes, parts); });

    const bool as_released = choice.drops_cut_edges && method != "parallel";
    const std::vector<Index> work =
        as_released ? unweighted_work(block.adjacency) : sampled_work(comm, block.adjacency);
    if (method == "parallel")
        return multilevel::find_parts(comm, block.adjacency, work, parts, seed);
    if (method == "metis") {
        comm.on_root([&] { check_fits_metis(nodes, block.info.edges); });
        return gathered_metis_parts(comm, block.adjacency, /*strengths=*/{}, work, parts);
    }
    if (!as_released) return hashed_parts(comm, block, work, parts, seed);
    const std::vector<Index> all_work = comm.gather<Index>(work);
    return parts_from_root(comm, [&] {
        std::vector<NodeId> order = consecutive({0, nodes});
        Random(seed, Purpose::partition).shuffle(order);
        return equal_runs(order, all_work, parts);
    });
}

}  // namespace

bool is_partition_file(const std::string& method) {
    return !text::is_one_of(method, {"auto", "metis", "parallel", "random", "consecutive"});
}

// `--partition auto`. With cut edges kept, a partition only saves time, so it has to cost less than
// it saves. The rates are rough, and docs/partitioning.md says where they come from.
PartitionChoice choose_partition(const std::string& asked, const GraphInfo& graph, int parts,
                                 double pairs, bool drops_cut_edges) {
    if (asked != "auto") return {asked, drops_cut_edges};
    if (parts == 1) return {"metis", drops_cut_edges};
    if (drops_cut_edges) return {"metis", true, "cut edges are dropped"};

    // An entry is a node or a directed edge. Both methods take about this long for one, on one
    // core.
    constexpr double partition_seconds_an_entry = 0.6e-6;
    // What `parallel` spends in METIS and in waiting, however many ranks there are.
    constexpr double serial_seconds = 0.1;
    constexpr double negligible_seconds = 0.15;
    // Fetching a remote vector and returning its gradient, times the share of that which a good cut
    // saves.
    constexpr double seconds_saved_a_pair = 0.6e-6;
    const auto entries = static_cast<double>(graph.nodes + 2 * graph.edges);
    const double on_one_core = entries * partition_seconds_an_entry;
    if (on_one_core <= negligible_seconds)
        return {"metis", false, "it is quick on a graph of this size"};
    const double cost = serial_seconds + on_one_core / parts;
    if (cost < pairs * seconds_saved_a_pair / parts)
        return {"parallel", false, "a small cut should save more time than it takes to find"};
    return {"random", false, "a small cut would take more time to find than it saves"};
}

PartitionChoice in_place_if_even(const Communicator& comm, const Graph& block, int parts,
                                 PartitionChoice random) {
    const Ownership runs = Ownership::consecutive(block.info.nodes, parts);
    const auto is_even = [&](auto amount_of_row) {
        std::vector<Index> sums(parts, 0);
        for (Index row = 0; row < block.rows(); ++row)
            sums[runs.owner(static_cast<NodeId>(block.first + row))] += amount_of_row(row);
        comm.reduce_each<Index>(sums);
        const double mean = summed<double>(sums) / parts;
        // A tenth, beyond what chance would do to a random partition too.
        return static_cast<double>(std::ranges::max(sums)) <= 1.1 * mean + 3 * std::sqrt(mean);
    };
    const std::vector<Index> work = sampled_work(comm, block.adjacency);
    const Index splits = block.info.splits;
    const auto may_train = [&](Index row) {
        return Index{splits > 0 ? block.roles[row * splits] == Role::train
                                : block.labels.length(row) > 0};
    };
    if (!is_even([&](Index row) { return work[row]; }) || !is_even(may_train) ||
        !is_even([&](Index row) { return block.features.length(row); }))
        return random;
    random.method = "consecutive";
    return random;
}

Ownership partition_graph(const Communicator& comm, const Graph& block,
                          const PartitionChoice& choice, int parts, std::uint64_t seed) {
    if (choice.method == "consecutive" || (parts == 1 && !is_partition_file(choice.method)))
        return Ownership::consecutive(block.info.nodes, parts);
    const Building building("the partition", "use --partition random, or give a partition file");
    return {owners_by(comm, block, choice, parts, seed), parts};
}

}  // namespace ucmf
