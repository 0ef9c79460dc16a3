#pragma once

#include <string>
#include <string_view>

#include "ucmf/core/types.hpp"

namespace ucmf {

/// Throws InputError unless a file can be made at `path`, or replaced there if `overwrite`.
void check_output(const std::string& path, bool overwrite);

/// A file that appears under its name only when it is complete and on disk.
///
/// It is written as PATH.partial. That name is fixed, so what a killed run leaves behind is
/// reused by the next, and locked, so two runs with the same output take turns.
class StagedFile {
public:
    explicit StagedFile(std::string path);
    StagedFile(StagedFile&&) = delete;
    /// Removes the staged file unless it was committed.
    ~StagedFile();

    static std::string staging_path(const std::string& path) { return path + ".partial"; }

    void append(std::string_view bytes);
    /// Claims disk space for the first `bytes` bytes, for writers that would not report a full
    /// disk.
    void reserve(Index bytes);
    void commit();

private:
    [[noreturn]] void fail() const;

    std::string path_;
    int descriptor_ = -1;
    Index reserved_ = 0;
    bool committed_ = false;
};

}  // namespace ucmf
