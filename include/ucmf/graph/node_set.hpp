#pragma once

#include "ucmf/core/types.hpp"

namespace ucmf {

/// Numbers a set of nodes in rising order, at a bit and a half for each node of the graph.
class NodeSet {
public:
    explicit NodeSet(Index nodes) : words_(nodes / 64 + 1, 0) {}

    void add(NodeId node) { words_[node / 64] |= bit(node); }
    void add(Range nodes) {
        for (Index node = nodes.first; node < nodes.last;) {
            const bool whole_word = node % 64 == 0 && node + 64 <= nodes.last;
            words_[node / 64] |= whole_word ? ~std::uint64_t{0} : bit(static_cast<NodeId>(node));
            node += whole_word ? 64 : 1;
        }
    }
    bool has(NodeId node) const { return (words_[node >> 6] >> (node & 63) & 1) != 0; }

    /// For joining the sets of several ranks.
    std::span<std::uint64_t> words() { return words_; }
    /// Call after the last change, and before the functions below.
    void close() {
        before_.resize(words_.size());
        for (std::size_t word = 1; word < words_.size(); ++word)
            before_[word] = before_[word - 1] + std::popcount(words_[word - 1]);
    }

    /// How many members are below `node`, which may be one past the last of the graph.
    NodeId number(NodeId node) const {
        return before_[node / 64] + std::popcount(words_[node / 64] & (bit(node) - 1));
    }
    /// Appends the members within `nodes`, rising.
    void list(Range nodes, std::vector<NodeId>& members) const {
        for (Index word = nodes.first / 64; 64 * word < nodes.last; ++word)
            for (std::uint64_t bits = words_[word]; bits != 0; bits &= bits - 1)
                if (const Index node = 64 * word + std::countr_zero(bits); nodes.has(node))
                    members.push_back(static_cast<NodeId>(node));
    }

private:
    static std::uint64_t bit(NodeId node) { return std::uint64_t{1} << (node % 64); }

    std::vector<std::uint64_t> words_;
    std::vector<NodeId> before_;
};

}  // namespace ucmf
