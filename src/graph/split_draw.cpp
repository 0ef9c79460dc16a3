// Random splits. The labelled nodes are put in a random order, and the roles are dealt along it.
#include "ucmf/core/random.hpp"
#include "ucmf/graph/split.hpp"

namespace ucmf {
namespace {

// Below this, it costs every rank little to shuffle all nodes.
constexpr Index least_nodes_for_hashing = 1 << 17;
constexpr Index last_place = std::numeric_limits<Index>::max();

// For each of a rank's rows: its role, and its place in the random order that decided it.
struct DrawnRoles {
    explicit DrawnRoles(Index rows) : roles(rows, Role::none), places(rows, last_place) {}

    std::vector<Role> roles;
    std::vector<Index> places;
};

Index share_of(Index count, double part, double whole) {
    return whole > 0 ? std::llround(static_cast<double>(count) * part / whole) : 0;
}

Index training_share(const SplitRule& rule, Index labelled) {
    const auto [train, validation, test] = rule.ratio;
    return std::min(labelled,
                    std::max<Index>(1, share_of(labelled, train, train + validation + test)));
}

Index validation_share(const SplitRule& rule, Index rest) {
    return share_of(rest, rule.ratio[1], rule.ratio[1] + rule.ratio[2]);
}

// Moves the first `per_class` nodes of each class to the front, and counts them.
Index bring_forward(std::vector<NodeId>& nodes, std::span<const std::int32_t> labels, Index classes,
                    Index per_class) {
    std::vector<Index> taken(classes, 0);
    Index front = 0;
    for (NodeId& node : nodes)
        if (taken[labels[node]]++ < per_class) std::swap(nodes[front++], node);
    return front;
}

// Collective.
DrawnRoles draw_by_shuffle(const Communicator& comm, const Shard& shard, const SplitRule& rule,
                           const Random& random) {
    const std::vector<std::int32_t> labels = replicate<std::int32_t>(
        comm, shard, tabulate(shard.rows(), [&](Index row) { return shard.label(row); }));
    std::vector<NodeId> labelled;
    for (NodeId node = 0; node < shard.info.nodes; ++node)
        if (labels[node] >= 0) labelled.push_back(node);
    random.shuffle(labelled);

    const Index count = std::ssize(labelled);
    const Index training_end =
        rule.train_per_class > 0
            ? bring_forward(labelled, labels, shard.info.classes(), rule.train_per_class)
            : training_share(rule, count);
    const Index validation_end = training_end + validation_share(rule, count - training_end);
    DrawnRoles drawn(shard.rows());
    for (Index at = 0; at < count; ++at) {
        const Ownership::Place place = shard.ownership.place(labelled[at]);
        if (place.rank != comm.rank()) continue;
        drawn.places[place.row] = at;
        drawn.roles[place.row] = at < training_end     ? Role::train
                                 : at < validation_end ? Role::validation
                                                       : Role::test;
    }
    return drawn;
}

// Collective. Of the test nodes of all ranks, the first `count` in each group take `role` instead.
// The last place that does so is found a byte at a time, from counts alone.
template <class GroupOf>
void promote_first(const Communicator& comm, Index count, Index groups, GroupOf group_of, Role role,
                   DrawnRoles& drawn) {
    constexpr Index bins = 256;
    std::vector<NodeId> undecided;
    for (NodeId row = 0; row < std::ssize(drawn.roles); ++row)
        if (drawn.roles[row] == Role::test) undecided.push_back(row);
    std::vector<Index> wanted(groups, count);
    std::vector<Index> whole_bins(groups);
    for (int shift = 56; shift >= 0; shift -= 8) {
        const auto bin_of = [&](NodeId row) { return drawn.places[row] >> shift & (bins - 1); };
        std::vector<Index> counts(groups * bins, 0);
        for (const NodeId row : undecided) ++counts[group_of(row) * bins + bin_of(row)];
        comm.reduce_each<Index>(counts);
        for (Index group = 0; group < groups; ++group)
            for (Index& bin = whole_bins[group] = 0;
                 bin < bins && counts[group * bins + bin] <= wanted[group]; ++bin)
                wanted[group] -= counts[group * bins + bin];
        for (const NodeId row : undecided)
            if (bin_of(row) < whole_bins[group_of(row)]) drawn.roles[row] = role;
        std::erase_if(undecided,
                      [&](NodeId row) { return bin_of(row) != whole_bins[group_of(row)]; });
    }
}

// Collective.
DrawnRoles draw_by_hash(const Communicator& comm, const Shard& shard, const SplitRule& rule,
                        const Random& random) {
    DrawnRoles drawn(shard.rows());
    for (Index row = 0; row < shard.rows(); ++row) {
        if (shard.label(row) < 0) continue;
        drawn.roles[row] = Role::test;
        drawn.places[row] = random.below(last_place, shard.nodes[row]);
    }
    const auto left = [&] { return comm.sum<Index>(std::ranges::count(drawn.roles, Role::test)); };
    const auto one_group = [](NodeId) { return 0; };
    const auto class_of = [&](NodeId row) { return shard.label(row); };
    if (rule.train_per_class > 0)
        promote_first(comm, rule.train_per_class, shard.info.classes(), class_of, Role::train,
                      drawn);
    else
        promote_first(comm, training_share(rule, left()), 1, one_group, Role::train, drawn);
    promote_first(comm, validation_share(rule, left()), 1, one_group, Role::validation, drawn);
    return drawn;
}

// Collective. Gives each class that has no training node the one with its first place.
void train_every_class(const Communicator& comm, const Shard& shard, std::span<const Index> places,
                       Split& split) {
    if (std::ranges::count(split.training_by_class, 0) == 0) return;
    std::vector<Index> first(shard.info.classes(), last_place);
    for (Index row = 0; row < shard.rows(); ++row)
        for (const std::int32_t label : shard.labels.columns_of(row))
            if (split.training_by_class[label] == 0)
                first[label] = std::min(first[label], places[row]);
    comm.reduce_each<Index>(first, Reduce::min);
    for (Index row = 0; row < shard.rows(); ++row)
        for (const std::int32_t label : shard.labels.columns_of(row))
            if (first[label] == places[row]) split.roles[row] = Role::train;
    split = split_from_roles(comm, shard, std::move(split.roles));
}

}  // namespace

Split draw_split(const Communicator& comm, const Shard& shard, const SplitRule& rule,
                 std::uint64_t seed, std::span<const Role> earlier) {
    if (shard.info.classes() == 0) return {std::vector(shard.rows(), Role::none)};
    const bool hashes = rule.scales && shard.info.nodes >= least_nodes_for_hashing;
    DrawnRoles drawn =
        (hashes ? draw_by_hash : draw_by_shuffle)(comm, shard, rule, {seed, Purpose::split});
    for (Index row = 0; row < std::ssize(earlier); ++row)
        if (drawn.roles[row] != Role::none && earlier[row] != Role::none)
            drawn.roles[row] = earlier[row];
    Split split = split_from_roles(comm, shard, std::move(drawn.roles));
    if (rule.trains_every_class) train_every_class(comm, shard, drawn.places, split);
    return split;
}

void withhold_trained(const Communicator& comm, const Shard& shard,
                      const std::vector<bool>& trained, Split& split) {
    const Index scored = split.validation_count + split.test_count;
    for (std::size_t row = 0; row < trained.size(); ++row)
        if (trained[row] && split.roles[row] != Role::train) split.roles[row] = Role::none;
    split = split_from_roles(comm, shard, std::move(split.roles));
    split.withheld_count = scored - split.validation_count - split.test_count;
}

// An eighth, which turns 80/0/20 into 70/10/20. Of few labels it takes up to a quarter, since a
// handful could choose nothing, and of many no more than checks look at.
void borrow_validation(const Communicator& comm, const Shard& shard,
                       const std::vector<bool>& trained, std::uint64_t seed, Split& split) {
    constexpr Index fewest_to_lend = 20;
    const Index labels = split.training_count;
    if (split.validation_count > 0 || labels < fewest_to_lend) return;
    const Random random(seed, Purpose::borrowed_validation);
    const std::vector<NodeId> training = split.rows_with(Role::train);
    DrawnRoles drawn(shard.rows());
    for (const NodeId row : training) {
        drawn.places[row] = random.below(last_place, shard.nodes[row]);
        if (trained.empty() || !trained[row]) drawn.roles[row] = Role::test;
    }
    promote_first(
        comm, 1, shard.info.classes(), [&](NodeId row) { return shard.label(row); }, Role::train,
        drawn);
    const Index wanted = std::clamp<Index>(labels / 8, std::min<Index>(labels / 4, 50), 5000);
    promote_first(
        comm, wanted, 1, [](NodeId) { return 0; }, Role::validation, drawn);
    for (const NodeId row : training)
        if (drawn.roles[row] == Role::validation) split.roles[row] = Role::validation;
    const Index withheld = split.withheld_count;
    split = split_from_roles(comm, shard, std::move(split.roles));
    split.withheld_count = withheld;
    split.borrowed_count = split.validation_count;
}

}  // namespace ucmf
