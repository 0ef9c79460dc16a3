#include "ucmf/job/progress.hpp"

#include <sys/ioctl.h>
#include <unistd.h>

#include <cstdlib>
#include <filesystem>

namespace ucmf {
namespace {

constexpr const char* clear_line = "\r\x1b[K";

// mpirun gives its ranks pipes for standard error, so the launcher's own is asked as well.
int terminal_width() {
    winsize size{};
    if (ioctl(STDERR_FILENO, TIOCGWINSZ, &size) == 0) return size.ws_col > 0 ? size.ws_col : 80;
    if (std::getenv("OMPI_COMM_WORLD_SIZE") == nullptr) return 0;
    std::error_code ignored;
    const auto target =
        std::filesystem::read_symlink(fmt::format("/proc/{}/fd/2", getppid()), ignored);
    const auto launcher =
        std::filesystem::read_symlink(fmt::format("/proc/{}/exe", getppid()), ignored);
    const bool is_mpirun = launcher.filename() == "orterun" || launcher.filename() == "prterun";
    return is_mpirun && target.string().starts_with("/dev/pts/") ? 80 : 0;
}

}  // namespace

Progress::Progress(const Communicator& comm)
    : writes_(comm.is_root()), terminal_width_(writes_ ? terminal_width() : 0) {}

Progress::~Progress() {
    if (terminal_width_ > 0) std::fputs(clear_line, stderr);
}

void Progress::say(const std::string& line) const {
    if (writes_) fmt::print(stderr, "{}{}\n", terminal_width_ > 0 ? clear_line : "", line);
}

bool Progress::is_due() {
    const double seconds = watch_.seconds();
    if (!writes_ || seconds < next_seconds_) return false;
    next_seconds_ = seconds + (terminal_width_ > 0 ? 0.1 : std::clamp(seconds / 2, 2.0, 300.0));
    return true;
}

void Progress::show(Phase phase, Index done, Index total) {
    constexpr double quiet_start_seconds = 1;  // A short job's phases are not worth a line each.
    if (watch_.seconds() < quiet_start_seconds || !is_due()) return;
    show_line(fmt::format("{}  step {}/{}", phase_names[static_cast<std::size_t>(phase)], done + 1,
                          total));
}

void Progress::show(const Experiment& experiment, const Check& check) {
    if (!is_due()) return;
    const Attempt& attempt = *experiment.state().current;
    std::string line = fmt::format("run {}/{}", attempt.run() + 1, experiment.protocol().runs);
    if (attempt.candidates() > 1)
        line += fmt::format(" try {}/{}", attempt.candidate + 1, attempt.candidates());
    line += fmt::format("  cycle {}", check.cycle);
    if (const Index total = attempt.learner->pretraining_cycles(); attempt.fit.cycles <= total)
        line += fmt::format("/{}", total);
    if (!std::isnan(check.structure_loss))
        line += fmt::format("  edges {:.3f}", check.structure_loss);
    if (!std::isnan(check.classification_loss))
        line += fmt::format("  labels {:.3f}", check.classification_loss);
    if (!std::isnan(check.val_score)) line += fmt::format("  val {:.1f}%", 100 * check.val_score);
    show_line(line);
}

void Progress::show_line(std::string line) const {
    line += fmt::format("  {:.1f} s", watch_.seconds());
    if (terminal_width_ == 0) return say(line);
    fmt::print(stderr, "{}{}", clear_line, line.substr(0, terminal_width_ - 1));
}

}  // namespace ucmf
