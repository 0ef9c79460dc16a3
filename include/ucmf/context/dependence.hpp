// How far beyond chance something depends on the labels. Labels come in a few groups, so that the
// tables stay small however many classes there are.
#pragma once

#include "ucmf/task/target_scale.hpp"

namespace ucmf {

constexpr Index label_groups = 16;

/// Collective. For every node of the graph, 1 + the group of its label if it trains, and else 0.
std::vector<std::uint16_t> training_groups(const Communicator& comm, const Shard& shard,
                                           const Split& split, const TargetScale& scale);

/// Sums for many questions of the form: do these columns have other means in other groups?
class Dependences {
public:
    /// One question for each of `widths`.
    explicit Dependences(const std::vector<Index>& widths);

    void add(Index question, Index group, std::span<const float> values);
    /// Collective.
    void pool(const Communicator& comm) { comm.reduce_each<double>(sums_); }
    /// χ² less its mean by chance, in deviations. Each case counts as 1 / `repeats` of one.
    double strength(Index question, double repeats = 1) const;

private:
    std::vector<Index> widths_;
    /// For each question: the squares, and then each group's count and sums.
    std::vector<Index> starts_{0};
    std::vector<double> sums_;
};

/// Collective. Whether the training labels show in the way that their nodes' edges point.
bool direction_tells(const Communicator& comm, const Shard& shard, const Split& split);

}  // namespace ucmf
