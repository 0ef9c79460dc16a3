#include "ucmf/core/checksum.hpp"
#include "ucmf/core/memory.hpp"
#include "ucmf/formats/parallel/edges.hpp"

namespace ucmf::formats {
namespace {

// Collective. The key that all ranks will have for each of the texts in `own`. Each text has a
// keeper, by its hash, who is the only one to see it several times. Rank 0 gets `all` of them.
std::vector<Key> common_keys(const Communicator& comm, IdTable own, std::vector<std::string>& all) {
    const std::deque<std::string>& texts = own.texts();
    ByRank<NodeId> order;
    order.group(consecutive({0, std::ssize(texts)}), comm.size(), [&](NodeId at) {
        return static_cast<int>(checksum_of(0, texts[at]) % comm.size());
    });
    ByRank<std::string> asked;
    comm.all_to_all({mapped(order.items, [&](NodeId at) { return texts[at]; }), order.offsets},
                    asked);
    own = {};
    IdTable kept;
    ByRank<Key> answers{mapped(asked.items, [&](const std::string& id) { return kept.key(id); }),
                        std::exchange(asked, {}).offsets};
    const Index kept_before = comm.sum_before(std::ssize(kept.texts()));
    for (Key& key : answers.items) key += kept_before;
    all = comm.gather<std::string>(mapped(kept.texts(), std::identity()));

    ByRank<Key> heard;
    comm.all_to_all(answers, heard);
    std::vector<Key> keys(order.items.size());
    for (std::size_t at = 0; at < keys.size(); ++at) keys[order.items[at]] = heard.items[at];
    return keys;
}

}  // namespace

void agree_on_text_keys(const Communicator& comm, EdgeShare& edges) {
    std::vector<std::string> all;
    const std::vector<Key> keys = common_keys(comm, std::exchange(edges.ids, {}), all);
    for (EdgeList& piece : edges.pieces)
        for (Key& end : piece.ends)
            if (IdTable::is_text(end)) end = keys[IdTable::place_of_text(end)];
    release_free_memory();
    for (const std::string& id : all) edges.ids.key(id);
}

std::vector<std::string> agree_on_relations(const Communicator& comm, EdgeShare& edges) {
    std::vector<std::string> names = comm.join<std::string>(edges.relations.sorted_names());
    sort_names(names);
    if (std::ssize(names) > Relations::most)
        throw InputError("there are more than {} relations; --relation-column none leaves them out",
                         Relations::most);
    for (EdgeList& piece : edges.pieces) edges.relations.renumber(piece.relations, names);
    return names.size() > 1 ? names : std::vector<std::string>();
}

std::vector<Index> cutting_values(const Communicator& comm, const std::vector<EdgeList>& edges) {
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

SpreadKeys::SpreadKeys(const Communicator& comm, std::vector<EdgeList>& edges) : comm_(comm) {
    const std::vector<Key> cuts = cutting_values(comm, edges);
    KeyLists ends;
    for (EdgeList& piece : edges) ends.emplace_back(piece.ends);
    ByRank<Key> met{number_keys(ends), {0}};
    for (const Key first : cuts)
        met.offsets.push_back(std::ranges::lower_bound(met.items, first) - met.items.begin());
    met.offsets.push_back(std::ssize(met.items));
    comm.all_to_all(std::exchange(met, {}), asked_);
    kept_ = number_keys({asked_.items});
}

void SpreadKeys::renumber(std::span<const Index> nodes, std::vector<EdgeList>& edges) {
    const ByRank<NodeId> answers{
        mapped(asked_.items, [&](Index place) { return static_cast<NodeId>(nodes[place]); }),
        std::exchange(asked_, {}).offsets};
    ByRank<NodeId> heard;
    comm_.all_to_all(answers, heard);
    for (EdgeList& piece : edges)
        for (Index& end : piece.ends) end = heard.items[end];
    release_free_memory();
}

}  // namespace ucmf::formats
