// How nodes on many ranks share the room in a cluster or a part: one rank keeps each of those,
// hears all bids for it, and grants them in an order that does not depend on who sent them.
#pragma once

#include <tuple>

#include "ucmf/comm/communicator.hpp"
#include "ucmf/core/lists.hpp"

namespace ucmf::multilevel {

/// Collective. Sends each question to `rank_of(question)`, and returns the answers in the same
/// order. Every rank calls `answer_all` once, with the questions that it got, in rank order.
template <class Question, class RankOf, class AnswerAll>
auto ask(const Communicator& comm, const std::vector<Question>& questions, RankOf rank_of,
         AnswerAll answer_all) {
    std::vector<int> ranks = mapped(questions, rank_of);
    ByRank<Question> sent;
    sent.group(questions, comm.size(),
               [&](const Question& question) { return ranks[&question - questions.data()]; });
    ByRank<Question> heard;
    comm.all_to_all(sent, heard);

    auto answers = answer_all(std::span<const Question>(heard.items));
    ByRank<typename decltype(answers)::value_type> replies;
    comm.all_to_all({std::move(answers), heard.offsets}, replies);
    return mapped(ranks, [&](int rank) { return replies.items[replies.offsets[rank]++]; });
}

/// A node's wish to join a cluster or a part.
struct Bid {
    NodeId group;
    NodeId node;
    Index work;
    float merit;
};

/// The merit of a node that is in the group already, and only tells its work.
constexpr float member_merit = std::numeric_limits<float>::infinity();

/// The positions of the bids that are not members', by group, and within it best first.
inline std::vector<std::int32_t> by_merit(std::span<const Bid> bids) {
    std::vector<std::tuple<NodeId, float, NodeId, std::int32_t>> keys;
    for (std::int32_t at = 0; at < std::ssize(bids); ++at)
        if (bids[at].merit != member_merit)
            keys.emplace_back(bids[at].group, -bids[at].merit, bids[at].node, at);
    std::ranges::sort(keys);
    return mapped(keys, [](const auto& key) { return std::get<3>(key); });
}

}  // namespace ucmf::multilevel
