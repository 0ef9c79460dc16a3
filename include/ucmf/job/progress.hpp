#pragma once

#include "ucmf/comm/ledger.hpp"
#include "ucmf/experiment/experiment.hpp"

namespace ucmf {

/// Tells standard error how training goes: one updating line on a terminal, and in a log plain
/// lines at growing intervals. Only rank 0 writes.
class Progress {
public:
    explicit Progress(const Communicator& comm);
    Progress(Progress&&) = delete;
    /// Clears the updating line.
    ~Progress();

    void say(const std::string& line) const;
    void show(const Experiment& experiment, const Check& check);

    /// For a phase without checks: `done` of `total` pieces of its present loop.
    void show(Phase phase, Index done, Index total);

private:
    /// Whether it is time for the next line.
    bool is_due();
    void show_line(std::string line) const;

    bool writes_;
    int terminal_width_;  // 0 for a log.
    Stopwatch watch_;
    double next_seconds_ = 0;
};

}  // namespace ucmf
