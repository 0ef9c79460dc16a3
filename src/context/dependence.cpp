#include "ucmf/context/dependence.hpp"

namespace ucmf {

std::vector<std::uint16_t> training_groups(const Communicator& comm, const Shard& shard,
                                           const Split& split, const TargetScale& scale) {
    constexpr float quartile = 0.67F;  // Of a normal distribution.
    std::vector<std::uint16_t> groups(shard.rows(), 0);
    for (const NodeId row : split.rows_with(Role::train)) {
        Index group = shard.label(row) % label_groups;
        if (shard.info.has_numbers())
            for (const float cut : {-quartile, 0.0F, quartile})
                group += Index{scale.standardised(shard.number(row)) > cut};
        groups[row] = static_cast<std::uint16_t>(1 + group);
    }
    return replicate<std::uint16_t>(comm, shard, groups);
}

Dependences::Dependences(const std::vector<Index>& widths) : widths_(widths) {
    for (const Index width : widths)
        starts_.push_back(starts_.back() + width + label_groups * (1 + width));
    sums_.assign(starts_.back(), 0);
}

void Dependences::add(Index question, Index group, std::span<const float> values) {
    const Index width = widths_[question];
    double* squares = &sums_[starts_[question]];
    double* of_group = squares + width + group * (1 + width);
    ++*of_group++;
    for (const double value : values) {
        *squares++ += value * value;
        *of_group++ += value;
    }
}

double Dependences::strength(Index question, double repeats) const {
    const Index width = widths_[question];
    const double* squares = &sums_[starts_[question]];
    double chi_square = 0;
    double freedom = 0;
    for (Index column = 0; column < width; ++column) {
        double count = 0;
        double total = 0;
        double between = 0;
        double groups = 0;
        for (Index group = 0; group < label_groups; ++group) {
            const double* of_group = squares + width + group * (1 + width);
            if (of_group[0] == 0) continue;
            ++groups;
            count += of_group[0];
            total += of_group[1 + column];
            between += of_group[1 + column] * of_group[1 + column] / of_group[0];
        }
        if (groups < 2) return 0;
        const double spread = squares[column] - total * total / count;
        if (!(spread > 1e-6 * squares[column])) continue;
        chi_square += count * (between - total * total / count) / spread;
        freedom += groups - 1;
    }
    return freedom > 0 ? (chi_square / repeats - freedom) / std::sqrt(2 * freedom) : 0;
}

// A node's columns are its edges out less those in: all of them, and those to each group.
bool direction_tells(const Communicator& comm, const Shard& shard, const Split& split) {
    constexpr double beyond_chance = 5;
    const std::vector<std::uint16_t> groups = training_groups(
        comm, shard, split, TargetScale::fit(comm, shard, split, NumberScale::linear));
    const SparseRows& edges = shard.usable_edges();
    Dependences balances({1 + label_groups});
    for (const NodeId row : split.rows_with(Role::train)) {
        std::array<float, 1 + label_groups> balance{};
        const float share = 1 / std::sqrt(static_cast<float>(edges.length(row) + 1));
        for (Index at = edges.offsets[row]; at < edges.offsets[row + 1]; ++at) {
            shard.info.relations.for_each_in(edges.tags[at], [&](Channel listed) {
                const float step = listed.way == Way::out  ? share
                                   : listed.way == Way::in ? -share
                                                           : 0;
                balance[0] += step;
                if (const Index group = groups[edges.columns[at]]; group > 0)
                    balance[group] += step;
            });
        }
        balances.add(0, groups[shard.nodes[row]] - 1, balance);
    }
    balances.pool(comm);
    return balances.strength(0) > beyond_chance;
}

}  // namespace ucmf
