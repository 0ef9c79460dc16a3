#pragma once

#include "ucmf/hdf5/reader.hpp"

namespace ucmf {

/// What `train` and `predict` write. docs/files.md gives the layout.
inline constexpr h5::FileKind result_file{"ucmf-result", 3, "result file"};

/// The attributes of /phases, in the order in which a job goes through them.
inline constexpr std::array reported_phases{"reading",  "partitioning", "context",
                                            "training", "evaluation",   "writing"};

}  // namespace ucmf
