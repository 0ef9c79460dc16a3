#include "ucmf/partition/metis.hpp"

#include <fcntl.h>
#include <metis.h>
#include <unistd.h>

#include <cstdio>

#include "ucmf/core/error.hpp"
#include "ucmf/core/memory.hpp"
#include "ucmf/core/text.hpp"

namespace ucmf {
namespace {

// METIS keeps every level of its coarsening, and edges shrink slowly in graphs with hubs.
constexpr Index metis_bytes_an_edge = 120;
// Below this, the k-way method can put every node in one part.
constexpr Index fewest_nodes_a_part_for_kway = 64;

// METIS prints remarks on standard output, where they would spoil --json.
class MutedOutput {
public:
    MutedOutput() {
        std::fflush(stdout);
        const int nowhere = open("/dev/null", O_WRONLY | O_CLOEXEC);
        dup2(nowhere, STDOUT_FILENO);
        close(nowhere);
    }
    MutedOutput(MutedOutput&&) = delete;
    ~MutedOutput() {
        std::fflush(stdout);
        dup2(original_, STDOUT_FILENO);
        close(original_);
    }

private:
    int original_ = dup(STDOUT_FILENO);
};

// Positive, and divided by as little as keeps their sum within METIS's integers.
template <class T>
std::vector<idx_t> as_metis_weights(std::span<const T> values) {
    const auto count = static_cast<double>(values.size());
    const double above_one = std::accumulate(values.begin(), values.end(), -count);
    const double room = std::numeric_limits<std::int32_t>::max() - count;
    const double divisor = above_one <= room ? 1 : std::ceil(2 * above_one / room);
    return mapped(values, [&](T value) -> idx_t {
        return 1 + static_cast<idx_t>(static_cast<double>(value - 1) / divisor);
    });
}

}  // namespace

std::string metis_version() {
    return fmt::format("{}.{}.{}", METIS_VER_MAJOR, METIS_VER_MINOR, METIS_VER_SUBMINOR);
}

Index metis_bytes(Index nodes, Index edges) {
    return (nodes + edges) * metis_bytes_an_edge;
}

void check_fits_metis(Index nodes, Index edges) {
    const char* way_out = "use --partition parallel, or give a partition file";
    if (nodes + 2 * edges > std::numeric_limits<idx_t>::max())
        throw InputError("{} edges are more than METIS's {}-bit indices can count; {}", edges,
                         IDXTYPEWIDTH, way_out);
    const Index needed = metis_bytes(nodes, edges);
    if (const Index available = available_memory_bytes(); needed > available)
        throw InputError("METIS needs about {} on one rank for this graph, and {} are free; {}",
                         format_bytes(needed), format_bytes(available), way_out);
}

std::vector<std::int32_t> metis_parts(const SparseRows& adjacency, std::span<const Index> work,
                                      int parts) {
    auto nodes = static_cast<idx_t>(adjacency.rows());
    std::vector<idx_t> owners(nodes, 0);
    if (nodes <= parts) std::iota(owners.begin(), owners.end(), 0);
    if (nodes <= parts || parts == 1) return {owners.begin(), owners.end()};  // METIS fails here.

    std::vector<idx_t> offsets(adjacency.offsets.begin(), adjacency.offsets.end());
    std::vector<idx_t> neighbours(adjacency.columns.begin(), adjacency.columns.end());
    std::vector<idx_t> node_weights = as_metis_weights(work);
    std::vector<idx_t> edge_weights = as_metis_weights<float>(adjacency.values);
    std::array<idx_t, METIS_NOPTIONS> options{};
    METIS_SetDefaultOptions(options.data());
    // Every step waits for the largest part, so allow it 1% more instead of 3%.
    options[METIS_OPTION_UFACTOR] = 10;
    idx_t constraints = 1;
    idx_t part_count = parts;
    idx_t cut = 0;
    const auto method = nodes < parts * fewest_nodes_a_part_for_kway ? METIS_PartGraphRecursive
                                                                     : METIS_PartGraphKway;
    const MutedOutput muted;
    const int status =
        method(&nodes, &constraints, offsets.data(), neighbours.data(), node_weights.data(),
               nullptr, edge_weights.empty() ? nullptr : edge_weights.data(), &part_count, nullptr,
               nullptr, options.data(), &cut, owners.data());
    const auto is_a_part = [parts](idx_t owner) { return owner >= 0 && owner < parts; };
    const Index edges = adjacency.entries() / 2;
    if (status == METIS_ERROR_MEMORY) throw OutOfMemory(metis_bytes(nodes, edges));
    if (status != METIS_OK || !std::ranges::all_of(owners, is_a_part))
        throw RunError("METIS failed with status {}; use --partition random", status);
    return {owners.begin(), owners.end()};
}

std::vector<std::int32_t> gathered_metis_parts(const Communicator& comm, const SparseRows& block,
                                               std::span<const float> strengths,
                                               std::span<const Index> work, int parts) {
    const std::vector<Index> degrees = comm.gather<Index>(block.lengths());
    SparseRows whole = SparseRows::empty(std::ssize(degrees));
    std::partial_sum(degrees.begin(), degrees.end(), whole.offsets.begin() + 1);
    whole.columns = comm.gather<std::int32_t>(block.columns);
    whole.values = comm.gather(strengths);
    const std::vector<Index> all_work = comm.gather(work);
    return parts_from_root(comm, [&] { return metis_parts(whole, all_work, parts); });
}

}  // namespace ucmf
