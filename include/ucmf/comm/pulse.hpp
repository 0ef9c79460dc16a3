// Long phases report now and then that they are alive, so that a job can show progress and stop
// when it is asked to. The phases need not know what the job makes of that.
#pragma once

#include "ucmf/core/types.hpp"

namespace ucmf {

/// Collective over the ranks that work on the phase, with no transfer in flight. `done` of `total`
/// pieces of the present loop are behind them. It throws what the listener throws.
void pulse(Index done, Index total);

/// While it lives, it is called for each pulse.
class PulseListener {
public:
    using Listen = std::function<void(Index done, Index total)>;

    explicit PulseListener(Listen listen);
    PulseListener(PulseListener&&) = delete;
    ~PulseListener();

private:
    Listen outer_;
};

}  // namespace ucmf
