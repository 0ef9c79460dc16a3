#include "ucmf/cli/standard_output.hpp"

#include <sys/ioctl.h>
#include <sys/stat.h>
#include <unistd.h>

#include <chrono>
#include <cstdio>
#include <cstdlib>
#include <thread>

#include "ucmf/core/error.hpp"
#include "ucmf/core/stopwatch.hpp"

namespace ucmf::cli {
namespace {

bool launcher_mixes_streams() {
    return std::getenv("PRTE_LAUNCHED") != nullptr;
}

bool standard_error_is_unread() {
    struct stat status {};
    int bytes = 0;
    return fstat(STDERR_FILENO, &status) == 0 && S_ISFIFO(status.st_mode) &&
           ioctl(STDERR_FILENO, FIONREAD, &bytes) == 0 && bytes > 0;
}

// Not for ever, since a wrapper may have put a reader there that waits for our end.
void let_launcher_read_standard_error() {
    for (const Stopwatch watch; standard_error_is_unread() && watch.seconds() < 5;)
        std::this_thread::sleep_for(std::chrono::milliseconds(1));
}

void print(const std::string& text) {
    if (std::fwrite(text.data(), 1, text.size(), stdout) != text.size())
        throw RunError("cannot write to standard output");
}

}  // namespace

void FinalOutput::add(std::string text) {
    if (!launcher_mixes_streams()) return print(text);
    kept_.push_back(std::move(text));
}

void FinalOutput::finish() {
    if (kept_.empty()) return;
    let_launcher_read_standard_error();
    for (const std::string& text : kept_) print(text);
    kept_.clear();
}

}  // namespace ucmf::cli
