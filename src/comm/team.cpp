#include "ucmf/comm/team.hpp"

#include <fcntl.h>
#include <sys/mman.h>
#include <sys/resource.h>
#include <sys/stat.h>
#include <unistd.h>
#include <atomic>
#include <charconv>
#include <cstdlib>
#include <cstring>

#include "ucmf/comm/seating.hpp"
#include "ucmf/core/error.hpp"
#include "ucmf/core/format.hpp"
#include "ucmf/core/memory.hpp"

namespace ucmf {
namespace {

// Reading another socket's memory is slow, so a team should not outgrow one. For the same reason a
// job on one machine has two teams.
constexpr int usual_team_limit = 16;
constexpr Index least_bytes_for_huge_pages = 4 << 20;

int team_limit(int ranks) {
    const char* asked = std::getenv("UCMF_TEAM_SIZE");
    if (asked == nullptr) return std::clamp(ranks / 2, 1, usual_team_limit);
    const char* end = asked + std::strlen(asked);
    int limit = 0;
    if (std::from_chars(asked, end, limit).ptr != end || limit < 1)
        throw InputError("UCMF_TEAM_SIZE must be a positive integer, not '{}'", asked);
    return limit;
}

// Collective. The number of this rank's team.
int choose_team(const Communicator& all) {
    int limit = 1;
    all.on_root([&] { limit = team_limit(all.size()); });
    all.broadcast_value(limit);
    Locality here{.machine = all.rank(), .socket = bound_socket()};
    all.machine().broadcast_value(here.machine);
    return form_teams(all.all_gather(here), limit)[all.rank()];
}

class Descriptor {
public:
    explicit Descriptor(int number) : number_(number) {}
    Descriptor(Descriptor&&) = delete;
    ~Descriptor() {
        if (number_ >= 0) close(number_);
    }

    int number() const { return number_; }

private:
    int number_;
};

// How the other members find their leader's file.
struct FileAddress {
    pid_t process = 0;
    int number = -1;
    dev_t device = 0;
    ino_t inode = 0;
};

FileAddress publish(const Descriptor& file, std::size_t bytes) {
    struct stat facts {};
    if (ftruncate(file.number(), static_cast<off_t>(bytes)) != 0 ||
        fstat(file.number(), &facts) != 0)
        return {};
    return {getpid(), file.number(), facts.st_dev, facts.st_ino};
}

// In another container, the same numbers can name some other file.
int open_published(const FileAddress& address) {
    const std::string path = fmt::format("/proc/{}/fd/{}", address.process, address.number);
    struct stat facts {};
    const bool is_same = stat(path.c_str(), &facts) == 0 && facts.st_dev == address.device &&
                         facts.st_ino == address.inode;
    return is_same ? open(path.c_str(), O_RDWR | O_CLOEXEC) : -1;
}

// Collective. None if any member cannot have it. This is no MPI window, because freeing one waits
// for all members, and so would hang a rank that fails alone. Nor is it in /dev/shm, which
// containers keep small.
std::optional<Pages> shared_pages(const Communicator& members, std::size_t bytes) {
    const Descriptor made(members.is_root() ? memfd_create("ucmf", MFD_CLOEXEC) : -1);
    FileAddress address = publish(made, Pages::rounded(bytes));
    members.broadcast_value(address);
    const Descriptor file(open_published(address));
    if (members.any(file.number() < 0)) return {};
    return Pages(bytes, file.number());
}

// Shared memory counts as a file, and outgrowing the limit would kill the process.
bool file_size_is_limited() {
    rlimit limit{};
    return getrlimit(RLIMIT_FSIZE, &limit) != 0 || limit.rlim_cur != RLIM_INFINITY;
}

}  // namespace

Team::Team(const Communicator& all) {
    members_.emplace(all, choose_team(all));
    if (size() > 1 && (all.any(file_size_is_limited()) || all.any(!shared_pages(*members_, 1))))
        members_.emplace(all, all.rank());
    counterparts_.emplace(all, seat());
    leader_ = all.rank();
    members_->broadcast_value(leader_);
    places_ = all.all_gather(Place{leader_, seat()});
}

int Team::usual_size(int ranks) {
    return largest_team(ranks, team_limit(ranks));
}

void Team::meet() const {
    if (size() == 1) return;
    std::atomic_thread_fence(std::memory_order_seq_cst);
    members_->barrier();
    std::atomic_thread_fence(std::memory_order_seq_cst);
}

Matrix Team::zeros(Index rows, Index columns) const {
    const Index bytes = rows * padded(columns) * Index{sizeof(float)};
    if (size() == 1 || bytes == 0) return {rows, columns};
    std::optional<Pages> pages = shared_pages(*members_, bytes);
    if (!pages) throw OutOfMemory(static_cast<double>(bytes));
    if (bytes >= least_bytes_for_huge_pages) {
        pages->make_huge(seat(), size());
        meet();
        pages->adopt_huge();
    }
    return {rows, columns, std::move(*pages)};
}

void Team::share(Matrix& matrix) const {
    if (size() == 1 || matrix.is_shared() || matrix.view().bytes() == 0) return;
    Matrix shared = zeros(matrix.rows(), matrix.columns());
    const Range mine = rows_to_write(shared);
    copy(matrix.slice(mine.first, mine.size()), shared.slice(mine.first, mine.size()));
    matrix = std::move(shared);
    meet();
}

View Lines::reshape(Index rows, Index columns) {
    const Index lines = rows * padded(columns) / floats_per_line;
    if (lines > lines_.rows()) {
        const Index wanted = lines_.rows() == 0 ? lines : std::max(lines, lines_.rows() * 5 / 4);
        lines_ = Matrix();
        lines_ = team_ != nullptr ? team_->zeros(wanted, floats_per_line)
                                  : Matrix(wanted, floats_per_line);
    }
    return {lines_.view().data, rows, columns};
}

}  // namespace ucmf
