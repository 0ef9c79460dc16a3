// What a job costs on this rank, by phase. The job says which phase it is in, with `During`, and
// the functions that call MPI enter every call, so no step can forget to count its traffic.
// Nothing here is collective.
#pragma once

#include "ucmf/core/stopwatch.hpp"
#include "ucmf/core/types.hpp"

namespace ucmf {

enum class Phase {
    reading,
    partitioning,
    context,
    training,
    guessing,  ///< Self-training's passes over the graph.
    refinement,
    smoothing,
    evaluation,
    writing,
    other,  ///< All that is in no `During`.
};
constexpr std::size_t phase_count = static_cast<std::size_t>(Phase::other) + 1;

struct Cost {
    double seconds = 0;
    double waiting_seconds = 0;  ///< Those of them inside MPI.
    Index rounds = 0;            ///< Times that the rank could go no further without others.
    Index row_bytes = 0;         ///< Rows of matrices, sent to the ranks that need them.
    Index gradient_bytes = 0;    ///< Floats, put into sums over the ranks.
    Index other_bytes = 0;
    Index peak_memory_bytes = 0;  ///< The most that the process had held when the phase last ended.

    Index sent_bytes() const { return row_bytes + gradient_bytes + other_bytes; }
    Cost& operator+=(const Cost& more);
};

class Ledger {
public:
    /// Up to now. A phase does not include those inside it.
    Cost of(Phase phase) const;
    Cost total() const;

    /// Adds to the present phase.
    void enter(const Cost& cost) { accounts_[static_cast<std::size_t>(phase_)] += cost; }

private:
    friend class During;
    /// Returns the phase that it leaves.
    Phase turn_to(Phase phase);

    std::array<Cost, phase_count> accounts_;
    Phase phase_ = Phase::other;
    Stopwatch since_turn_;
};

/// A process has one, as it has one MPI.
Ledger& ledger();

/// While it lives, costs go to its phase, or to that of a later one.
class During {
public:
    explicit During(Phase phase) : outer_(ledger().turn_to(phase)) {}
    During(During&&) = delete;
    ~During();

private:
    Phase outer_;
};

}  // namespace ucmf
