#pragma once

#include "ucmf/core/types.hpp"

namespace ucmf {

/// Throws InputError unless a file can be made at `path`, or replaced there if `overwrite`.
/// The answer binds: without `overwrite`, this process will not replace a file that another job
/// puts there in the meantime.
void check_output(const std::string& path, bool overwrite);

/// A file that appears under its name only when it is complete and on disk.
///
/// It is written as PATH.TOKEN.partial, and never locked: on NFS that would block MPI-IO. The token
/// is new each time, so no two jobs share the file, and no NFS client takes it for an earlier one.
/// PATH.partial.lock holds the token and is locked meanwhile, which lets the next run remove what a
/// killed one left.
class StagedFile {
public:
    explicit StagedFile(std::string path);
    StagedFile(StagedFile&&) = delete;
    /// Removes the staged file unless it was committed.
    ~StagedFile();

    const std::string& staging_path() const { return staging_path_; }

    void append(std::string_view bytes);
    /// Claims disk space for the first `bytes` bytes, for writers that would not report a full
    /// disk.
    void reserve(Index bytes);
    void commit();

private:
    /// Removes the staged file that its last holder left, and names the new one.
    class Marker {
    public:
        Marker(const std::string& path, const std::string& token);
        Marker(Marker&&) = delete;
        ~Marker();

    private:
        std::string path_;
        int descriptor_;
    };

    [[noreturn]] void fail() const;
    [[noreturn]] void give_way() const;

    std::string path_;
    std::string token_;
    std::string staging_path_;
    Marker marker_;
    int descriptor_;
    Index reserved_ = 0;
};

/// Writes a whole file in that way.
void write_file(const std::string& path, std::string_view content);

}  // namespace ucmf
