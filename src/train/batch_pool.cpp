#include "ucmf/train/batch_pool.hpp"

namespace ucmf {

BatchPool::BatchPool(const Team& team, Index features)
    : team_(team),
      dense_(team),
      upstream_(team),
      features_(divide_up(features - team.seat(), team.size())) {}

GradientFactors BatchPool::pool(FeatureBatch& batch, ConstView upstream) {
    const Range dense_columns = team_.share_of(batch.dense().columns);
    if (team_.size() == 1) return {batch.sparse(), batch.dense(), dense_columns, upstream};

    team_.members().all_gather(upstream.rows, row_counts_);
    const Index first = std::reduce(row_counts_.begin(), row_counts_.begin() + team_.seat());
    const Index rows = std::reduce(row_counts_.begin(), row_counts_.end());
    const View all_dense = dense_.reshape(rows, batch.dense().columns);
    const View all_upstream = upstream_.reshape(rows, upstream.columns);
    copy(batch.dense(), all_dense.slice(first, upstream.rows));
    copy(upstream, all_upstream.slice(first, upstream.rows));
    if (batch.sparse().columns() > 0) deal_features(batch.sparse(), first, rows);
    team_.meet();
    return {features_, all_dense, dense_columns, all_upstream};
}

void BatchPool::deal_features(const SparseBatch& mine, Index first_row, Index rows) {
    const int seats = team_.size();
    cells_.clear();
    for (Index row = 0; row < mine.rows(); ++row)
        for (const kernels::Entry& entry : mine.row(row))
            cells_.push_back({static_cast<std::int32_t>(first_row + row), entry});
    sent_.group(cells_, seats, [seats](const Cell& cell) { return cell.entry.column % seats; });
    team_.members().all_to_all(sent_, received_);

    kernels::Entry* out = features_.start(rows, std::ssize(received_.items));
    auto cell = received_.items.begin();
    for (Index row = 0; row < rows; ++row) {
        for (; cell != received_.items.end() && cell->row == row; ++cell)
            *out++ = {cell->entry.column / seats, cell->entry.value};
        features_.end_row(row, out);
    }
    features_.finish();
}

}  // namespace ucmf
