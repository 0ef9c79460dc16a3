#include "ucmf/comm/pulse.hpp"

namespace ucmf {
namespace {

PulseListener::Listen innermost_listener;

}  // namespace

void pulse(Index done, Index total) {
    if (innermost_listener) innermost_listener(done, total);
}

PulseListener::PulseListener(Listen listen)
    : outer_(std::exchange(innermost_listener, std::move(listen))) {}

PulseListener::~PulseListener() {
    innermost_listener = std::move(outer_);
}

}  // namespace ucmf
