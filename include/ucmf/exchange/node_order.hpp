// Per-node datasets are stored in the input's order, whatever the partition. Rows are reordered
// in bounded blocks, so no rank ever holds more than a block beyond its own data.
#pragma once

#include "ucmf/graph/shard.hpp"
#include "ucmf/hdf5/writer.hpp"

namespace ucmf {

/// Collective. `produce(rows, out)` fills `out` with those rows of the shard, without padding.
/// With 0 `columns` the dataset has one dimension. T is float, std::int32_t or std::uint8_t.
template <class T>
void write_by_node(h5::Writer& file, const Shard& shard, const std::string& dataset, Index columns,
                   const std::function<void(Range, std::span<T>)>& produce);

/// Collective. One value for each row of the shard.
template <class T>
void write_by_node(h5::Writer& file, const Shard& shard, const std::string& dataset,
                   const std::function<T(Index)>& value_of) {
    write_by_node<T>(file, shard, dataset, 0, [&](Range rows, std::span<T> out) {
        for (Index row = rows.first; row < rows.last; ++row) out[row - rows.first] = value_of(row);
    });
}

/// Collective. `matrix` has a row for each of the shard's.
void write_by_node(h5::Writer& file, const Shard& shard, const std::string& dataset,
                   ConstView matrix);

/// Collective. Stored row i goes to node `node_of_row[i]`, or nowhere if that is negative; without
/// the list, to node i. Rows of `matrix` that get nothing keep their values.
void read_by_node(const Communicator& comm, const h5::Reader& file, const Shard& shard,
                  const std::string& dataset, View matrix,
                  std::span<const NodeId> node_of_row = {});

}  // namespace ucmf
