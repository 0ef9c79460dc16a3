#include "ucmf/graph/builder.hpp"

namespace ucmf {

SparseRows known_numbers(std::span<const float> numbers) {
    SparseRows labels;
    for (const float number : numbers) {
        if (!std::isnan(number)) {
            labels.columns.push_back(0);
            labels.values.push_back(number);
        }
        labels.end_row();
    }
    return labels;
}

SparseRows group_by_row(Index row_count, std::span<const std::int32_t> rows,
                        std::span<const std::int32_t> columns, std::span<const float> values) {
    SparseRows matrix = SparseRows::empty(row_count);
    for (const std::int32_t row : rows) ++matrix.offsets[row];
    std::partial_sum(matrix.offsets.begin(), matrix.offsets.end(), matrix.offsets.begin());
    matrix.columns.resize(columns.size());
    matrix.values.resize(values.size());
    for (Index entry = std::ssize(rows) - 1; entry >= 0; --entry) {
        const Index place = --matrix.offsets[rows[entry]];
        matrix.columns[place] = columns[entry];
        if (!values.empty()) matrix.values[place] = values[entry];
    }
    return matrix;
}

SparseRows transposed(const SparseRows& matrix, Index columns) {
    std::vector<std::int32_t> rows(matrix.entries());
    for (Index row = 0; row < matrix.rows(); ++row)
        std::fill_n(rows.begin() + matrix.offsets[row], matrix.length(row), row);
    return group_by_row(columns, matrix.columns, rows, matrix.values);
}

void sort_and_merge(SparseRows& matrix) {
    std::vector<std::pair<std::int32_t, float>> entries;
    Index read = 0;
    Index kept = 0;
    for (Index row = 0; row < matrix.rows(); ++row) {
        entries.resize(matrix.offsets[row + 1] - read);
        for (auto& entry : entries) {
            entry = {matrix.columns[read], matrix.values[read]};
            ++read;
        }
        const auto by_column = [](const auto& a, const auto& b) { return a.first < b.first; };
        if (!std::ranges::is_sorted(entries, by_column))
            std::ranges::stable_sort(entries, by_column);
        for (std::size_t at = 0; at < entries.size();) {
            const std::int32_t column = entries[at].first;
            float sum = 0;
            for (; at < entries.size() && entries[at].first == column; ++at)
                sum += entries[at].second;
            if (sum == 0) continue;
            matrix.columns[kept] = column;
            matrix.values[kept++] = sum;
        }
        matrix.offsets[row + 1] = kept;
    }
    matrix.columns.resize(kept);
    matrix.values.resize(kept);
}

}  // namespace ucmf
