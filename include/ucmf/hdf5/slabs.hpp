// Datasets move in slabs of whole rows. HDF5 1.10 refuses an MPI-IO transfer of 2 GiB, and texts
// are padded to the longest, which must not happen to all of them at once.
#pragma once

#include "ucmf/core/lists.hpp"
#include "ucmf/hdf5/handle.hpp"

namespace ucmf::h5 {

inline constexpr Index variable_texts_a_slab = 1 << 14;

inline std::vector<Range> slabs(Range rows, Index row_bytes) {
    constexpr Index slab_bytes = 64 << 20;
    return pieces_of(rows, std::max<Index>(1, slab_bytes / row_bytes));
}

/// Calls H5Dread or H5Dwrite for rows of a dataset and a buffer whose rows are `stride` values
/// apart, or packed.
herr_t transfer(auto read_or_write, hid_t dataset, hid_t type, Range rows, auto* buffer,
                Index stride = 0) {
    const Handle in_file(H5Dget_space(dataset));
    using Extent = std::array<hsize_t, 2>;
    Extent count{0, 1};
    const int dimensions = H5Sget_simple_extent_dims(in_file, count.data(), nullptr);
    count[0] = rows.size();
    const Extent start{static_cast<hsize_t>(rows.first), 0};
    H5Sselect_hyperslab(in_file, H5S_SELECT_SET, start.data(), nullptr, count.data(), nullptr);

    const Extent origin{0, 0};
    const Extent room{count[0], std::max(static_cast<hsize_t>(stride), count[1])};
    const bool packed = room == count;  // HDF5 is far quicker between spaces of one shape.
    const Handle in_memory(H5Screate_simple(packed ? dimensions : 2, room.data(), nullptr));
    H5Sselect_hyperslab(in_memory, H5S_SELECT_SET, origin.data(), nullptr, count.data(), nullptr);
    return read_or_write(dataset, type, in_memory, in_file, H5P_DEFAULT, buffer);
}

}  // namespace ucmf::h5
