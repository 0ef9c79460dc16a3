#include "ucmf/graph/feature_ranges.hpp"

namespace ucmf {
namespace {

constexpr double fewest_telling_values = 10;

// Collective.
double count_rows_with_features(const Communicator& comm, const SparseRows& features) {
    double rows = 0;
    for (Index row = 0; row < features.rows(); ++row) rows += features.length(row) > 0;
    return comm.sum(rows);
}

bool is_mostly_zero(const FeatureRange& range) {
    return range.nonzero_share < 0.5F;
}

// Counts and constants show little of how far they may go.
bool is_far_beyond(const FeatureRange& seen, double value) {
    const double width = double{seen.most} - seen.least;
    const double slack = is_mostly_zero(seen) ? 10 * width
                         : width > 0          ? 2 * width
                                              : 10 * std::abs(double{seen.most});
    return value < seen.least - slack || value > seen.most + slack;
}

// The fewer values the range rests on, the more of the new ones may pass it by chance.
bool has_many_beyond(const FeatureRange& seen, double beyond, double values) {
    const double share = std::clamp(20.0 / seen.nonzeros, 0.05, 0.5);
    return beyond > share * values && (!is_mostly_zero(seen) || beyond >= fewest_telling_values);
}

bool has_another_size(const FeatureRange& seen, const FeatureRange& found) {
    constexpr double least_ratio = 8;
    return found.nonzeros >= fewest_telling_values &&
           std::abs(found.log_mean - seen.log_mean) >
               std::max(std::log(least_ratio), 2.0 * seen.log_deviation);
}

FeatureRange covering(const FeatureRange& one, const FeatureRange& other) {
    FeatureRange both = one.nonzeros >= other.nonzeros ? one : other;
    both.least = std::min(one.least, other.least);
    both.most = std::max(one.most, other.most);
    return both;
}

}  // namespace

std::vector<FeatureRange> measure_ranges(const Communicator& comm, const Shard& shard,
                                         std::span<const FeatureRange> earlier) {
    const SparseRows& features = shard.features;
    const Index width = shard.info.features;
    std::vector<double> sums(3 * width, 0.0);        // Of 1, the logarithms and their squares.
    std::vector<float> ends(2 * width, -HUGE_VALF);  // The least, negated, and the most.
    for (Index at = 0; at < features.entries(); ++at) {
        const Index column = features.columns[at];
        const float value = features.values[at];
        if (value == 0) continue;
        const double size = std::log(std::abs(value));
        sums[3 * column] += 1;
        sums[3 * column + 1] += size;
        sums[3 * column + 2] += size * size;
        ends[2 * column] = std::max(ends[2 * column], -value);
        ends[2 * column + 1] = std::max(ends[2 * column + 1], value);
    }
    comm.reduce_each(std::span(sums));
    comm.reduce_each(std::span(ends), Reduce::max);
    const double rows = count_rows_with_features(comm, features);

    std::vector<FeatureRange> ranges(width);
    for (Index column = 0; column < width; ++column) {
        FeatureRange& range = ranges[column];
        if (const double count = sums[3 * column]; count > 0) {
            const double mean = sums[3 * column + 1] / count;
            const double variance = std::max(0.0, sums[3 * column + 2] / count - mean * mean);
            range = {-ends[2 * column],         ends[2 * column + 1],
                     static_cast<float>(count), static_cast<float>(count / rows),
                     static_cast<float>(mean),  static_cast<float>(std::sqrt(variance))};
            if (count < rows) range = covering(range, FeatureRange());
        }
        if (!earlier.empty()) range = covering(range, earlier[column]);
    }
    return ranges;
}

std::vector<StrayFeature> find_stray_features(const Communicator& comm, const Shard& shard,
                                              std::span<const FeatureRange> seen) {
    if (seen.empty()) return {};
    const SparseRows& features = shard.features;
    std::vector<double> beyond(seen.size(), 0.0);
    for (Index at = 0; at < features.entries(); ++at)
        beyond[features.columns[at]] +=
            is_far_beyond(seen[features.columns[at]], features.values[at]);
    comm.reduce_each(std::span(beyond));
    const double rows = count_rows_with_features(comm, features);
    const std::vector<FeatureRange> found = measure_ranges(comm, shard);

    std::vector<StrayFeature> strays;
    for (Index column = 0; column < std::ssize(seen); ++column) {
        const FeatureRange& before = seen[column];
        const FeatureRange& now = found[column];
        if (before.nonzeros < fewest_telling_values) continue;
        if (is_far_beyond(before, 0)) beyond[column] += rows - now.nonzeros;
        if (has_many_beyond(before, beyond[column], is_mostly_zero(before) ? now.nonzeros : rows) ||
            has_another_size(before, now))
            strays.push_back({column, now});
    }
    return strays;
}

}  // namespace ucmf
