// Propagation of rows that are wide, and have their weight in a few columns. A row travels as pairs
// of a column and a value.
#include "ucmf/core/pulse.hpp"
#include "ucmf/exchange/propagator.hpp"

namespace ucmf {
namespace {

using kernels::Entry;

void keep_largest(std::vector<Entry>& entries, Index kept) {
    if (std::ssize(entries) <= kept) return;
    std::nth_element(entries.begin(), entries.begin() + kept - 1, entries.end(),
                     [](Entry a, Entry b) {
                         return a.value > b.value || (a.value == b.value && a.column < b.column);
                     });
    entries.resize(kept);
}

// Most values are passed over by one comparison with the least of the largest so far.
void find_largest(std::span<const float> values, Index kept, std::vector<Entry>& entries) {
    entries.clear();
    float to_beat = 0;
    for (std::int32_t column = 0; column < std::ssize(values); ++column) {
        if (!(values[column] > to_beat)) continue;
        entries.push_back({column, values[column]});
        if (std::ssize(entries) < 2 * kept) continue;
        keep_largest(entries, kept);
        to_beat = entries.back().value;
    }
    keep_largest(entries, kept);
}

// The columns come as floats, which hold them exactly. A value of 0 ends the row.
void store(std::span<const Entry> entries, float scale, View row) {
    set_zero(row);
    float* pair = row.data;
    for (const Entry entry : entries) {
        if (!(scale * entry.value > 0)) continue;
        *pair++ = static_cast<float>(entry.column);
        *pair++ = scale * entry.value;
    }
}

class SparseSum {
public:
    explicit SparseSum(Index columns) : sums_(columns, -1) {}

    void add(std::span<const float> pairs, float weight) {
        for (std::size_t at = 0; at < pairs.size() && pairs[at + 1] > 0; at += 2) {
            const auto column = static_cast<std::int32_t>(pairs[at]);
            if (sums_[column] < 0) touched_.push_back(column);
            sums_[column] = std::max(sums_[column], 0.0F) + weight * pairs[at + 1];
        }
    }

    /// Leaves it empty.
    void take(float scale, std::vector<Entry>& entries) {
        entries.clear();
        for (const std::int32_t column : touched_)
            entries.push_back({column, scale * std::exchange(sums_[column], -1)});
        touched_.clear();
    }

private:
    std::vector<float> sums_;  // Negative where nothing was added.
    std::vector<std::int32_t> touched_;
};

}  // namespace

void Propagator::apply_to_largest(ConstView start, Index kept, Index hops,
                                  const AfterSparseHop& after_hop) {
    std::vector<Entry> entries;
    View next = halo_.begin(2 * kept, Halo::Present::given_up);
    for (Index row = 0; row < start.rows; ++row) {
        find_largest(start.row(row), kept, entries);
        store(entries, scales_[row], next.slice(row, 1));
    }
    SparseSum sum(start.columns);
    for (Index hop = 1; hop <= hops; ++hop) {
        pulse(hop - 1, hops);
        halo_.complete();
        if (hop < hops) next = halo_.begin(2 * kept, Halo::Present::kept);
        for (Index row = 0; row < start.rows; ++row) {
            sum.add(halo_.own().row(row), loop_weight_);
            for (Index at = edges_.offsets[row]; at < edges_.offsets[row + 1]; ++at)
                sum.add(halo_.all().row(halo_.columns()[at]), weights_.empty() ? 1 : weights_[at]);
            sum.take(scales_[row], entries);
            keep_largest(entries, kept);
            after_hop(hop, row, entries);
            if (hop < hops) store(entries, scales_[row], next.slice(row, 1));
        }
    }
}

}  // namespace ucmf
