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
ColumnStatistics measure_columns(const Communicator& comm, const Features& features, Index width) {
    const std::vector<double> zeros(width, 0.0);
    ColumnStatistics columns{zeros, zeros, zeros};
    std::vector<double> least(width, 0.0);
    features.for_each([&](Index column, double value) {
        columns.counts[column] += value != 0;
        columns.sums[column] += value;
        columns.largest[column] = std::max(columns.largest[column], std::abs(value));
        least[column] = std::min(least[column], value);
    });
    comm.reduce_each(std::span(columns.counts));
    comm.reduce_each(std::span(columns.sums));
    comm.reduce_each(std::span(columns.largest), Reduce::max);
    columns.any_negative = comm.any(std::ranges::min(least) < 0);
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
FeatureScaling standardise(const Communicator& comm, const Shard& shard, const Features& features,
                           const ColumnStatistics& columns) {
    const auto nodes = static_cast<double>(shard.info.nodes);
    FeatureScaling scaling{Scaling::standard};
    for (const double sum : columns.sums) scaling.shifts.push_back(static_cast<float>(sum / nodes));
    std::vector<double> squares(shard.info.features, 0.0);
    features.for_each([&](Index column, double value) {
        if (value != 0) squares[column] += std::pow(value - scaling.shifts[column], 2);
    });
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

// A sum of logarithms of floats, which takes one logarithm for many of them.
class LogSum {
public:
    void add(double factor) {
        product_ *= factor;
        if (product_ < 1e-250 || product_ > 1e250) sum_ += std::log(std::exchange(product_, 1));
    }
    double value() const { return sum_ + std::log(product_); }

private:
    double sum_ = 0;
    double product_ = 1;
};

// Collective. Empty if no column has a heavy tail.
std::vector<float> find_knees(const Communicator& comm, const Features& features,
                              const ColumnStatistics& columns) {
    constexpr double fewest_values = 10;
    const std::size_t width = columns.counts.size();
    std::vector<double> sums(2 * width, 0.0);
    std::vector<LogSum> logarithms(width);
    features.for_each([&](Index column, float value) {
        if (value == 0) return;
        sums[column] += std::abs(value);
        logarithms[column].add(std::abs(value) + 1e-38);
    });
    std::ranges::transform(logarithms, sums.begin() + width, &LogSum::value);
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

void compress_tails(Features& features, std::span<const float> knees) {
    if (knees.empty()) return;
    features.change_each([&](Index column, float& value) {
        const double knee = knees[column];
        if (knee > 0) value = static_cast<float>(std::asinh(value / knee));
    });
}

// Collective.
FeatureScaling standardise_compressed(const Communicator& comm, const Shard& shard,
                                      std::vector<float> knees) {
    Features features = shard.features;
    compress_tails(features, knees);
    FeatureScaling scaling =
        standardise(comm, shard, features, measure_columns(comm, features, shard.info.features));
    scaling.kind = Scaling::robust;
    scaling.knees = std::move(knees);
    return scaling;
}

void divide_by_row_sums(Features& features) {
    for (Index row = 0; row < features.rows(); ++row) {
        const std::span<float> values = features.values_of(row);
        double sum = 0;
        for (const float value : values) sum += std::abs(value);
        if (sum == 0) continue;
        for (float& value : values) value = static_cast<float>(value / sum);
    }
}

}  // namespace

void FeatureScaling::apply(Shard& shard) const {
    Features& features = shard.features;
    shard.info.dense_features = !shifts.empty();
    if (shifts.empty()) features.make_sparse();
    compress_tails(features, knees);
    if (kind == Scaling::row_sum) divide_by_row_sums(features);
    if (!shifts.empty()) {
        // A node without features has an empty row, and so stays at the mean.
        features.make_dense(std::ssize(shifts));
        features.change_each(
            [&](Index at, float& value) { value = (value - shifts[at]) * factors[at]; });
    } else if (!factors.empty()) {
        features.change_each([&](Index at, float& value) { value *= factors[at]; });
    }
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
