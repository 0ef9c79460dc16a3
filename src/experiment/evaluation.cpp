#include "ucmf/experiment/inference.hpp"

#include "ucmf/analysis/communities.hpp"
#include "ucmf/analysis/ranking.hpp"
#include "ucmf/comm/ledger.hpp"
#include "ucmf/context/refinement.hpp"
#include "ucmf/exchange/route_planner.hpp"
#include "ucmf/kernels/rows.hpp"
#include "ucmf/kernels/scores.hpp"

namespace ucmf {
namespace {

constexpr Index pairs_a_round = 1 << 15;

// Collective. By the cosine of the ends' vectors.
void score_pairs(const Task& task, Embeddings& embeddings, std::span<const NodeId> ends,
                 std::int32_t are_edges, std::vector<Ranked>& scored) {
    const Range all{0, std::ssize(ends) / 2};
    const Index rounds = task.comm.reduce(divide_up(all.size(), pairs_a_round), Reduce::max);
    RoutePlanner planner(task.comm, task.shard.ownership);
    Exchange exchange(task.comm);
    Demand demand;
    Matrix vectors;
    std::vector<float> inverse_norms;
    for (Index round = 0; round < rounds; ++round) {
        const Range pairs = all.share(round, rounds);
        demand.wanted.assign(ends.begin() + 2 * pairs.first, ends.begin() + 2 * pairs.last);
        planner.plan(std::span(&demand, 1));
        vectors.reshape(demand.route.rows(), task.settings.dim);
        const View own = vectors.slice(0, demand.route.own_rows());
        embeddings.gather(demand.own, own);
        inverse_norms.resize(own.rows);
        kernels::finish_rows({.unitise = true}, own, inverse_norms.data());
        exchange.fetch(demand.route, vectors);
        for (std::size_t at = 0; at < demand.rows.size(); at += 2) {
            const kernels::RowPair pair{demand.rows[at], demand.rows[at + 1]};
            kernels::dot_pairs(vectors, std::span(&pair, 1),
                               &scored.emplace_back(Ranked{0, are_edges}).score);
        }
    }
}

// Collective.
void find_communities(const Task& task, Learner& learner, Index count, Evaluation& evaluation) {
    const During clustering(Phase::clustering);
    const Shard& shard = task.shard;
    Matrix points(shard.rows(), task.settings.dim);
    Embeddings(task, learner).gather(consecutive({0, shard.rows()}), points);
    if (task.settings.refinement > 1) bring_out_communities(task.comm, shard, points);
    evaluation.communities = kmeans(task.comm, shard, points, count, task.seed);
    CommunityQuality quality = assess_communities(task.comm, shard, evaluation.communities, count);
    evaluation.assessment.metrics["conductance"] = quality.conductance;
    evaluation.assessment.metrics["modularity"] = quality.modularity;
    evaluation.community_sizes = std::move(quality.sizes);
}

}  // namespace

Evaluation evaluate(const Task& task, Learner& learner, const Extras& extras) {
    Evaluation evaluation{predict(task, learner)};
    if (task.has_labels())
        evaluation.assessment = objective_of(task).assess(task, evaluation.predictions);
    if (extras.communities > 0) find_communities(task, learner, extras.communities, evaluation);
    if (extras.held_out != nullptr) {
        Embeddings embeddings(task, learner);
        std::vector<Ranked> scored;
        score_pairs(task, embeddings, extras.held_out->edges, /*are_edges=*/1, scored);
        score_pairs(task, embeddings, extras.held_out->non_edges, /*are_edges=*/0, scored);
        const Ranking links = assess_ranking(task.comm, scored);
        evaluation.assessment.metrics["link_auc"] = links.auc;
        evaluation.assessment.trivial["link_auc"] = 0.5;
        evaluation.assessment.metrics["link_hits_at_50"] = links.hits_at_50;
    }
    return evaluation;
}

}  // namespace ucmf
