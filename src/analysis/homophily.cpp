#include "ucmf/analysis/homophily.hpp"

#include <limits>

namespace ucmf {

double adjusted_homophily(const Communicator& comm, const Shard& shard,
                          std::span<const std::int32_t> known_labels) {
    constexpr double fewest_ends = 20;
    const std::vector<std::int32_t> labels = replicate(comm, shard, known_labels);
    std::vector<double> ends_by_class(shard.info.classes(), 0.0);
    double agreeing = 0;
    for (Index row = 0; row < shard.rows(); ++row) {
        if (known_labels[row] < 0) continue;
        for (const NodeId neighbour : shard.usable_edges().columns_of(row)) {
            ends_by_class[known_labels[row]] += labels[neighbour] >= 0;
            agreeing += labels[neighbour] == known_labels[row];
        }
    }
    comm.reduce_each(std::span(ends_by_class));
    agreeing = comm.sum(agreeing);

    double ends = 0;
    for (const double count : ends_by_class) ends += count;
    double by_chance = 0;
    for (const double count : ends_by_class) by_chance += (count / ends) * (count / ends);
    if (ends < fewest_ends || by_chance == 1) return std::numeric_limits<double>::quiet_NaN();
    return (agreeing / ends - by_chance) / (1 - by_chance);
}

}  // namespace ucmf
