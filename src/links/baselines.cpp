#include "ucmf/links/baselines.hpp"

#include "ucmf/links/shortlists.hpp"
#include "ucmf/links/two_hops.hpp"

namespace ucmf::links {
namespace {

class ResourceAllocation final : public Method {
public:
    std::string name() const override { return "resource allocation"; }

    SparseRows likeliest(const Network& network, std::span<const NodeId> rows, Index top) override {
        TwoHops hops(network);
        const Popular popular(network, top);
        Shortlist best(top);
        return lists_for(network.shard, rows, [&](NodeId row, SparseRows& lists) {
            hops.from(row).offer_open(network, row, &Common::allocation, best);
            best.move_to(lists, Shortlist::Order::best_first);
            popular.fill_up(row, lists);
        });
    }

    std::vector<float> score(const Network& network, const SparseRows& pairs) override {
        TwoHops hops(network);
        std::vector<float> scores;
        for (Index row = 0; row < pairs.rows(); ++row) {
            if (pairs.length(row) == 0) continue;
            const Reached<Common>& reached = hops.from(row);
            for (const NodeId target : pairs.columns_of(row))
                scores.push_back(reached[target].allocation);
        }
        return scores;
    }
};

class Popularity final : public Method {
public:
    std::string name() const override { return "popularity"; }

    SparseRows likeliest(const Network& network, std::span<const NodeId> rows, Index top) override {
        const Popular popular(network, top);
        SparseRows lists =
            lists_for(network.shard, rows, std::bind_front(&Popular::fill_up, &popular));
        lists.values = score(network, lists);
        return lists;
    }

    std::vector<float> score(const Network& network, const SparseRows& pairs) override {
        std::vector<float> scores;
        for (Index row = 0; row < pairs.rows(); ++row)
            for (const NodeId target : pairs.columns_of(row))
                scores.push_back(static_cast<float>((network.edges.length(row) + 1) *
                                                    (network.degrees[target] + 1)));
        return scores;
    }
};

}  // namespace

std::unique_ptr<Method> baseline_for(const Network& network) {
    if (network.kinds.are_two_sides()) return std::make_unique<Popularity>();
    return std::make_unique<ResourceAllocation>();
}

}  // namespace ucmf::links
