// Reading a result's per-node datasets in blocks, so that memory does not grow with the graph.
#pragma once

#include "ucmf/graph/graph.hpp"
#include "ucmf/hdf5/reader.hpp"

namespace ucmf {

/// The width of a dataset. Throws InputError unless it has a row for each node.
Index node_columns(const h5::Reader& file, const std::string& dataset);

/// How many rows of that width make a block that is worth a read and fits the cache.
Index rows_per_block(Index values_per_row);

/// All nodes, in such blocks.
std::vector<Range> node_blocks(const h5::Reader& file, Index values_per_row);

/// Whether its predictions are numbers.
inline bool has_numbers(const h5::Reader& file) {
    return file.has("/intervals");
}

/// The known or the predicted classes, whether the file stores an index or flags for each node.
class StoredClasses {
public:
    enum class Kind { known, predicted };

    static bool exist(const h5::Reader& file, Kind kind);
    StoredClasses(const h5::Reader& file, Kind kind);

    bool as_flags() const { return as_flags_; }
    Index values_per_row() const { return as_flags_ ? classes_ : 1; }
    /// A row of rising class indices for each node; an empty one for a node without a class.
    SparseRows read(Range nodes) const;

private:
    const h5::Reader& file_;
    bool as_flags_;
    std::string dataset_;
    Index classes_;
};

/// Each node's place in the stored run's split.
std::vector<Role> read_stored_roles(const h5::Reader& file, Range nodes);

}  // namespace ucmf
