#include "ucmf/sampling/negative_sampler.hpp"

#include "ucmf/core/random.hpp"

namespace ucmf {
namespace {

constexpr Index nodes_a_block = 16;
constexpr Index hub_degree = 0xffff;

}  // namespace

NegativeSampler::NegativeSampler(const Communicator& comm, const Shard& shard, double power)
    : nodes_(shard.info.nodes) {
    if (power == 0) return;
    const auto weight = [power](Index degree) -> Index {
        constexpr double resolution = 1024;
        return std::llround(resolution * std::pow(degree, power));
    };
    degrees_.assign(nodes_, 0);
    for (Index row = 0; row < shard.rows(); ++row) {
        const Index degree = shard.adjacency.length(row);
        degrees_[shard.nodes[row]] = static_cast<std::uint16_t>(std::min(degree, hub_degree));
        if (degree >= hub_degree) hubs_.push_back({shard.nodes[row], weight(degree)});
    }
    comm.reduce_each(std::span(degrees_));
    hubs_ = comm.join<Hub>(hubs_);
    std::ranges::sort(hubs_, {}, &Hub::node);
    weight_by_degree_ = tabulate(std::ranges::max(degrees_) + 1, weight);

    before_block_.assign(divide_up(nodes_, nodes_a_block) + 1, 0);
    Index total = 0;
    for (Index node = 0; node < nodes_; ++node)
        before_block_[node / nodes_a_block + 1] = total += weight_of(node);
}

Index NegativeSampler::weight_of(Index node) const {
    if (degrees_[node] < hub_degree) return weight_by_degree_[degrees_[node]];
    return std::ranges::lower_bound(hubs_, node, {}, &Hub::node)->weight;
}

NodeId NegativeSampler::draw(std::uint64_t bits) const {
    if (degrees_.empty()) return static_cast<NodeId>(to_below(bits, nodes_));
    const Index point = to_below(bits, before_block_.back());
    const auto block = std::upper_bound(before_block_.begin(), before_block_.end() - 1, point) - 1;
    Index node = (block - before_block_.begin()) * nodes_a_block;
    Index reached = *block + weight_of(node);
    while (reached <= point && node + 1 < nodes_) reached += weight_of(++node);
    return static_cast<NodeId>(node);
}

}  // namespace ucmf
