#include "ucmf/experiment/evaluation.hpp"

#include "ucmf/analysis/communities.hpp"
#include "ucmf/analysis/kmeans.hpp"
#include "ucmf/analysis/ranking.hpp"
#include "ucmf/context/refinement.hpp"
#include "ucmf/experiment/link_prediction.hpp"

namespace ucmf {
namespace {

// Collective.
void find_communities(const Task& task, Learner& learner, Index count, Evaluation& evaluation) {
    const Shard& shard = task.shard;
    Matrix points(shard.rows(), task.settings.dim);
    Embeddings(task, learner).gather(consecutive_rows({0, shard.rows()}), points);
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
        const Ranking links = predict_links(task, embeddings, *extras.held_out);
        evaluation.assessment.metrics["link_auc"] = links.auc;
        evaluation.assessment.metrics["link_hits_at_50"] = links.hits_at_50;
    }
    return evaluation;
}

}  // namespace ucmf
