#include "ucmf/graph/features.hpp"

#include "ucmf/core/huge_pages.hpp"

namespace ucmf {

Features Features::dense(SparseRows rows, Index width) {
    Features features(std::move(rows));
    features.every_column_ = consecutive({0, width});
    return features;
}

void Features::copy_dense_rows(Range rows, View out) const {
    for (Index at = 0; at < rows.size(); ++at) {
        const std::span<const float> values = values_of(rows.first + at);
        std::fill(std::copy_n(values.data(), values.size(), out[at]), out[at] + out.columns, 0.0F);
    }
}

void Features::make_dense(Index width) {
    if (is_dense()) return;
    SparseRows full;
    for (Index row = 0; row < rows(); ++row)
        full.offsets.push_back(full.entries() + (length(row) > 0 ? width : 0));
    if (full.entries() == entries()) {
        full.values = std::move(rows_.values);
    } else {
        full.values = large_vector<float>(full.entries());
        for (Index row = 0; row < rows(); ++row)
            for (Index at = rows_.offsets[row]; at < rows_.offsets[row + 1]; ++at)
                full.values[full.offsets[row] + rows_.columns[at]] = rows_.values[at];
    }
    *this = dense(std::move(full), width);
}

SparseRows& Features::make_sparse() {
    if (!is_dense()) return rows_;
    SparseRows sparse;
    reserve_large(sparse.columns, entries());
    for (Index row = 0; row < rows(); ++row) {
        for (std::int32_t column = 0; column < length(row); ++column) {
            const float value = values_of(row)[column];
            if (value == 0) continue;
            rows_.values[sparse.columns.size()] = value;
            sparse.columns.push_back(column);
        }
        sparse.end_row();
    }
    sparse.values = std::move(rows_.values);
    sparse.values.resize(sparse.entries());
    *this = std::move(sparse);
    return rows_;
}

}  // namespace ucmf
