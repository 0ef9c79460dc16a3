// Where a graph has little structure, its nodes merge and its edges do not, so the coarsest level
// can still have most of them. METIS then sees the strongest only, and refinement sees the rest.
#include "ucmf/partition/metis.hpp"
#include "ucmf/partition/parallel/steps.hpp"

namespace ucmf::multilevel {
namespace {

// Edges fall into grades by strength, 256 for each doubling. A hash breaks ties, alike at both
// ends.
constexpr int grade_shift = 15;
constexpr int grade_count = 1 << 16;

int grade_of(NodeId from, NodeId to, std::int32_t strength, Random random) {
    const double tie_break = random.unit(pair_counter(std::min(from, to), std::max(from, to)));
    return std::bit_cast<std::int32_t>(static_cast<float>(strength + tie_break)) >> grade_shift;
}

// Collective. `nodes` are the ids of rows and ghosts.
int lowest_grade_kept(const Level& level, std::span<const NodeId> nodes, Index most_entries,
                      Random random) {
    if (level.comm().sum(level.entries()) <= most_entries) return 0;
    std::vector<Index> counts(grade_count, 0);
    for (NodeId row = 0; row < level.rows(); ++row)
        level.for_neighbours(row, [&](NodeId neighbour, std::int32_t strength) {
            ++counts[grade_of(nodes[row], nodes[neighbour], strength, random)];
        });
    level.comm().reduce_each(std::span(counts));
    int grade = grade_count;
    for (Index kept = 0; kept + counts[grade - 1] <= most_entries;) kept += counts[--grade];
    return grade;
}

}  // namespace

std::vector<std::int32_t> first_parts(const Level& level, int parts, Index most_entries,
                                      Random random) {
    const Communicator& comm = level.comm();
    std::vector<NodeId> nodes = consecutive(level.blocks().of(comm.rank()));
    level.share(nodes);
    const int lowest_grade = lowest_grade_kept(level, nodes, most_entries, random);

    SparseRows strongest;
    for (NodeId row = 0; row < level.rows(); ++row) {
        level.for_neighbours(row, [&](NodeId neighbour, std::int32_t strength) {
            if (grade_of(nodes[row], nodes[neighbour], strength, random) < lowest_grade) return;
            strongest.columns.push_back(nodes[neighbour]);
            strongest.values.push_back(static_cast<float>(strength));
        });
        strongest.end_row();
    }
    const std::vector<std::int32_t> owners =
        gathered_metis_parts(comm, strongest, strongest.values, level.work(), parts);
    return {owners.begin() + level.node(0), owners.begin() + level.node(level.rows())};
}

}  // namespace ucmf::multilevel
