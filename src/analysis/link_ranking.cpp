#include "ucmf/analysis/link_ranking.hpp"

#include "ucmf/exchange/route_planner.hpp"
#include "ucmf/kernels/rows.hpp"
#include "ucmf/kernels/scores.hpp"

namespace ucmf {

Ranking rank_by_cosine(const Communicator& comm, const Ownership& ownership, const HeldOut& pairs,
                       Index dim, const GatherVectors& gather) {
    constexpr Index pairs_a_round = 1 << 15;
    std::vector<NodeId> ends = pairs.edges;
    ends.insert(ends.end(), pairs.non_edges.begin(), pairs.non_edges.end());
    const Range all{0, std::ssize(ends) / 2};
    const Index rounds = comm.reduce(divide_up(all.size(), pairs_a_round), Reduce::max);
    RoutePlanner planner(comm, ownership);
    Exchange exchange(comm);
    Demand demand;
    Matrix vectors;
    std::vector<float> inverse_norms;
    std::vector<Ranked> scored;
    for (Index round = 0; round < rounds; ++round) {
        const Range some = all.share(round, rounds);
        demand.wanted.assign(ends.begin() + 2 * some.first, ends.begin() + 2 * some.last);
        planner.plan(std::span(&demand, 1));
        vectors.reshape(demand.route.rows(), dim);
        const View own = vectors.slice(0, demand.route.own_rows());
        gather(demand.own, own);
        inverse_norms.resize(own.rows);
        kernels::finish_rows({.unitise = true}, own, inverse_norms.data());
        exchange.fetch(demand.route, vectors);
        for (std::size_t at = 0; at < demand.rows.size(); at += 2) {
            const kernels::RowPair pair{demand.rows[at], demand.rows[at + 1]};
            const bool is_edge = 2 * scored.size() < pairs.edges.size();
            kernels::dot_pairs(vectors, std::span(&pair, 1),
                               &scored.emplace_back(Ranked{0, is_edge}).score);
        }
    }
    return assess_ranking(comm, scored);
}

}  // namespace ucmf
