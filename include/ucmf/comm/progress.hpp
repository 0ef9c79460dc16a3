#pragma once

#include "ucmf/comm/communicator.hpp"
#include "ucmf/core/pulse.hpp"
#include "ucmf/core/stopwatch.hpp"

namespace ucmf {

/// Tells standard error how a job goes: one updating line on a terminal, and in a log plain lines
/// at growing intervals. It shows the pulses of the ledger's phase by itself. Only rank 0 writes.
class Progress {
public:
    explicit Progress(const Communicator& comm);
    Progress(Progress&&) = delete;
    /// Clears the updating line.
    ~Progress();

    void say(const std::string& line) const;
    /// Asks for the `line` only if it is time for the next one.
    void show(const std::function<std::string()>& line);

private:
    void show_pulse(const Pulse& beat);

    bool writes_;
    int terminal_width_;  // 0 for a log.
    Stopwatch watch_;
    double next_seconds_ = 0;
    PulseListener listener_;
};

}  // namespace ucmf
