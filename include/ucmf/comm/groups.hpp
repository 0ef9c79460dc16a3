#pragma once

#include "ucmf/comm/communicator.hpp"
#include "ucmf/core/stopwatch.hpp"

namespace ucmf {

/// The ranks of a job in groups of consecutive ranks, which work apart and fail together. The first
/// group is never larger than another.
class Groups {
public:
    /// Collective. `count` is at most the number of ranks.
    Groups(const Communicator& world, int count);

    int count() const { return count_; }
    int index() const { return index_; }
    const Communicator& world() const { return world_; }
    /// This rank's group.
    const Communicator& own() const { return own_ ? *own_ : world_; }
    /// The ranks that have this one's place in their groups, in the groups' order. Only with
    /// several groups.
    const Communicator& across() const { return *across_; }

    /// Collective. `work` may communicate within the group. If one group fails, all ranks throw
    /// its error, once the others have finished or given up.
    void side_by_side(const std::function<void()>& work);
    /// Collective over the group, within `side_by_side`. If so, it should `give_up`.
    bool another_has_failed();
    [[noreturn]] static void give_up();

private:
    /// Collective over the groups' roots. Takes delivery of the alarms that failed groups sent.
    void collect_alarms(bool raised);

    const Communicator& world_;
    int count_;
    int index_ = 0;
    std::optional<Communicator> own_;
    std::optional<Communicator> failures_;  // Apart, as other members may be inside a collective.
    std::optional<Communicator> across_;
    std::optional<Transfers> alarms_;
    Stopwatch since_listening_;
};

}  // namespace ucmf
