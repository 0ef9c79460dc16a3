#include "ucmf/core/pulse.hpp"

namespace ucmf {
namespace {

std::vector<const PulseListener::Listen*> listeners;

void tell_listeners(const Pulse& beat) {
    for (const PulseListener::Listen* listen : listeners) (*listen)(beat);
}

}  // namespace

void pulse(Index done, Index total) {
    tell_listeners({done, total, /*is_collective=*/true});
}

void lone_pulse(Index done, Index total) {
    tell_listeners({done, total, /*is_collective=*/false});
}

PulseListener::PulseListener(Listen listen) : listen_(std::move(listen)) {
    listeners.push_back(&listen_);
}

PulseListener::~PulseListener() {
    std::erase(listeners, &listen_);
}

}  // namespace ucmf
