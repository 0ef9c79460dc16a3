// Label propagation again, with the parts as the labels, in hashed turns as in clustering.cpp.
// Every rank knows every part's work. Rank p % ranks keeps part p, and lets nodes in, by the edges
// that they save for their work, until it is full. So no move ever overloads a part.
#include "ucmf/partition/parallel/bids.hpp"
#include "ucmf/partition/parallel/steps.hpp"
#include "ucmf/partition/parallel/tally.hpp"

namespace ucmf::multilevel {
namespace {

class Refinement {
public:
    Refinement(const Level& level, std::vector<std::int32_t>& owners, int parts, Index limit)
        : level_(level), owners_(owners), limit_(limit), work_(parts) {
        publish();
    }

    // Collective. Each overloaded part gives up the nodes that it misses least. False if none
    // moved.
    bool unload(Random random) {
        if (std::ranges::max(work_) <= limit_) return false;
        std::vector<Index> room_through(work_.size());
        std::transform_inclusive_scan(
            work_.begin(), work_.end(), room_through.begin(), std::plus(),
            [&](Index work) { return std::max<Index>(0, limit_ - work); });
        std::vector<Bid> to_leave;
        std::vector<Bid> to_join;
        for (NodeId row = 0; row < level_.rows(); ++row) {
            if (work_[owners_[row]] <= limit_) continue;
            const Index point = random.below(room_through.back(), level_.node(row));
            const auto anywhere = static_cast<std::int32_t>(
                std::ranges::upper_bound(room_through, point) - room_through.begin());
            const Move move = best_move(row, has_room(anywhere, row) ? anywhere : nowhere);
            if (move.part == nowhere) continue;
            to_join.push_back(bid_for(row, move));
            to_leave.push_back(bid_for(row, {owners_[row], move.gain}));
        }
        const std::vector<char> may_leave = grant(to_leave, [&](const Bid& bid, Index granted) {
            return work_[bid.group] - granted > limit_;
        });
        std::vector<Bid> leaving;
        for (std::size_t at = 0; at < to_join.size(); ++at)
            if (may_leave[at] != 0) leaving.push_back(to_join[at]);
        carry_out(leaving);
        return level_.comm().any(!to_join.empty());
    }

    // Collective. Returns the share of the cut that was saved, as the movers saw it.
    double improve(Random random) {
        const ByRank<NodeId> movers = level_.by_turn(random);
        Index cut_ends = 0;
        Index saved = 0;
        for (int turn = 0; turn < Level::turns; ++turn) {
            std::vector<Bid> bids;
            std::vector<Index> gains;
            for (const NodeId row : movers.of(turn)) {
                const Move move = best_move(row, nowhere);
                cut_ends += move.cut_edges;
                // A move that saves nothing may open the way for one that does.
                if (move.part == nowhere || move.gain < 0) continue;
                bids.push_back(bid_for(row, move));
                gains.push_back(move.gain);
            }
            const std::vector<char> moved = carry_out(bids);
            saved += std::inner_product(gains.begin(), gains.end(), moved.begin(), Index{0});
        }
        const Communicator& comm = level_.comm();
        cut_ends = std::max<Index>(1, comm.sum(cut_ends));
        return 2 * static_cast<double>(comm.sum(saved)) / static_cast<double>(cut_ends);
    }

private:
    static constexpr std::int32_t nowhere = -1;
    struct Move {
        std::int32_t part;
        Index gain = 0;
        Index cut_edges = 0;  // Before it.
    };

    bool has_room(std::int32_t part, NodeId row) const {
        return work_[part] + level_.work(row) <= limit_;
    }

    // To the part with room that has most of the row's edges, else to `otherwise`.
    Move best_move(NodeId row, std::int32_t otherwise) {
        tally_.start(std::min(level_.degree(row), std::ssize(work_)));
        level_.for_neighbours(row, [&](NodeId neighbour, std::int32_t strength) {
            tally_.add(owners_[neighbour], strength);
        });
        Tally::Entry best{otherwise, 0};
        Index cut_edges = 0;
        for (const Tally::Entry& entry : tally_.entries()) {
            if (entry.key == owners_[row]) continue;
            cut_edges += entry.strength;
            const bool is_better = entry.strength == best.strength
                                       ? work_[entry.key] < work_[best.key]
                                       : entry.strength > best.strength;
            if (is_better && has_room(entry.key, row)) best = entry;
        }
        return {best.key, best.strength - tally_[owners_[row]], cut_edges};
    }

    Bid bid_for(NodeId row, Move move) const {
        const Index work = level_.work(row);
        return {move.part, level_.node(row), work,
                static_cast<float>(move.gain) / static_cast<float>(work)};
    }

    // Collective. Grants bids, best first, if `may(bid, the work granted so far in its part)`.
    template <class May>
    std::vector<char> grant(const std::vector<Bid>& bids, May may) const {
        const Communicator& comm = level_.comm();
        const auto keeper = [&](const Bid& bid) { return bid.group % comm.size(); };
        return ask(comm, bids, keeper, [&](std::span<const Bid> heard) {
            std::vector<Index> granted(work_.size(), 0);
            std::vector<char> answers(heard.size(), 0);
            for (const auto at : by_merit(heard)) {
                if (!may(heard[at], granted[heard[at].group])) continue;
                granted[heard[at].group] += heard[at].work;
                answers[at] = 1;
            }
            return answers;
        });
    }

    // Collective. Makes the moves for which there is room, and says which.
    std::vector<char> carry_out(const std::vector<Bid>& bids) {
        std::vector<char> moved = grant(bids, [&](const Bid& bid, Index granted) {
            return work_[bid.group] + granted + bid.work <= limit_;
        });
        for (std::size_t at = 0; at < bids.size(); ++at)
            if (moved[at] != 0) owners_[level_.row_of(bids[at].node)] = bids[at].group;
        publish();
        return moved;
    }

    // Collective.
    void publish() {
        level_.share(owners_);
        std::ranges::fill(work_, 0);
        for (NodeId row = 0; row < level_.rows(); ++row) work_[owners_[row]] += level_.work(row);
        level_.comm().reduce_each(std::span(work_));
    }

    const Level& level_;
    std::vector<std::int32_t>& owners_;  // Of rows and ghosts.
    Index limit_;
    std::vector<Index> work_;  // Of each part.
    Tally tally_;
};

}  // namespace

void refine(const Level& level, std::vector<std::int32_t>& owners, int parts, Index limit,
            Random random) {
    constexpr int most_rounds = 8;
    constexpr double least_useful_saving = 0.01;
    Refinement refinement(level, owners, parts, limit);
    int round = 0;
    while (round < most_rounds && refinement.unload(random.fork(round))) ++round;
    for (const int end = round + most_rounds; round < end; ++round)
        if (refinement.improve(random.fork(round)) < least_useful_saving) break;
    owners.resize(level.rows());
}

}  // namespace ucmf::multilevel
