// What a job costs on this rank, by phase and by candidate. The job says what it is doing, with
// `During` and `OnBehalfOf`, and the functions that call MPI enter every call, so no step can
// forget to count its traffic. Nothing here is collective.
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
    clustering,
    writing,
    other,  ///< All that is in no `During`, and saving checkpoints.
};
inline constexpr std::array phase_names{"reading",    "partitioning", "context",   "training",
                                        "guessing",   "refinement",   "smoothing", "evaluation",
                                        "clustering", "writing",      "other"};

/// Whether a job that stops in this phase has to do it again. Training has checks and checkpoints.
inline bool is_unsaved(Phase phase) {
    return phase != Phase::training && phase != Phase::guessing && phase != Phase::other;
}

/// Checkpoints store the fields in this order.
struct Cost {
    double seconds = 0;
    double waiting_seconds = 0;  ///< Those of them inside MPI.
    double rounds = 0;           ///< Times that the rank could go no further without others.
    double row_bytes = 0;        ///< Rows of matrices, sent to the ranks that need them.
    double gradient_bytes = 0;   ///< Floats, put into sums over the ranks.
    double other_bytes = 0;
    double peak_memory_bytes =
        0;  ///< The most that the process had held when the phase last ended.

    double sent_bytes() const { return row_bytes + gradient_bytes + other_bytes; }
    Cost& operator+=(const Cost& more);
};

/// Costs under the names "phases/NAME" and "candidates/NAME". The phases add up to the whole job.
using Statement = std::map<std::string, Cost>;

class Ledger {
public:
    /// Of this process, up to now. A phase does not include those inside it.
    Cost of(Phase phase) const;
    Cost total() const;
    /// Of the whole job: this process, and what was carried over.
    Statement statement() const;
    Phase phase() const { return phase_; }

    /// Adds to the present phase, and to the present candidate if there is one.
    void enter(const Cost& cost);
    /// What the job had cost when its checkpoint was saved. Only the first call counts.
    void carry_over(const Statement& earlier);

private:
    friend class During;
    friend class OnBehalfOf;
    /// Enters the seconds and the memory since the last time.
    void settle();

    std::array<Cost, phase_names.size()> accounts_;
    Statement candidates_;
    Statement earlier_;
    Phase phase_ = Phase::other;
    std::string candidate_;
    Stopwatch since_settled_;
};

/// A process has one, as it has one MPI.
Ledger& ledger();

/// While it lives, costs go to its phase, or to that of a later one.
class During {
public:
    explicit During(Phase phase);
    During(During&&) = delete;
    ~During();

private:
    Phase outer_;
};

/// While it lives, costs are also charged to the candidate of that name. They do not nest.
class OnBehalfOf {
public:
    explicit OnBehalfOf(const std::string& candidate);
    OnBehalfOf(OnBehalfOf&&) = delete;
    ~OnBehalfOf();
};

}  // namespace ucmf
