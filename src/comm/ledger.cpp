#include "ucmf/comm/ledger.hpp"

#include "ucmf/core/memory.hpp"

namespace ucmf {

Cost& Cost::operator+=(const Cost& more) {
    seconds += more.seconds;
    waiting_seconds += more.waiting_seconds;
    rounds += more.rounds;
    row_bytes += more.row_bytes;
    gradient_bytes += more.gradient_bytes;
    other_bytes += more.other_bytes;
    peak_memory_bytes = std::max(peak_memory_bytes, more.peak_memory_bytes);
    return *this;
}

Cost Ledger::of(Phase phase) const {
    Cost cost = accounts_[static_cast<std::size_t>(phase)];
    if (phase == phase_) cost.seconds += since_turn_.seconds();
    return cost;
}

Cost Ledger::total() const {
    Cost sum{.seconds = since_turn_.seconds()};
    for (const Cost& account : accounts_) sum += account;
    return sum;
}

Phase Ledger::turn_to(Phase phase) {
    enter({.seconds = since_turn_.seconds()});
    since_turn_.restart();
    return std::exchange(phase_, phase);
}

Ledger& ledger() {
    static Ledger of_this_process;
    return of_this_process;
}

During::~During() {
    ledger().enter({.peak_memory_bytes = peak_memory_bytes()});
    ledger().turn_to(outer_);
}

}  // namespace ucmf
