#include "ucmf/analysis/communities.hpp"

#include "ucmf/core/pulse.hpp"
#include "ucmf/core/random.hpp"
#include "ucmf/kernels/products.hpp"
#include "ucmf/kernels/rows.hpp"
#include "ucmf/kernels/scores.hpp"

namespace ucmf {
namespace {

constexpr int restarts = 10;
constexpr int most_iterations = 100;
constexpr double least_relative_gain = 1e-4;
constexpr Index least_sample = 20000;
constexpr Index sample_a_cluster = 50;
constexpr double infinity = std::numeric_limits<double>::infinity();

std::vector<float> squared_norms(ConstView points) {
    const auto with_itself = tabulate(points.rows, [](NodeId row) {
        return kernels::RowPair{row, row};
    });
    std::vector<float> norms(points.rows);
    kernels::dot_pairs(points, with_itself, norms.data());
    return norms;
}

struct Assignment {
    std::vector<std::int32_t> clusters;
    std::vector<float> squared_distances;
};

// |x − c|² = |x|² − 2 x·c + |c|², so the search is a matrix product.
Assignment nearest_centres(ConstView points, std::span<const float> norms, ConstView centres) {
    constexpr Index block_rows = 240;
    const std::vector<float> centre_norms = squared_norms(centres);
    Matrix transposed;
    kernels::transpose(centres, transposed);
    Matrix closeness;
    Assignment nearest;
    for (Index first = 0; first < points.rows; first += block_rows) {
        closeness.reshape(std::min(block_rows, points.rows - first), centres.rows);
        kernels::multiply(points.slice(first, closeness.rows()), transposed, closeness);
        for (Index at = 0; at < closeness.rows(); ++at) {
            const std::span<float> row = closeness.row(at);
            for (Index centre = 0; centre < centres.rows; ++centre)
                row[centre] = 2 * row[centre] - centre_norms[centre];
            const Index best = argmax(row);
            nearest.clusters.push_back(static_cast<std::int32_t>(best));
            nearest.squared_distances.push_back(std::max(0.0F, norms[first + at] - row[best]));
        }
    }
    return nearest;
}

struct Sample {
    std::vector<NodeId> nodes;
    Matrix points;
    std::vector<float> norms;
};

Sample draw_sample(const Shard& shard, ConstView points, Index size, const Random& random) {
    Sample sample;
    std::vector<NodeId> rows;
    for (NodeId row = 0; row < shard.rows(); ++row) {
        if (random.below(shard.info.nodes, shard.nodes[row]) >= size) continue;
        rows.push_back(row);
        sample.nodes.push_back(shard.nodes[row]);
    }
    sample.points = Matrix(std::ssize(rows), points.columns);
    kernels::gather_rows(points, rows, sample.points);
    sample.norms = squared_norms(sample.points);
    return sample;
}

// Collective. k-means++ draws each centre in proportion to its squared distance from the others.
// That is a race of exponential clocks, which each rank can run for its own points.
Matrix seed_centres(const Communicator& comm, const Sample& sample, Index clusters,
                    const Random& random) {
    Matrix centres(clusters, sample.points.columns());
    std::vector<float> distances(sample.nodes.size(), 1.0F);
    for (Index centre = 0; centre < clusters; ++centre) {
        pulse(centre, clusters);
        double earliest = infinity;
        Index winner = 0;
        for (Index at = 0; at < std::ssize(distances); ++at) {
            const double time =
                -std::log1p(-random.unit(sample.nodes[at], centre)) / (distances[at] + 1e-30);
            if (time >= earliest) continue;
            earliest = time;
            winner = at;
        }
        const std::vector<double> times = comm.all_gather(earliest);
        if (std::ranges::min_element(times) - times.begin() == comm.rank() && earliest < infinity)
            copy(sample.points.slice(winner, 1), centres.slice(centre, 1));
        comm.reduce_each(centres.row(centre));
        const std::vector<float> to_new =
            nearest_centres(sample.points, sample.norms, centres.slice(centre, 1))
                .squared_distances;
        for (std::size_t at = 0; at < distances.size(); ++at)
            distances[at] = centre == 0 ? to_new[at] : std::min(distances[at], to_new[at]);
    }
    return centres;
}

// Collective. Lloyd's iterations. Returns the sum of squared distances.
double refine(const Communicator& comm, const Sample& sample, Matrix& centres) {
    Matrix sums(centres.rows(), centres.columns());
    double cost = infinity;
    for (int iteration = 0; iteration < most_iterations; ++iteration) {
        pulse(iteration, most_iterations);
        const Assignment nearest = nearest_centres(sample.points, sample.norms, centres);
        const std::vector<float>& distances = nearest.squared_distances;
        const double previous =
            std::exchange(cost, comm.sum(std::accumulate(distances.begin(), distances.end(), 0.0)));
        if (cost >= previous * (1 - least_relative_gain)) break;

        std::vector<Index> sizes(centres.rows(), 0);
        for (const std::int32_t cluster : nearest.clusters) ++sizes[cluster];
        set_zero(sums);
        kernels::add_to_rows(sample.points, nearest.clusters, sums);
        comm.reduce_each(std::span(sizes));
        comm.reduce_each(sums.view().storage());
        for (Index centre = 0; centre < centres.rows(); ++centre)
            if (sizes[centre] > 0)
                kernels::blend(sums.slice(centre, 1), 1 / static_cast<float>(sizes[centre]), 0,
                               centres.slice(centre, 1));
    }
    return cost;
}

}  // namespace

std::vector<std::int32_t> kmeans(const Communicator& comm, const Shard& shard, ConstView points,
                                 Index clusters, std::uint64_t seed) {
    const Random random(seed, Purpose::clustering);
    const Sample sample =
        draw_sample(shard, points, std::max(least_sample, sample_a_cluster * clusters), random);
    Matrix best;
    double best_cost = infinity;
    for (int restart = 0; restart < restarts; ++restart) {
        Matrix centres = seed_centres(comm, sample, clusters, random.fork(restart));
        const double cost = refine(comm, sample, centres);
        if (restart > 0 && cost >= best_cost) continue;
        best_cost = cost;
        best = std::move(centres);
    }
    return nearest_centres(points, squared_norms(points), best).clusters;
}

CommunityQuality assess_communities(const Communicator& comm, const Shard& shard,
                                    std::span<const std::int32_t> communities, Index count) {
    const std::vector<std::int32_t> community_of =
        replicate<std::int32_t>(comm, shard, communities);
    CommunityQuality quality{.sizes = std::vector<Index>(count, 0)};
    for (const std::int32_t community : community_of) ++quality.sizes[community];

    std::vector<double> volumes(count, 0.0);
    std::vector<double> cuts(count, 0.0);
    for (Index row = 0; row < shard.rows(); ++row) {
        for (const NodeId neighbour : shard.adjacency.columns_of(row)) {
            volumes[communities[row]] += 1;
            cuts[communities[row]] += community_of[neighbour] != communities[row];
        }
    }
    comm.reduce_each(std::span(volumes));
    comm.reduce_each(std::span(cuts));

    const auto total_volume = static_cast<double>(2 * shard.info.edges);
    double with_edges = 0;
    for (Index community = 0; community < count; ++community) {
        const double volume = volumes[community];
        if (volume == 0) continue;
        with_edges += 1;
        quality.conductance += cuts[community] / volume;
        const double share = volume / total_volume;
        quality.modularity += (volume - cuts[community]) / total_volume - share * share;
    }
    quality.conductance /= with_edges;
    return quality;
}

}  // namespace ucmf
