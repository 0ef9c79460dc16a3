#include "ucmf/sampling/label_sampler.hpp"

#include "ucmf/graph/node_set.hpp"
#include "ucmf/objective/objective.hpp"
#include "ucmf/task/class_balance.hpp"

namespace ucmf {
namespace {

const Index guessed_nodes_a_step = 256;

// Collective. For each training node of the graph, rising, its row on this rank, or -1.
std::vector<NodeId> rows_of_all_training_nodes(const Task& task) {
    const std::vector<NodeId> own = task.split.rows_with(Role::train);
    NodeSet training(task.shard.info.nodes);
    for (const NodeId row : own) training.add(task.shard.nodes[row]);
    task.comm.reduce_each(training.words(), Reduce::bit_or);
    training.close();
    std::vector<NodeId> rows(task.split.training_count, -1);
    for (const NodeId row : own) rows[training.number(task.shard.nodes[row])] = row;
    return rows;
}

}  // namespace

LabelSampler::LabelSampler(const Task& task)
    : task_(task),
      class_weights_(class_weights(task.settings.class_weights, task.split)),
      steps_an_epoch_(divide_up(task.split.training_count, task.settings.label_batch_size)),
      shuffles_(task.trains && steps_an_epoch_ > 1 &&
                task.settings.label_order == LabelOrder::shuffled),
      rows_(shuffles_ ? rows_of_all_training_nodes(task) : task.split.rows_with(Role::train)) {}

const LabelBatch& LabelSampler::draw(Index step, const Matrix* guesses) {
    const Shard& shard = task_.shard;
    batch_.rows.clear();
    batch_.weights.clear();
    add_training_nodes(step);
    const Index labelled = std::ssize(batch_.rows);
    if (guesses != nullptr) add_guessed_nodes(step, *guesses);

    batch_.nodes.clear();
    batch_.targets.reshape(std::ssize(batch_.rows), shard.info.classes());
    for (Index at = 0; at < std::ssize(batch_.rows); ++at) {
        const NodeId row = batch_.rows[at];
        batch_.nodes.push_back(shard.nodes[row]);
        if (at < labelled) {
            objective_of(task_).set_targets(task_, row, batch_.targets.row(at));
        } else {
            copy(guesses->slice(row, 1), batch_.targets.slice(at, 1));
        }
    }
    return batch_;
}

void LabelSampler::add_training_nodes(Index step) {
    const Index epoch = steps_an_epoch_ == 1 ? 0 : step / steps_an_epoch_;
    if (std::exchange(epoch_, epoch) != epoch) shuffles_ ? shuffle_epoch(epoch) : deal_epoch(epoch);

    const Range all{0, task_.split.training_count};
    const auto which = static_cast<int>(step % steps_an_epoch_);
    const float size = shuffles_
                           ? static_cast<float>(all.share(which, steps_an_epoch_).size())
                           : static_cast<float>(all.size()) / static_cast<float>(steps_an_epoch_);
    for (const NodeId row : by_step_.of(which)) {
        batch_.rows.push_back(row);
        batch_.weights.push_back(weight_of(row) / size);
    }
}

void LabelSampler::shuffle_epoch(Index epoch) {
    std::vector<NodeId>& rows = by_step_.items = rows_;
    task_.random(Purpose::label_batch).fork(epoch).shuffle(rows);
    by_step_.offsets.assign(1, 0);
    Index kept = 0;
    for (Index step = 0; step < steps_an_epoch_; ++step) {
        const Range slice = Range{0, std::ssize(rows)}.share(step, steps_an_epoch_);
        for (Index at = slice.first; at < slice.last; ++at)
            if (rows[at] >= 0) rows[kept++] = rows[at];
        by_step_.offsets.push_back(kept);
    }
}

void LabelSampler::deal_epoch(Index epoch) {
    const Random random = task_.random(Purpose::label_batch).fork(epoch);
    by_step_.group(rows_, static_cast<int>(steps_an_epoch_), [&](NodeId row) {
        return random.below(steps_an_epoch_, task_.shard.nodes[row]);
    });
}

// That of the node's heaviest class.
float LabelSampler::weight_of(NodeId row) const {
    float weight = 0;
    for (const std::int32_t label : task_.shard.labels.columns_of(row))
        weight = std::max(weight, class_weights_[label]);
    return weight;
}

void LabelSampler::add_guessed_nodes(Index step, const Matrix& guesses) {
    const Random random = task_.random(Purpose::unlabelled_batch);
    const Index draws = std::min(guessed_nodes_a_step, task_.shard.info.nodes);
    std::vector<NodeId>& rows = batch_.rows;
    const Index first = std::ssize(rows);
    for (Index draw = 0; draw < draws; ++draw) {
        const auto node = static_cast<NodeId>(random.below(task_.shard.info.nodes, step, draw));
        const auto place = task_.shard.ownership.place(node);
        if (place.rank == task_.comm.rank() && task_.split.roles[place.row] != Role::train &&
            std::ranges::max(guesses.row(place.row)) > 0)
            rows.push_back(place.row);
    }
    std::sort(rows.begin() + first, rows.end());
    rows.erase(std::unique(rows.begin() + first, rows.end()), rows.end());
    batch_.weights.resize(
        rows.size(), static_cast<float>(task_.settings.self_training / static_cast<double>(draws)));
}

}  // namespace ucmf
