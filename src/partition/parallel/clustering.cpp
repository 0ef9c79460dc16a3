// Size-bounded label propagation (Meyerhenke, Sanders and Schulz, 2014). A node joins the cluster
// to which it has most edges, if that has room. A round has several turns, and a hash gives each
// node one: all nodes of a turn see the same state, on whichever rank they are, and few neighbours
// move at once. A cluster is kept by the rank that holds the node whose id it bears.
#include "ucmf/partition/parallel/bids.hpp"
#include "ucmf/partition/parallel/steps.hpp"
#include "ucmf/partition/parallel/tally.hpp"

namespace ucmf::multilevel {
namespace {

class Clustering {
public:
    Clustering(const Level& level, Index limit)
        : level_(level), limit_(limit), labels_(level.rows()) {
        for (NodeId row = 0; row < level.rows(); ++row)
            labels_[row] = {level.node(row), fill_of(level.work(row))};
        level.share(labels_);
    }

    // Collective.
    void propagate(Random random) {
        const ByRank<NodeId> movers = level_.by_turn(random);
        for (int turn = 0; turn < Level::turns; ++turn) {
            std::vector<Bid> bids;
            bids.reserve(level_.rows() + movers.count(turn));
            for (NodeId row = 0; row < level_.rows(); ++row)
                bids.push_back(
                    {labels_[row].cluster, level_.node(row), level_.work(row), member_merit});
            for (const NodeId row : movers.of(turn)) {
                const Bid bid = best_bid(row, random, Full::skip);
                if (bid.group != labels_[row].cluster) bids.push_back(bid);
            }
            const std::vector<float> fills = ask_keepers(bids, &Clustering::admit);
            for (std::size_t at = 0; at < bids.size(); ++at)
                if (fills[at] != refused)
                    labels_[level_.row_of(bids[at].node)] = {bids[at].group, fills[at]};
            level_.share(labels_);
        }
    }

    // Collective. The leaves of a hub whose cluster is full, and nodes without edges, can join
    // nobody, and would stop the graph from shrinking. If there are many, they join each other.
    std::vector<NodeId> finish(Random random) {
        constexpr NodeId isolated_nodes_a_keeper = 1024;
        auto clusters = mapped(std::span(labels_).first(level_.rows()), &Label::cluster);
        std::vector<Bid> bids;
        for (NodeId row = 0; row < level_.rows(); ++row) {
            const bool never_joined =
                clusters[row] == level_.node(row) && labels_[row].fill == fill_of(level_.work(row));
            if (!never_joined || 2 * level_.work(row) > limit_) continue;
            Bid& bid = bids.emplace_back(best_bid(row, random, Full::consider));
            if (level_.degree(row) == 0) bid.group -= bid.group % isolated_nodes_a_keeper;
        }
        const bool are_few = level_.comm().sum(std::ssize(bids)) < level_.blocks().nodes() / 4;
        if (are_few) return clusters;
        const std::vector<NodeId> leaders = ask_keepers(bids, &Clustering::pack);
        for (std::size_t at = 0; at < bids.size(); ++at)
            clusters[level_.row_of(bids[at].node)] = leaders[at];
        return clusters;
    }

private:
    struct Label {
        NodeId cluster;
        float fill;  // The cluster's work over the limit.
    };
    enum class Full { skip, consider };
    static constexpr float refused = -1;

    float fill_of(Index work) const {
        return static_cast<float>(work) / static_cast<float>(limit_);
    }

    template <class Answers>
    Answers ask_keepers(const std::vector<Bid>& bids,
                        Answers (Clustering::*answer_all)(std::span<const Bid>) const) const {
        const auto keeper = [&](const Bid& bid) { return level_.blocks().rank_of(bid.group); };
        return ask(level_.comm(), bids, keeper, std::bind_front(answer_all, this));
    }

    // For the row's own cluster, if no other has more of its edges.
    Bid best_bid(NodeId row, Random random, Full full) {
        const NodeId current = labels_[row].cluster;
        const float room = 1 - fill_of(level_.work(row));
        tally_.start(level_.degree(row));
        level_.for_neighbours(row, [&](NodeId neighbour, std::int32_t strength) {
            const Label label = labels_[neighbour];
            if (label.fill <= room || label.cluster == current || full == Full::consider)
                tally_.add(label.cluster, strength);
        });
        const std::int32_t at_home = tally_[current];
        const std::uint64_t scramble = random.bits(level_.node(row), 1) | 1;
        const auto rating = [&](const Tally::Entry& entry) {
            return std::pair(entry.strength, (entry.key + std::uint64_t{1}) * scramble);
        };
        Tally::Entry best{current, at_home};
        for (const Tally::Entry& entry : tally_.entries())
            if (entry.strength > at_home && rating(entry) > rating(best)) best = entry;
        const Index work = level_.work(row);
        return {best.key, level_.node(row), work,
                static_cast<float>(best.strength - at_home) / static_cast<float>(work)};
    }

    // Each bid's cluster's fill, or `refused`. Members count even if they are about to leave.
    std::vector<float> admit(std::span<const Bid> bids) const {
        std::vector<Index> work(level_.rows(), 0);
        for (const Bid& bid : bids)
            if (bid.merit == member_merit) work[level_.row_of(bid.group)] += bid.work;
        std::vector<float> fills(bids.size(), 0);
        for (const auto at : by_merit(bids)) {
            Index& taken = work[level_.row_of(bids[at].group)];
            if (taken + bids[at].work <= limit_) {
                taken += bids[at].work;
            } else {
                fills[at] = refused;
            }
        }
        for (std::size_t at = 0; at < bids.size(); ++at)
            if (fills[at] != refused) fills[at] = fill_of(work[level_.row_of(bids[at].group)]);
        return fills;
    }

    // Fills new clusters with lone nodes that want the same one, and returns their first nodes.
    std::vector<NodeId> pack(std::span<const Bid> bids) const {
        std::vector<NodeId> leaders(bids.size());
        Bid open{.group = -1};
        for (const auto at : by_merit(bids)) {
            if (bids[at].group == open.group && open.work + bids[at].work <= limit_) {
                open.work += bids[at].work;
            } else {
                open = bids[at];
            }
            leaders[at] = open.node;
        }
        return leaders;
    }

    const Level& level_;
    Index limit_;
    std::vector<Label> labels_;  // Of rows and ghosts.
    Tally tally_;
};

}  // namespace

std::vector<NodeId> find_clusters(const Level& level, Index limit, Random random) {
    constexpr int rounds = 2;
    Clustering clustering(level, limit);
    for (int round = 0; round < rounds; ++round) clustering.propagate(random.fork(round));
    return clustering.finish(random);
}

}  // namespace ucmf::multilevel
