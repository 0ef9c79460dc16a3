// `--partition auto`. With cut edges kept, a partition only saves time, so it has to cost less than
// it saves. The rates are rough, and docs/partitioning.md says where they come from.
#include "ucmf/partition/partition.hpp"

namespace ucmf {
namespace {

// An entry is a node or a directed edge. Both methods take about this long for one, on one core.
constexpr double partition_seconds_an_entry = 0.6e-6;
// What `parallel` spends in METIS and in waiting, however many ranks there are.
constexpr double serial_seconds = 0.1;
constexpr double negligible_seconds = 0.15;
// Fetching a remote vector and returning its gradient, times the share of that which a good cut
// saves.
constexpr double seconds_saved_a_pair = 0.6e-6;

}  // namespace

bool is_partition_file(const std::string& method) {
    return method != "auto" && method != "metis" && method != "parallel" && method != "random";
}

PartitionChoice choose_partition(const std::string& asked, const GraphInfo& graph, int parts,
                                 double pairs, bool drops_cut_edges) {
    if (asked != "auto") return {asked, drops_cut_edges};
    if (parts == 1) return {"metis", drops_cut_edges};
    if (drops_cut_edges) return {"metis", true, "cut edges are dropped"};

    const auto entries = static_cast<double>(graph.nodes + 2 * graph.edges);
    const double on_one_core = entries * partition_seconds_an_entry;
    if (on_one_core <= negligible_seconds)
        return {"metis", false, "it is quick on a graph of this size"};
    const double cost = serial_seconds + on_one_core / parts;
    if (cost < pairs * seconds_saved_a_pair / parts)
        return {"parallel", false, "a small cut should save more time than it takes to find"};
    return {"random", false, "a small cut would take more time to find than it saves"};
}

}  // namespace ucmf
