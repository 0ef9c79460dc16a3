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
    if (phase == phase_) cost.seconds += since_settled_.seconds();
    return cost;
}

Cost Ledger::total() const {
    Cost sum{.seconds = since_settled_.seconds()};
    for (const Cost& account : accounts_) sum += account;
    return sum;
}

Statement Ledger::statement() const {
    Statement all = earlier_;
    for (const auto& [name, cost] : candidates_) all["candidates/" + name] += cost;
    for (std::size_t at = 0; at < phase_names.size(); ++at) {
        Cost cost = of(static_cast<Phase>(at));
        if (static_cast<Phase>(at) == phase_) cost.peak_memory_bytes = peak_memory_bytes();
        all[std::string("phases/") + phase_names[at]] += cost;
    }
    return all;
}

void Ledger::enter(const Cost& cost) {
    accounts_[static_cast<std::size_t>(phase_)] += cost;
    if (const auto found = candidates_.find(candidate_); found != candidates_.end())
        found->second += cost;
}

void Ledger::carry_over(const Statement& earlier) {
    if (earlier_.empty()) earlier_ = earlier;
}

void Ledger::settle() {
    enter({.seconds = since_settled_.seconds(),
           .peak_memory_bytes = static_cast<double>(peak_memory_bytes())});
    since_settled_.restart();
}

Ledger& ledger() {
    static Ledger of_this_process;
    return of_this_process;
}

During::During(Phase phase) : outer_(ledger().phase_) {
    ledger().settle();
    ledger().phase_ = phase;
}

During::~During() {
    ledger().settle();
    ledger().phase_ = outer_;
}

OnBehalfOf::OnBehalfOf(const std::string& candidate) {
    ledger().settle();
    ledger().candidates_.try_emplace(candidate);
    ledger().candidate_ = candidate;
}

OnBehalfOf::~OnBehalfOf() {
    ledger().settle();
    ledger().candidate_.clear();
}

}  // namespace ucmf
