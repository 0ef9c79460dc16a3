#pragma once

#include "ucmf/graph/shard.hpp"

namespace ucmf {

/// How labelled nodes are divided where the graph brings no split.
struct SplitRule {
    std::array<double, 3> ratio{10, 20, 70};  ///< Training, validation and test.
    Index train_per_class = 0;        ///< If positive, the ratio divides only the other nodes.
    bool trains_every_class = false;  ///< A class that drew no training node is given one.
    /// On a large graph, nodes are ordered by a hash, and no rank sees them all.
    bool scales = false;
};

/// From text such as "10/20/70" or "0.6,0.2,0.2".
std::array<double, 3> parse_split_ratio(std::string_view text);

struct Split {
    std::vector<Role> roles;   ///< For this rank's rows.
    Index training_count = 0;  ///< Over all ranks.
    Index validation_count = 0;
    Index test_count = 0;
    std::vector<Index> training_by_class;  ///< Over all ranks, as is the next.
    std::vector<Index> known_by_class;     ///< Training and validation labels.

    Index borrowed_count = 0;  ///< Validation nodes that were meant for training.
    Index withheld_count = 0;  ///< Nodes that were meant to be scored, and are not.
    /// Of two classes, the one that precision is about, if the user has named it.
    std::optional<Index> named_positive;

    std::vector<NodeId> rows_with(Role role) const;
};

/// Collective. `roles` has one for each row of the shard.
Split split_from_roles(const Communicator& comm, const Shard& shard, std::vector<Role> roles);

/// Collective. One of the graph's own splits, which successive seeds take in turn.
Split given_split(const Communicator& comm, const Shard& shard, Index seed);

/// Collective. Depends on the seed alone, not on the partition. A labelled row keeps its role in
/// `earlier`, if it has one there.
Split draw_split(const Communicator& comm, const Shard& shard, const SplitRule& rule,
                 std::uint64_t seed, std::span<const Role> earlier = {});

/// Collective. Takes the rows that an earlier model was `trained` on out of validation and test.
void withhold_trained(const Communicator& comm, const Shard& shard,
                      const std::vector<bool>& trained, Split& split);

/// Collective. Gives a split without validation nodes some of its training nodes for that, if it
/// has enough. Each class keeps one, and those that were `trained` on before are not taken.
void borrow_validation(const Communicator& comm, const Shard& shard,
                       const std::vector<bool>& trained, std::uint64_t seed, Split& split);

}  // namespace ucmf
