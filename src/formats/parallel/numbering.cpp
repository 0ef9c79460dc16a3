#include "ucmf/formats/parallel/parallel.hpp"

#include "ucmf/core/memory.hpp"

namespace ucmf::formats {
namespace {

// Collective. Ids that cut a sample of the ends into equal runs.
std::vector<Index> cutting_ids(const Communicator& comm, const std::vector<EdgeList>& edges) {
    constexpr Index samples_a_rank = 512;
    const Index ends = 2 * summed(edges, &EdgeList::size);
    // Odd, to see both ends.
    const Index stride = comm.sum(ends) / (samples_a_rank * comm.size()) | 1;
    std::vector<Index> sample;
    Index at = 0;
    for (const EdgeList& piece : edges) {
        for (; at < std::ssize(piece.ends); at += stride) sample.push_back(piece.ends[at]);
        at -= std::ssize(piece.ends);
    }
    sample = comm.gather<Index>(sample);
    std::ranges::sort(sample);
    std::vector<Index> cuts;
    for (int rank = 1; comm.is_root() && rank < comm.size(); ++rank)
        cuts.push_back(sample[std::ssize(sample) * rank / comm.size()]);
    comm.broadcast(cuts);
    return cuts;
}

// Replaces each id by its place among the distinct ones, which it returns, rising.
std::vector<Index> distinct_ids(const KeyLists& lists) {
    return IdTable().number(lists).numbers;
}

}  // namespace

SpreadIds::SpreadIds(const Communicator& comm, std::vector<EdgeList>& edges)
    : comm_(comm), first_ids_(cutting_ids(comm, edges)) {
    KeyLists ends;
    for (EdgeList& piece : edges) ends.emplace_back(piece.ends);
    comm.all_to_all(by_keeper(distinct_ids(ends)), asked_);
    std::vector<Index> heard = asked_.items;
    kept_ = distinct_ids({heard});
}

ByRank<Index> SpreadIds::by_keeper(std::vector<Index> rising) const {
    ByRank<Index> ids{std::move(rising), {0}};
    for (const Index first : first_ids_)
        ids.offsets.push_back(std::ranges::lower_bound(ids.items, first) - ids.items.begin());
    ids.offsets.push_back(std::ssize(ids.items));
    return ids;
}

void SpreadIds::widen(std::vector<Index> all) {
    ByRank<Index> received;
    comm_.all_to_all(by_keeper(std::move(all)), received);
    kept_ = std::move(received.items);
}

std::vector<Index> SpreadIds::renumber(std::vector<EdgeList>& edges) {
    std::vector<Index> first_nodes{0};
    for (const Index count : comm_.all_gather(std::ssize(kept_)))
        first_nodes.push_back(first_nodes.back() + count);
    if (first_nodes.back() > most_nodes) throw InputError("more than {} nodes", most_nodes);

    ByRank<NodeId> answers{{}, asked_.offsets};
    answers.items.reserve(asked_.items.size());
    for (int rank = 0; rank < comm_.size(); ++rank) {
        Index at = 0;
        for (const Index id : asked_.of(rank)) {
            while (kept_[at] < id) ++at;
            answers.items.push_back(static_cast<NodeId>(first_nodes[comm_.rank()] + at));
        }
    }
    asked_ = {};
    ByRank<NodeId> numbers;
    comm_.all_to_all(answers, numbers);
    for (EdgeList& piece : edges)
        for (Index& end : piece.ends) end = numbers.items[end];
    release_free_memory();
    return first_nodes;
}

}  // namespace ucmf::formats
