#pragma once

#include <chrono>

namespace ucmf {

class Stopwatch {
public:
    double seconds() const { return std::chrono::duration<double>(Clock::now() - start_).count(); }
    void restart() { start_ = Clock::now(); }

private:
    using Clock = std::chrono::steady_clock;
    Clock::time_point start_ = Clock::now();
};

/// Adds its own lifetime to a running total.
class ScopedTimer {
public:
    explicit ScopedTimer(double& total) : total_(total) {}
    ScopedTimer(ScopedTimer&&) = delete;
    ~ScopedTimer() { total_ += watch_.seconds(); }

private:
    double& total_;
    Stopwatch watch_;
};

}  // namespace ucmf
