#pragma once

#include <mpi.h>

#include "ucmf/core/types.hpp"

namespace ucmf {

/// While it lives, a name by which MPI-IO finds an existing file. MPI-IO takes what precedes a
/// colon for the kind of file system, so a path with one is reached through a descriptor.
class MpiFileName {
public:
    explicit MpiFileName(const std::string& path);
    MpiFileName(MpiFileName&&) = delete;
    ~MpiFileName();

    const char* c_str() const { return name_.c_str(); }

private:
    int descriptor_;
    std::string name_;
};

/// One rank's access to an existing file of which other ranks write other parts. It goes through
/// MPI-IO, which knows what locks each file system needs for that. Nothing here is collective.
class SharedFile {
public:
    /// Failures are RunErrors that call the file `name`.
    SharedFile(const std::string& path, std::string name);
    SharedFile(SharedFile&&) = delete;
    ~SharedFile();

    void write_at(Index offset, std::span<const std::byte> bytes);
    /// Returns when this rank's writes are on disk.
    void sync();

private:
    void check(int status) const;

    std::string name_;
    MPI_File file_ = MPI_FILE_NULL;
};

/// For messages: "rank 3 on node17".
std::string this_rank_and_host();

}  // namespace ucmf
