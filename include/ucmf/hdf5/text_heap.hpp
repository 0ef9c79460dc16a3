// HDF5 keeps texts of variable length in heaps, which have no checksums and which it trusts: a
// damaged one makes it loop for ever, or read beyond its memory. So we look at them first.
#pragma once

#include "ucmf/core/types.hpp"
#include "ucmf/hdf5/handle.hpp"

namespace ucmf::h5 {

/// Whether HDF5 can safely read these rows of a list of such texts in the file at `path`. True,
/// too, if the list is not laid out as we write it.
bool has_sound_heaps(const std::string& path, hid_t dataset, Range rows);

}  // namespace ucmf::h5
