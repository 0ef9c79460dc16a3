#include "ucmf/analysis/projection.hpp"

#include <Eigen/Core>

namespace ucmf {
namespace {

using Eigen::ArrayXf;
using Eigen::MatrixXf;
using Eigen::VectorXf;
using Layout = Eigen::ArrayX2f;

constexpr float largest_perplexity = 30;
constexpr int iterations = 350;
constexpr int early_iterations = 100;  // These pull harder, so that clusters form first.
constexpr float early_exaggeration = 12;

struct Affinity {
    Index from;
    Index to;
    float weight;
};

// A column for each row of the input, centred, and scaled so that no square overflows.
MatrixXf centred_points(ConstView rows) {
    MatrixXf points = Eigen::Map<const MatrixXf, 0, Eigen::OuterStride<>>(
        rows.data, rows.columns, rows.rows, Eigen::OuterStride<>(rows.stride()));
    if (const float largest = points.cwiseAbs().maxCoeff(); largest > 0) points /= largest;
    const VectorXf mean = points.rowwise().mean();
    return points.colwise() - mean;
}

// By power iteration and deflation, which is ample for a starting point.
Layout principal_components(MatrixXf points) {
    Layout layout(points.cols(), 2);
    for (int axis = 0; axis < 2; ++axis) {
        VectorXf direction = VectorXf::LinSpaced(points.rows(), 1, 2);
        for (int round = 0; round < 30; ++round)
            direction = (points * (points.transpose() * direction)).normalized();
        const VectorXf scores = points.transpose() * direction;
        points.noalias() -= direction * scores.transpose();
        layout.col(axis) = scores;
    }
    return layout;
}

// Gaussian weights that sum to 1, with the width that gives them this perplexity.
ArrayXf calibrated_weights(const ArrayXf& squared_distances, float perplexity) {
    const ArrayXf excess = squared_distances - squared_distances.minCoeff();
    ArrayXf weights;
    float low = -10;  // Bounds on the logarithm of the precision.
    float high = 25;
    for (int round = 0; round < 16; ++round) {
        const float middle = (low + high) / 2;
        const ArrayXf energy = (excess * std::exp(middle)).min(40);
        weights = (-energy).exp();
        const float entropy = std::log(weights.sum()) + (energy * weights).sum() / weights.sum();
        (entropy > std::log(perplexity) ? low : high) = middle;
    }
    return weights / weights.sum();
}

// Each point's affinities to its nearest neighbours; those to the rest are negligible.
std::vector<Affinity> affinities(const MatrixXf& points) {
    const Index count = points.cols();
    const float perplexity = std::clamp((count - 1) / 3.0F, 1.0F, largest_perplexity);
    const Index neighbours = std::min(count - 1, static_cast<Index>(3 * perplexity));
    const VectorXf squared_norms = points.colwise().squaredNorm();
    std::vector<Affinity> all;
    std::vector<Index> order(count);
    for (Index point = 0; point < count; ++point) {
        // Squared distances, up to a constant.
        VectorXf distance = squared_norms - 2 * (points.transpose() * points.col(point));
        distance[point] = INFINITY;
        std::iota(order.begin(), order.end(), 0);
        std::ranges::nth_element(order, order.begin() + neighbours, {},
                                 [&](Index other) { return distance[other]; });
        ArrayXf nearest(neighbours);
        for (Index at = 0; at < neighbours; ++at) nearest[at] = distance[order[at]];
        const ArrayXf weights = calibrated_weights(nearest, perplexity) / (2 * count);
        for (Index at = 0; at < neighbours; ++at) all.push_back({point, order[at], weights[at]});
    }
    return all;
}

// A quarter of the gradient of the Kullback-Leibler divergence.
Layout gradient(const Layout& layout, const std::vector<Affinity>& pulls, float exaggeration) {
    const Index count = layout.rows();
    Layout result = Layout::Zero(count, 2);
    ArrayXf scratch(count);
    double total_similarity = 0;
    for (Index point = 1; point < count; ++point) {  // Each point repels all before it.
        const auto dx = layout.col(0).head(point) - layout(point, 0);
        const auto dy = layout.col(1).head(point) - layout(point, 1);
        auto force = scratch.head(point);
        force = (1 + dx.square() + dy.square()).inverse();
        total_similarity += 2 * force.sum();
        force = force.square();
        result.col(0).head(point) -= force * dx;
        result.col(1).head(point) -= force * dy;
        result(point, 0) += (force * dx).sum();
        result(point, 1) += (force * dy).sum();
    }
    result /= static_cast<float>(total_similarity);
    for (const Affinity& pull : pulls) {
        const Eigen::Array<float, 1, 2> gap = layout.row(pull.from) - layout.row(pull.to);
        const float force = exaggeration * pull.weight / (1 + gap.square().sum());
        result.row(pull.from) += force * gap;
        result.row(pull.to) -= force * gap;
    }
    return result;
}

}  // namespace

std::vector<std::array<float, 2>> project_to_plane(ConstView rows) {
    std::vector<std::array<float, 2>> places(rows.rows);
    if (rows.rows < 2 || rows.columns == 0) return places;
    const MatrixXf points = centred_points(rows);
    const std::vector<Affinity> pulls = affinities(points);
    Layout layout = principal_components(points);
    if (const float extent = layout.abs().maxCoeff(); extent > 0) layout *= 0.01F / extent;

    Layout velocity = Layout::Zero(rows.rows, 2);
    for (int iteration = 0; iteration < iterations; ++iteration) {
        const bool early = iteration < early_iterations;
        const float exaggeration = early ? early_exaggeration : 1;
        const float rate = rows.rows / exaggeration;  // The largest that is stable.
        velocity = 0.8F * velocity - rate * gradient(layout, pulls, exaggeration);
        layout += velocity;
    }
    for (Index row = 0; row < rows.rows; ++row) places[row] = {layout(row, 0), layout(row, 1)};
    return places;
}

}  // namespace ucmf
