#include "ucmf/experiment/inference.hpp"

#include "ucmf/analysis/communities.hpp"
#include "ucmf/analysis/link_ranking.hpp"
#include "ucmf/comm/ledger.hpp"
#include "ucmf/context/refinement.hpp"
#include "ucmf/links/baselines.hpp"

namespace ucmf {
namespace {

// Collective.
void assess_links(const Task& task, Learner& learner, const HeldOut& pairs,
                  Assessment& assessment) {
    Embeddings embeddings(task, learner);
    const Ranking ours = rank_by_cosine(
        task.comm, task.shard.ownership, pairs, task.settings.dim,
        [&](std::span<const NodeId> rows, View out) { embeddings.gather(rows, out); });
    assessment.metrics["link_auc"] = ours.auc;
    assessment.metrics["link_hits_at_50"] = ours.hits_at_50;
    assessment.trivial["link_auc"] = 0.5;
    const links::Network network(task.comm, task.shard, task.shard.adjacency);
    const Ranking baseline = links::rank_pairs(*links::baseline_for(network), network, pairs);
    if (network.kinds.are_two_sides()) {
        assessment.metrics["popularity_link_auc"] = baseline.auc;
        assessment.metrics["popularity_hits_at_50"] = baseline.hits_at_50;
    } else {
        assessment.metrics["allocation_link_auc"] = baseline.auc;
        assessment.metrics["allocation_hits_at_50"] = baseline.hits_at_50;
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
    if (extras.held_out != nullptr)
        assess_links(task, learner, *extras.held_out, evaluation.assessment);
    return evaluation;
}

}  // namespace ucmf
