// A team is some ranks of one machine that share memory, so that they hold one copy of what each
// would otherwise keep and update for itself. All teams of a job have the same size, which is 1
// wherever sharing is not possible. Functions that allocate or meet are collective over the team.
#pragma once

#include "ucmf/comm/communicator.hpp"
#include "ucmf/core/matrix.hpp"

namespace ucmf {

class Team {
public:
    /// Collective. Use `Communicator::team`, which keeps one.
    explicit Team(const Communicator& all);

    /// What the size usually is for that many ranks on full machines, given UCMF_TEAM_SIZE.
    static int usual_size(int ranks);

    int size() const { return members_->size(); }
    /// This rank's place in its team.
    int seat() const { return members_->rank(); }
    /// These two take a rank of the whole communicator.
    int seat_of(int rank) const { return places_[rank].seat; }
    bool includes(int rank) const { return places_[rank].leader == leader_; }

    const Communicator& members() const { return *members_; }
    /// The ranks that have this seat, one from each team.
    const Communicator& counterparts() const { return *counterparts_; }

    /// This member's part of `count` items.
    Range share_of(Index count) const { return Range{0, count}.share(seat(), size()); }
    /// The rows that this rank is to write: all, unless the team shares the matrix.
    Range rows_to_write(const Matrix& matrix) const {
        return matrix.is_shared() ? share_of(matrix.rows()) : Range{0, matrix.rows()};
    }

    /// Afterwards each member sees what all wrote before, and none still reads what it read before.
    void meet() const;
    /// One matrix of zeros for the whole team.
    Matrix zeros(Index rows, Index columns) const;
    /// Replaces the members' equal copies by one, unless that has been done.
    void share(Matrix& matrix) const;

private:
    struct Place {
        int leader;
        int seat;
    };

    std::optional<Communicator> members_;
    std::optional<Communicator> counterparts_;
    int leader_ = 0;
    std::vector<Place> places_;
};

/// A buffer to be viewed at any width: this rank's own, or one that a team shares. Whoever writes a
/// row writes its padding too.
class Lines {
public:
    Lines() = default;
    explicit Lines(const Team& team) : team_(&team) {}

    /// All members pass the same shape. The values stay unless the buffer has to grow.
    View reshape(Index rows, Index columns);

private:
    const Team* team_ = nullptr;
    Matrix lines_;
};

}  // namespace ucmf
