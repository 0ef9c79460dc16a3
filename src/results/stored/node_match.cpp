#include "ucmf/results/stored/node_match.hpp"

#include <unordered_map>

#include "ucmf/core/error.hpp"

namespace ucmf {
namespace {

// Collective. Every node's id, on rank 0.
std::vector<std::string> gather_names(const Communicator& comm, const NodeNames& block) {
    std::string joined;
    for (Index row = 0; row < block.size(); ++row) joined.append(block[row]).push_back('\0');
    const std::vector<char> all = comm.gather<char>(joined);
    std::vector<std::string> names;
    for (std::size_t at = 0; at < all.size(); at += names.back().size() + 1)
        names.emplace_back(&all[at]);
    return names;
}

void spell_out_numbers(NodeNames& names) {
    for (const std::int64_t number : names.numbers) names.texts.push_back(std::to_string(number));
    names.numbers.clear();
}

}  // namespace

NodeMatch::NodeMatch(const Communicator& comm, const Graph& block, NodeNames earlier)
    : earlier_(std::move(earlier)) {
    const std::vector<std::string> names = gather_names(comm, block.names);
    comm.on_root([&] {
        std::unordered_map<std::string_view, NodeId> unmatched;
        for (NodeId node = 0; node < std::ssize(names); ++node)
            unmatched.emplace(names[node], node);
        for (Index row = 0; row < earlier_.size(); ++row) {
            const auto match = unmatched.extract(earlier_[row]);
            node_of_row_.push_back(match ? match.mapped() : -1);
        }
    });
    comm.broadcast(node_of_row_);
    matched_ = std::ranges::count_if(node_of_row_, [](NodeId node) { return node >= 0; });
    added_ = block.info.nodes - matched_;
}

// They join the last rank's block, so that the blocks stay in the order of the nodes.
void NodeMatch::carry_absent(const Communicator& comm, Graph& block) {
    if (absent() == 0) return;
    if (block.info.nodes + absent() > std::numeric_limits<NodeId>::max())
        throw InputError("the earlier nodes and the new ones are too many together");
    NodeNames carried;
    for (Index row = 0; row < std::ssize(node_of_row_); ++row) {
        if (node_of_row_[row] >= 0) continue;
        node_of_row_[row] = static_cast<NodeId>(block.info.nodes++);
        if (!earlier_.texts.empty()) carried.texts.push_back(earlier_.texts[row]);
        if (!earlier_.numbers.empty()) carried.numbers.push_back(earlier_.numbers[row]);
    }
    comm.broadcast(carried.texts);
    comm.broadcast(carried.numbers);
    if (comm.any(!block.names.texts.empty() || !carried.texts.empty())) {
        spell_out_numbers(block.names);
        spell_out_numbers(carried);
    }
    if (comm.rank() != comm.size() - 1) return;

    NodeNames& names = block.names;
    names.texts.insert(names.texts.end(), carried.texts.begin(), carried.texts.end());
    names.numbers.insert(names.numbers.end(), carried.numbers.begin(), carried.numbers.end());
    for (SparseRows* matrix : block.matrices())
        matrix->offsets.resize(names.size() + 1, matrix->entries());
    block.roles.resize(names.size() * block.info.splits, Role::none);
    if (!block.info.kind_names.empty()) block.kinds.resize(names.size(), 0);
}

std::vector<bool> NodeMatch::earlier_rows(const Communicator& comm, const Shard& shard) const {
    std::vector<bool> earlier(shard.rows(), false);
    for (const NodeId node : node_of_row_)
        if (node >= 0 && shard.ownership.owner(node) == comm.rank())
            earlier[shard.ownership.place(node).row] = true;
    return earlier;
}

}  // namespace ucmf
