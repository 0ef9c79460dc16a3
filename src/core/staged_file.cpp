#include "ucmf/core/staged_file.hpp"

#include <fcntl.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <sys/statvfs.h>
#include <unistd.h>

#include <cerrno>
#include <cstring>
#include <filesystem>

#include "ucmf/core/error.hpp"

namespace ucmf {
namespace {

namespace fs = std::filesystem;

std::string folder_of(const std::string& path) {
    const fs::path folder = fs::path(path).parent_path();
    return folder.empty() ? "." : folder.string();
}

bool is_still_named(int descriptor, const std::string& path) {
    struct stat held {};
    struct stat named {};
    return fstat(descriptor, &held) == 0 && stat(path.c_str(), &named) == 0 &&
           held.st_ino == named.st_ino;
}

// The open, locked file, or -1. The lock's last holder may have renamed it, hence the loop.
int open_locked(const std::string& path) {
    while (true) {
        const int descriptor = open(path.c_str(), O_RDWR | O_CREAT | O_CLOEXEC | O_NOFOLLOW, 0666);
        if (descriptor < 0) return -1;
        flock(descriptor, LOCK_EX);  // Where the file system has no locks, go on without.
        if (is_still_named(descriptor, path)) return descriptor;
        close(descriptor);
    }
}

}  // namespace

void check_output(const std::string& path, bool overwrite) {
    if (path.empty()) throw InputError("an output needs a name");
    std::error_code ignored;
    const fs::file_status status = fs::status(path, ignored);
    if (fs::exists(status) && !fs::is_regular_file(status))
        throw InputError("cannot write {}: it is not a regular file", path);
    if (fs::exists(status) && !overwrite)
        throw InputError("{} exists; pass --overwrite to replace it", path);
    if (!fs::is_directory(folder_of(path), ignored))
        throw InputError("cannot write {}: there is no folder {}", path, folder_of(path));
    try {
        StagedFile(path).reserve(1);
    } catch (const RunError& error) {
        throw InputError("{}", error.what());
    }
}

StagedFile::StagedFile(std::string path)
    : path_(std::move(path)), descriptor_(open_locked(staging_path(path_))) {
    if (descriptor_ < 0 || ftruncate(descriptor_, 0) != 0) fail();
}

StagedFile::~StagedFile() {
    if (!committed_) unlink(staging_path(path_).c_str());
    close(descriptor_);
}

void StagedFile::append(std::string_view bytes) {
    while (!bytes.empty()) {
        const ssize_t written = write(descriptor_, bytes.data(), bytes.size());
        if (written < 0 && errno != EINTR) fail();
        if (written > 0) bytes.remove_prefix(written);
    }
}

void StagedFile::reserve(Index bytes) {
    if (bytes <= reserved_) return;
    const Index more = bytes - reserved_;
    int status = 0;
    do {
        status = fallocate(descriptor_, FALLOC_FL_KEEP_SIZE, reserved_, more);
    } while (status != 0 && errno == EINTR);
    if (status != 0) {
        if (errno != EOPNOTSUPP && errno != ENOSYS) fail();
        struct statvfs disk {};
        const bool known = fstatvfs(descriptor_, &disk) == 0 && disk.f_blocks > 0;
        errno = ENOSPC;
        if (known && static_cast<Index>(disk.f_bavail * disk.f_frsize) < more) fail();
    }
    reserved_ = bytes;
}

void StagedFile::commit() {
    // Cutting the file to its own length gives back what was reserved beyond it.
    if (ftruncate(descriptor_, lseek(descriptor_, 0, SEEK_END)) != 0) fail();
    if (fsync(descriptor_) != 0) fail();
    if (rename(staging_path(path_).c_str(), path_.c_str()) != 0) fail();
    committed_ = true;
    const int folder = open(folder_of(path_).c_str(), O_RDONLY | O_DIRECTORY | O_CLOEXEC);
    if (folder < 0) return;
    fsync(folder);  // Makes the new name durable too, where folders can be synced.
    close(folder);
}

void StagedFile::fail() const {
    throw RunError("cannot write {}: {}", path_, std::strerror(errno));
}

}  // namespace ucmf
