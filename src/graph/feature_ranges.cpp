#include "ucmf/graph/feature_ranges.hpp"

#include "ucmf/core/random.hpp"

namespace ucmf {
namespace {

constexpr double fewest_telling_values = 10;
constexpr Index most_rows_for_sizes = 100'000;

// Collective.
double count_rows_with_features(const Communicator& comm, const Features& features) {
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

struct Tallies {
    /// For each column, the count of non-zeros, and over the sample the sums of 1, their sizes'
    /// logarithms and those squared.
    std::vector<double> sums;
    std::vector<float> ends;  ///< The least, negated, and the most.

    /// Collective. One row in `stride` is in the sample.
    Tallies(const Communicator& comm, const Shard& shard, Index stride)
        : sums(4 * shard.info.features, 0.0), ends(2 * shard.info.features, -HUGE_VALF) {
        const Random random(0, Purpose::feature_sample);
        for (Index row = 0; row < shard.features.rows(); ++row) {
            const bool is_sampled = stride == 1 || random.below(stride, shard.nodes[row]) == 0;
            shard.features.for_each_in(
                row, [&](Index column, float value) { add(column, value, is_sampled); });
        }
        comm.reduce_each(std::span(sums));
        comm.reduce_each(std::span(ends), Reduce::max);
    }

    void add(Index column, float value, bool is_sampled) {
        if (value == 0) return;
        ends[2 * column] = std::max(ends[2 * column], -value);
        ends[2 * column + 1] = std::max(ends[2 * column + 1], value);
        double* sum = &sums[4 * column];
        sum[0] += 1;
        if (!is_sampled) return;
        const double size = std::log(std::abs(value));
        sum[1] += 1;
        sum[2] += size;
        sum[3] += size * size;
    }

    bool misses_a_rare_column() const {
        constexpr double enough_values = 100;
        for (std::size_t at = 0; at < sums.size(); at += 4)
            if (sums[at + 1] < std::min(sums[at], enough_values)) return true;
        return false;
    }
};

}  // namespace

std::vector<FeatureRange> measure_ranges(const Communicator& comm, const Shard& shard,
                                         std::span<const FeatureRange> earlier) {
    const Features& features = shard.features;
    const Index width = shard.info.features;
    // The logarithms take most of the time, and of dense rows a hashed sample will usually do.
    Tallies tallies(comm, shard,
                    features.is_dense() ? divide_up(shard.info.nodes, most_rows_for_sizes) : 1);
    if (tallies.misses_a_rare_column()) tallies = Tallies(comm, shard, 1);
    const auto& [sums, ends] = tallies;
    const double rows = count_rows_with_features(comm, features);

    std::vector<FeatureRange> ranges(width);
    for (Index column = 0; column < width; ++column) {
        FeatureRange& range = ranges[column];
        if (const double count = sums[4 * column]; count > 0) {
            const double sampled = sums[4 * column + 1];
            const double mean = sums[4 * column + 2] / sampled;
            const double variance = std::max(0.0, sums[4 * column + 3] / sampled - mean * mean);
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
    const Features& features = shard.features;
    std::vector<double> beyond(seen.size(), 0.0);
    features.for_each([&](Index column, float value) {
        beyond[column] += value != 0 && is_far_beyond(seen[column], value);
    });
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
