#include "ucmf/comm/progress.hpp"

#include <sys/ioctl.h>
#include <unistd.h>

#include <cstdlib>
#include <filesystem>

#include "ucmf/comm/ledger.hpp"
#include "ucmf/core/format.hpp"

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
    : writes_(comm.is_root()),
      terminal_width_(writes_ ? terminal_width() : 0),
      listener_([this](const Pulse& beat) { show_pulse(beat); }) {}

Progress::~Progress() {
    if (terminal_width_ > 0 && next_seconds_ > 0) std::fputs(clear_line, stderr);
}

void Progress::say(const std::string& line) const {
    if (writes_) fmt::print(stderr, "{}{}\n", terminal_width_ > 0 ? clear_line : "", line);
}

void Progress::show(const std::function<std::string()>& line) {
    const double seconds = watch_.seconds();
    if (!writes_ || seconds < next_seconds_) return;
    next_seconds_ = seconds + (terminal_width_ > 0 ? 0.1 : std::clamp(seconds / 2, 2.0, 300.0));
    const std::string text = fmt::format("{}  {:.1f} s", line(), seconds);
    if (terminal_width_ == 0) return say(text);
    fmt::print(stderr, "{}{}", clear_line, text.substr(0, terminal_width_ - 1));
}

void Progress::show_pulse(const Pulse& beat) {
    constexpr double quiet_start_seconds = 1;  // A short job's phases are not worth a line each.
    const Phase phase = ledger().phase();
    if (!is_unsaved(phase) || watch_.seconds() < quiet_start_seconds) return;
    show([&] {
        const char* name = phase_names[static_cast<std::size_t>(phase)];
        if (beat.is_collective)
            return fmt::format("{}  step {}/{}", name, beat.done + 1, beat.total);
        return beat.total > 0 ? fmt::format("{}  {}%", name, 100 * beat.done / beat.total)
                              : fmt::format("{}  {} MiB", name, beat.done >> 20);
    });
}

}  // namespace ucmf
