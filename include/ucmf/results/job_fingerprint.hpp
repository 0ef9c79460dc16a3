// Lets a job that is run again recognise its own result. Its identity is all that decides that
// result, as a checkpoint stores it.
#pragma once

#include "ucmf/hdf5/writer.hpp"

namespace ucmf {

/// Collective.
void write_job_fingerprint(h5::Writer& file, const NamedValues& identity);

/// Collective. False also where `path` is missing, or is no result file.
bool holds_result_of(const Communicator& comm, const std::string& path,
                     const NamedValues& identity);

}  // namespace ucmf
