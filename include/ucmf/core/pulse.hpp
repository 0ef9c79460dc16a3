// Long phases report now and then that they are alive, so that a job can show progress and stop
// when it is asked to. The phases need not know what the job makes of that.
#pragma once

#include "ucmf/core/types.hpp"

namespace ucmf {

/// `done` of `total` pieces of the present loop are over. The total is 0 if it is not known.
struct Pulse {
    Index done;
    Index total;
    bool is_collective;
};

/// Collective over the ranks that work on the phase, with no transfer in flight. It throws what a
/// listener throws.
void pulse(Index done, Index total);

/// For one rank's reading, whose callers are ready for that rank to fail alone.
void lone_pulse(Index done, Index total);

/// While it lives, it is called for each pulse.
class PulseListener {
public:
    using Listen = std::function<void(const Pulse&)>;

    explicit PulseListener(Listen listen);
    PulseListener(PulseListener&&) = delete;
    ~PulseListener();

private:
    Listen listen_;
};

}  // namespace ucmf
