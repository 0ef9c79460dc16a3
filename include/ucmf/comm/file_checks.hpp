// Proofs, before any work is done, that the ranks see the same files. On a cluster, /tmp and often
// the working folder are each node's own. All are collective, and throw an InputError that names
// the first rank at fault and its host.
#pragma once

#include "ucmf/comm/communicator.hpp"

namespace ucmf {

/// Every rank can write to a file that rank 0 makes beside `path`.
void require_shared_folder(const Communicator& comm, const std::string& path);

/// The disk, any quota and every rank's `ulimit -f` allow a file of `bytes` beside `path`.
void require_file_room(const Communicator& comm, const std::string& path, Index bytes);

/// Every rank sees rank 0's file or a true copy. What is no regular file for rank 0 passes: it
/// alone reads a pipe, and the readers report what is missing.
void require_same_file(const Communicator& comm, const std::string& path);

}  // namespace ucmf
