#pragma once

#include "ucmf/core/stopwatch.hpp"
#include "ucmf/experiment/experiment.hpp"

namespace ucmf {

/// What a job must know of its checkpoint before it prepares the graph.
struct SavedJob {
    const Recipe* recipe = &current_recipe();
    Index lanes = 0;  ///< 0 if nothing is saved.
    /// Each node's owner, if the job would partition as the saved one did; else empty.
    std::vector<std::int32_t> owners;
    std::string graph;  ///< Its fingerprint.
};

/// Collective. The defaults if there is no file yet. `partition` is the job's method.
SavedJob read_saved_job(const Communicator& comm, const std::string& path,
                        const std::string& partition);

/// Saves and restores the experiment of one lane. The first lane has the file `path`, and the
/// others have files beside it. Every function is collective.
class Checkpoint {
public:
    /// `identity` is what must not change between saving and resuming, by option name.
    Checkpoint(Experiment& experiment, const std::string& path, double interval_seconds,
               NamedValues identity, std::string partition);

    /// False if there is no file yet. Throws InputError for one that does not fit or is damaged.
    bool resume();
    /// After resuming, as it was saved: an earlier release knew fewer settings.
    const NamedValues& identity() const { return identity_; }
    void save();
    /// Call after each cycle. Saves if the interval has passed, or if any rank got SIGUSR1; then
    /// it throws an Error with ExitCode::checkpointed on all ranks. Nothing can be saved between a
    /// model's last cycle and the next one's first, so after the last it saves unless it just has.
    void save_if_due(bool is_last_cycle);

private:
    Experiment& experiment_;
    std::string path_;
    double interval_seconds_;
    NamedValues identity_;
    std::string partition_;
    Stopwatch since_saved_;
    bool has_saved_ = false;
};

}  // namespace ucmf
