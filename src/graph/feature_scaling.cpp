#include "ucmf/graph/feature_scaling.hpp"

namespace ucmf {
namespace {

constexpr double dense_share = 0.5;
constexpr double mixed_scale_ratio = 30;
constexpr std::size_t widest_table = 1000;
// The mean of absolute values over their geometric mean: 1.5 if normal, 1.8 if exponential.
constexpr double heavy_tail_ratio = 2.2;

struct ColumnStatistics {
    std::vector<double> counts;  // Of non-zeros.
    std::vector<double> sums;
    std::vector<double> largest;  // By absolute value.
    bool any_negative = false;
    double rows_with_features = 0;
};

// Collective.
ColumnStatistics measure_columns(const Communicator& comm, const SparseRows& features,
                                 Index width) {
    const std::vector<double> zeros(width, 0.0);
    ColumnStatistics columns{zeros, zeros, zeros};
    for (Index at = 0; at < features.entries(); ++at) {
        const Index column = features.columns[at];
        const double value = features.values[at];
        columns.counts[column] += 1;
        columns.sums[column] += value;
        columns.largest[column] = std::max(columns.largest[column], std::abs(value));
        columns.any_negative |= value < 0;
    }
    comm.reduce_each(std::span(columns.counts));
    comm.reduce_each(std::span(columns.sums));
    comm.reduce_each(std::span(columns.largest), Reduce::max);
    columns.any_negative = comm.any(columns.any_negative);
    for (Index row = 0; row < features.rows(); ++row)
        columns.rows_with_features += features.length(row) > 0;
    columns.rows_with_features = comm.sum(columns.rows_with_features);
    return columns;
}

// Dividing by the row's sum suits counts. It fails if signs cancel or one column swamps the sum.
Scaling choose(const ColumnStatistics& columns, double nodes) {
    double entries = 0;
    double total = 0;
    std::vector<double> typical_values;
    for (std::size_t column = 0; column < columns.counts.size(); ++column) {
        if (columns.counts[column] == 0) continue;
        entries += columns.counts[column];
        total += columns.sums[column];
        typical_values.push_back(columns.sums[column] / columns.counts[column]);
    }
    if (entries == 0) return Scaling::row_sum;
    if (entries >= dense_share * nodes * static_cast<double>(columns.counts.size()))
        return Scaling::standard;
    const auto middle = typical_values.begin() + std::ssize(typical_values) / 2;
    std::ranges::nth_element(typical_values, middle);
    const bool swamped =
        total > mixed_scale_ratio * *middle * entries || std::ranges::max(columns.sums) > total / 2;
    return columns.any_negative || swamped ? Scaling::max_abs : Scaling::row_sum;
}

// Collective. Columns get mean 0 and one deviation, such that a row has a length of about 1.
FeatureScaling standardise(const Communicator& comm, const Shard& shard, const SparseRows& features,
                           const ColumnStatistics& columns) {
    const auto nodes = static_cast<double>(shard.info.nodes);
    FeatureScaling scaling{Scaling::standard};
    for (const double sum : columns.sums) scaling.shifts.push_back(static_cast<float>(sum / nodes));
    std::vector<double> squares(shard.info.features, 0.0);
    for (Index at = 0; at < features.entries(); ++at) {
        const Index column = features.columns[at];
        squares[column] += std::pow(double{features.values[at]} - scaling.shifts[column], 2);
    }
    comm.reduce_each(std::span(squares));
    for (Index column = 0; column < shard.info.features; ++column) {
        squares[column] += (nodes - columns.counts[column]) * std::pow(scaling.shifts[column], 2);
        const double length =
            std::sqrt(squares[column] / nodes * static_cast<double>(shard.info.features));
        scaling.factors.push_back(length > 1e-30 ? static_cast<float>(1 / length) : 0);
    }
    return scaling;
}

// Ages or incomes beside one-hot columns: sparse on the whole, but no counts to divide by their
// sum.
bool has_measurements(const ColumnStatistics& columns) {
    if (columns.counts.size() > widest_table) return false;
    const double rows = columns.rows_with_features;
    for (std::size_t column = 0; column < columns.counts.size(); ++column)
        if (columns.counts[column] >= 0.75 * rows &&
            columns.sums[column] != columns.counts[column] * columns.largest[column])
            return true;
    return false;
}

// Collective. Empty if no column has a heavy tail.
std::vector<float> find_knees(const Communicator& comm, const SparseRows& features,
                              const ColumnStatistics& columns) {
    constexpr double fewest_values = 10;
    const std::size_t width = columns.counts.size();
    std::vector<double> sums(2 * width, 0.0);
    for (Index at = 0; at < features.entries(); ++at) {
        const double size = std::abs(features.values[at]);
        sums[features.columns[at]] += size;
        sums[width + features.columns[at]] += std::log(size + 1e-38);
    }
    comm.reduce_each(std::span(sums));
    std::vector<float> knees(width, 0);
    for (std::size_t column = 0; column < width; ++column) {
        const double count = columns.counts[column];
        if (count < fewest_values) continue;
        const double typical = std::exp(sums[width + column] / count);
        if (sums[column] / count > heavy_tail_ratio * typical)
            knees[column] = static_cast<float>(typical / 4);
    }
    return std::ranges::max(knees) > 0 ? knees : std::vector<float>();
}

void compress_tails(SparseRows& features, std::span<const float> knees) {
    for (Index at = 0; !knees.empty() && at < features.entries(); ++at)
        if (const double knee = knees[features.columns[at]]; knee > 0)
            features.values[at] = static_cast<float>(std::asinh(features.values[at] / knee));
}

// Collective.
FeatureScaling standardise_compressed(const Communicator& comm, const Shard& shard,
                                      std::vector<float> knees) {
    SparseRows features = shard.features;
    compress_tails(features, knees);
    FeatureScaling scaling =
        standardise(comm, shard, features, measure_columns(comm, features, shard.info.features));
    scaling.kind = Scaling::robust;
    scaling.knees = std::move(knees);
    return scaling;
}

void divide_by_row_sums(SparseRows& features) {
    for (Index row = 0; row < features.rows(); ++row) {
        const auto values =
            std::span(features.values).subspan(features.offsets[row], features.length(row));
        double sum = 0;
        for (const float value : values) sum += std::abs(value);
        if (sum == 0) continue;
        for (float& value : values) value = static_cast<float>(value / sum);
    }
}

// Centring fills a row, except that of a node without features, which stays at the mean.
SparseRows centred(const SparseRows& features, std::span<const float> shifts) {
    SparseRows full;
    full.columns.reserve(features.rows() * shifts.size());
    full.values.reserve(features.rows() * shifts.size());
    for (Index row = 0; row < features.rows(); ++row) {
        const Index start = full.entries();
        for (int column = 0; features.length(row) > 0 && column < std::ssize(shifts); ++column) {
            full.columns.push_back(column);
            full.values.push_back(-shifts[column]);
        }
        for (Index at = features.offsets[row]; at < features.offsets[row + 1]; ++at)
            full.values[start + features.columns[at]] += features.values[at];
        full.end_row();
    }
    return full;
}

}  // namespace

void FeatureScaling::apply(SparseRows& features) const {
    compress_tails(features, knees);
    if (kind == Scaling::row_sum) divide_by_row_sums(features);
    if (!shifts.empty()) features = centred(features, shifts);
    if (factors.empty()) return;
    for (Index at = 0; at < features.entries(); ++at)
        features.values[at] *= factors[features.columns[at]];
}

FeatureScaling fit_scaling(const Communicator& comm, const Shard& shard, Scaling kind,
                           TableRules rules) {
    if (shard.info.features == 0) return {};
    if (kind == Scaling::none || kind == Scaling::row_sum) return {kind};
    const ColumnStatistics columns = measure_columns(comm, shard.features, shard.info.features);
    const bool as_table = kind == Scaling::automatic && rules == TableRules::apply;
    if (kind == Scaling::automatic) kind = choose(columns, static_cast<double>(shard.info.nodes));
    if (as_table && has_measurements(columns)) kind = Scaling::standard;
    if (kind == Scaling::robust || (as_table && kind == Scaling::standard)) {
        std::vector<float> knees = find_knees(comm, shard.features, columns);
        if (kind == Scaling::robust || !knees.empty())
            return standardise_compressed(comm, shard, std::move(knees));
    }
    if (kind == Scaling::standard) return standardise(comm, shard, shard.features, columns);
    FeatureScaling scaling{kind};
    if (kind == Scaling::max_abs)
        for (const double largest : columns.largest)
            scaling.factors.push_back(largest > 1e-30 ? static_cast<float>(1 / largest) : 0);
    return scaling;
}

}  // namespace ucmf
