#include "ucmf/core/staged_file.hpp"

#include <fcntl.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <sys/statvfs.h>
#include <unistd.h>

#include <cerrno>
#include <cstring>
#include <filesystem>
#include <random>

#include "ucmf/core/error.hpp"

namespace ucmf {
namespace {

namespace fs = std::filesystem;

constexpr std::size_t token_length = 8;

std::string new_token() {
    return fmt::format("{:08x}", std::uint32_t{std::random_device()()});
}

std::string staging_path_of(const std::string& path, const std::string& token) {
    return path + "." + token + ".partial";
}

std::set<std::string> outputs_not_to_replace;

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

// The open, locked file; or -1 at once if another job has it, or the file system has no locks.
int try_to_lock(const std::string& path) {
    const int descriptor = open(path.c_str(), O_RDWR | O_CREAT | O_CLOEXEC | O_NOFOLLOW, 0666);
    if (descriptor < 0) return -1;
    if (flock(descriptor, LOCK_EX | LOCK_NB) == 0) {
        if (is_still_named(descriptor, path)) return descriptor;
    } else if (errno != EWOULDBLOCK) {
        unlink(path.c_str());
    }
    close(descriptor);
    return -1;
}

// As rename, but it fails with EEXIST rather than replace a file. NFS lacks the first way, and
// some file systems the second too.
int rename_to_new(const char* from, const char* to) {
    if (renameat2(AT_FDCWD, from, AT_FDCWD, to, RENAME_NOREPLACE) == 0) return 0;
    if (errno != EINVAL && errno != ENOSYS && errno != EOPNOTSUPP) return -1;
    if (link(from, to) == 0) {
        unlink(from);
        return 0;
    }
    if (access(to, F_OK) != 0) return rename(from, to);
    errno = EEXIST;
    return -1;
}

}  // namespace

void check_output(const std::string& path, bool overwrite) {
    if (path.empty()) throw InputError("an output needs a name");
    std::error_code ignored;
    const fs::file_status status = fs::status(path, ignored);
    if (fs::exists(status) && !fs::is_regular_file(status))
        throw InputError("cannot write {}: it is not a regular file", path);
    if (fs::exists(fs::symlink_status(path, ignored)) && !overwrite)
        throw InputError("{} exists; pass --overwrite to replace it", path);
    if (!fs::is_directory(folder_of(path), ignored))
        throw InputError("cannot write {}: there is no folder {}", path, folder_of(path));
    try {
        StagedFile(path).reserve(1);
    } catch (const RunError& error) {
        throw InputError("{}", error.what());
    }
    outputs_not_to_replace.erase(path);
    if (!overwrite) outputs_not_to_replace.insert(path);
}

// All of this is only tidying, so its failures are ignored.
StagedFile::Marker::Marker(const std::string& path, const std::string& token)
    : path_(path + ".partial.lock"), descriptor_(try_to_lock(path_)) {
    if (descriptor_ < 0) return;
    std::string earlier(token_length, '\0');
    if (pread(descriptor_, earlier.data(), token_length, 0) == token_length &&
        earlier.find_first_not_of("0123456789abcdef") == std::string::npos)
        unlink(staging_path_of(path, earlier).c_str());
    std::ignore = pwrite(descriptor_, token.data(), token_length, 0);
}

StagedFile::Marker::~Marker() {
    if (descriptor_ < 0) return;
    unlink(path_.c_str());
    close(descriptor_);
}

StagedFile::StagedFile(std::string path)
    : path_(std::move(path)),
      token_(new_token()),
      staging_path_(staging_path_of(path_, token_)),
      marker_(path_, token_),
      descriptor_(open(staging_path_.c_str(), O_RDWR | O_CREAT | O_EXCL | O_CLOEXEC, 0666)) {
    if (descriptor_ < 0) fail();
}

StagedFile::~StagedFile() {
    close(descriptor_);
    unlink(staging_path_.c_str());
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
    if (outputs_not_to_replace.erase(path_) == 0) {
        if (rename(staging_path_.c_str(), path_.c_str()) != 0) fail();
    } else if (rename_to_new(staging_path_.c_str(), path_.c_str()) != 0) {
        if (errno == EEXIST) give_way();
        fail();
    }
    const int folder = open(folder_of(path_).c_str(), O_RDONLY | O_DIRECTORY | O_CLOEXEC);
    if (folder < 0) return;
    fsync(folder);  // Makes the new name durable too, where folders can be synced.
    close(folder);
}

// The work is done by now, so it is kept.
void StagedFile::give_way() const {
    fs::path other = path_;
    other.replace_extension(token_ + other.extension().string());
    if (rename(staging_path_.c_str(), other.c_str()) != 0) fail();
    throw InputError(
        "{} exists: another job wrote it while this one ran, and --overwrite was not given; this "
        "job's file is kept as {}",
        path_, other.string());
}

void StagedFile::fail() const {
    throw RunError("cannot write {}: {}", path_, std::strerror(errno));
}

void write_file(const std::string& path, std::string_view content) {
    StagedFile file(path);
    file.append(content);
    file.commit();
}

}  // namespace ucmf
