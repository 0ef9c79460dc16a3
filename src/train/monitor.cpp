#include "ucmf/train/fit.hpp"

#include "ucmf/kernels/scores.hpp"

namespace ucmf {

Monitor::Monitor(const Task& task)
    : task_(task), validation_{task.validation_rows(validation_sample)}, exchange_(task.comm) {
    constexpr Index edge_sample = 256;
    const Shard& shard = task.shard;
    // A node is picked in proportion to its degree, and then one of its edges.
    const Random edge_random = task.random(Purpose::neighbour_sample);
    for (Index row = 0; row < shard.rows(); ++row) {
        const auto neighbours = shard.adjacency.columns_of(row);
        const Random::Words draw = edge_random.words(shard.nodes[row]);
        if (to_below(draw[0], 2 * shard.info.edges) >= edge_sample * std::ssize(neighbours))
            continue;
        edge_ends_.wanted.push_back(shard.nodes[row]);
        edge_ends_.wanted.push_back(neighbours[to_below(draw[1], std::ssize(neighbours))]);
    }
    RoutePlanner(task.comm, shard.ownership).plan(std::span(&edge_ends_, 1));
}

Verdict Monitor::validate(Learner& learner) {
    validation_.values.reshape(std::ssize(validation_.rows), task_.shard.info.classes());
    classify_rows(learner, validation_.rows, validation_.values);
    return objective_of(task_).judge(task_, validation_, {});
}

double Monitor::neighbour_distance(Learner& learner) {
    vectors_.reshape(edge_ends_.route.rows(), task_.settings.dim);
    embed_rows(learner, edge_ends_.own, vectors_);
    exchange_.fetch(edge_ends_.route, vectors_);
    double distances = 0;
    for (std::size_t at = 0; at < edge_ends_.rows.size(); at += 2) {
        const std::int32_t a = edge_ends_.rows[at];
        const std::int32_t b = edge_ends_.rows[at + 1];
        const std::array<kernels::RowPair, 3> pairs{{{a, b}, {a, a}, {b, b}}};
        std::array<float, 3> dots{};
        kernels::dot_pairs(vectors_, pairs, dots.data());
        distances += 1 - dots[0] / (std::sqrt(double{dots[1]} * dots[2]) + 1e-30);
    }
    std::array totals{distances, static_cast<double>(edge_ends_.rows.size()) / 2};
    task_.comm.reduce_each(std::span<double>(totals));
    return totals[0] / std::max(1.0, totals[1]);
}

}  // namespace ucmf
