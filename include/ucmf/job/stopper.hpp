#pragma once

#include "ucmf/comm/communicator.hpp"
#include "ucmf/comm/ledger.hpp"
#include "ucmf/core/error.hpp"
#include "ucmf/core/pulse.hpp"
#include "ucmf/core/stop_signal.hpp"

namespace ucmf {

/// Ends a job with ExitCode::checkpointed if it is asked to stop in a phase that cannot be saved.
/// The phase first gets a moment to reach the next cycle of training, where the checkpoint stops
/// the job and loses nothing.
class Stopper {
public:
    explicit Stopper(const Communicator& comm)
        : comm_(comm), listener_([this](const Pulse& beat) { stop_if_asked(beat); }) {}

private:
    void stop_if_asked(const Pulse& beat) {
        constexpr double seconds_of_grace = 1;
        const Phase phase = ledger().phase();
        if (!is_unsaved(phase)) return;
        if (stop_requested() && !since_asked_) since_asked_.emplace();
        const bool is_due = since_asked_ && since_asked_->seconds() > seconds_of_grace;
        if (beat.is_collective ? comm_.any(is_due) : is_due)
            throw Error(ExitCode::checkpointed,
                        fmt::format("stopped during {}; run the same command to go on",
                                    phase_names[static_cast<std::size_t>(phase)]));
    }

    const Communicator& comm_;
    std::optional<Stopwatch> since_asked_;
    PulseListener listener_;
};

}  // namespace ucmf
