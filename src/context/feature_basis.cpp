// Wide features get TF-IDF and unit rows, and then a randomised SVD (Halko, Martinsson and Tropp
// 2011) on a hashed sample of the nodes. Each axis is scaled by the root of its singular value,
// halfway to whitening. The axes are never rotated to the singular vectors themselves, whose signs
// and order would turn on rounding, and so on the rank count.
#include "ucmf/context/feature_basis.hpp"

#include "ucmf/context/moments.hpp"
#include "ucmf/graph/builder.hpp"
#include "ucmf/kernels/products.hpp"
#include "ucmf/kernels/rows.hpp"
#include "ucmf/model/initialise.hpp"

namespace ucmf {
namespace {

constexpr Index most_sampled_nodes = 100'000;
constexpr int power_iterations = 2;
constexpr Index rows_projected_at_once = 240;

// The basis belongs to the graph, not to a run.
const Random basis_random(0, Purpose::context_basis);

SparseRows sample_of_features(const Shard& shard, Index most_nodes = most_sampled_nodes) {
    const Random random = basis_random.fork(0);
    SparseRows sample;
    for (Index row = 0; row < shard.rows(); ++row) {
        if (random.below(shard.info.nodes, shard.nodes[row]) >= most_nodes) continue;
        const std::int32_t* columns = shard.features.columns_of(row).data();
        const std::span<const float> values = shard.features.values_of(row);
        sample.columns.insert(sample.columns.end(), columns, columns + values.size());
        sample.values.insert(sample.values.end(), values.begin(), values.end());
        sample.end_row();
    }
    return sample;
}

void multiply_rows(const SparseRows& left, ConstView right, View out) {
    kernels::multiply_sparse(left.offsets.data(), left.columns.data(), left.values.data(), right,
                             out);
}

float inverse_weighted_length(const Features& features, Index row,
                              std::span<const float> rarities) {
    double squares = 0;
    features.for_each_in(row, [&](Index column, float value) {
        squares += std::pow(double{value} * rarities[column], 2);
    });
    return squares > 1e-60 ? static_cast<float>(1 / std::sqrt(squares)) : 0;
}

// Collective.
void measure_rarities(const Communicator& comm, const SparseRows& sample,
                      std::span<float> rarities) {
    std::vector<Index> counts(rarities.size(), 0);
    for (const std::int32_t column : sample.columns) ++counts[column];
    comm.reduce_each(std::span(counts));
    const auto nodes = static_cast<double>(comm.sum(sample.rows()));
    for (std::size_t column = 0; column < counts.size(); ++column)
        rarities[column] =
            static_cast<float>(1 + std::log((1 + nodes) / static_cast<double>(1 + counts[column])));
}

// Collective.
FeatureBasis standardising(const Communicator& comm, const Shard& shard) {
    const Index features = shard.info.features;
    FeatureBasis basis = FeatureBasis::shaped(features, features);
    for (Index column = 0; column < features; ++column) basis.projection[column][column] = 1;
    Matrix rows = basis.apply(shard.features);
    basis.mean = centre(comm, rows);
    const Matrix gram = gram_matrix(comm, rows);
    for (Index column = 0; column < features; ++column) {
        const float deviation =
            std::sqrt(gram[column][column] / static_cast<float>(shard.info.nodes));
        const bool varies = deviation > 1e-5F * std::abs(basis.mean[0][column]) + 1e-15F;
        basis.projection[column][column] = varies ? 1 / deviation : 0;
        basis.mean[0][column] *= basis.projection[column][column];
    }
    return basis;
}

// Collective.
FeatureBasis principal(const Communicator& comm, const Shard& shard, Index columns) {
    const Index features = shard.info.features;
    Features weighted = sample_of_features(shard);
    const SparseRows& sample = weighted.arrays();
    FeatureBasis basis = FeatureBasis::shaped(features, columns);
    const std::span<float> rarities = basis.rarities.row(0);
    measure_rarities(comm, sample, rarities);
    for (Index row = 0; row < sample.rows(); ++row) {
        const float scale = inverse_weighted_length(weighted, row, rarities);
        weighted.change_each_in(
            row, [&](Index column, float& value) { value *= scale * rarities[column]; });
    }
    const SparseRows by_feature = transposed(sample, features);

    const View axes = basis.projection;
    const Random random = basis_random.fork(1);
    for (Index row = 0; row < features; ++row) fill_uniform(axes.row(row), 1, random, row);
    Matrix projected(sample.rows(), columns);
    const auto project = [&] {
        multiply_rows(sample, axes, projected);
        basis.mean = centre(comm, projected);
    };
    for (int iteration = 0; iteration < power_iterations; ++iteration) {
        project();
        multiply_rows(by_feature, projected, axes);
        comm.reduce_each(axes.storage());
        const Range mine = Range{0, features}.share(comm.rank(), comm.size());
        transform_rows(axes, symmetric_power(gram_matrix(comm, axes.slice(mine)), -0.5));
    }
    project();
    const Matrix balance = symmetric_power(gram_matrix(comm, projected), -0.25);
    transform_rows(axes, balance);
    transform_rows(basis.mean, balance);
    kernels::scale_rows(axes, rarities.data(), axes);
    return basis;
}

// Zeros for a node without features, and where two knots are the same.
void climb_ramps(ConstView knots, std::span<const float> values, ConstView mean, View out) {
    set_zero(out);
    const Index ramps = knots.columns - 1;
    for (Index feature = 0; feature < std::ssize(values); ++feature) {
        const float* knot = knots[feature];
        for (Index at = 0, column = feature * ramps; at < ramps; ++at, ++column)
            if (knot[at] < knot[at + 1])
                out.data[column] =
                    2 * std::clamp((values[feature] - knot[at]) / (knot[at + 1] - knot[at]), 0.0F,
                                   1.0F) -
                    1 - mean.data[column];
    }
}

}  // namespace

FeatureBasis FeatureBasis::shaped(Index features, Index columns) {
    return {Matrix(features > columns ? 1 : 0, features), Matrix(features, columns),
            Matrix(1, columns)};
}

Matrix FeatureBasis::apply(const Features& features) const {
    Matrix rows(features.rows(), columns());
    for (const Range block : pieces_of({0, features.rows()}, rows_projected_at_once))
        apply(features, block, rows.view().slice(block));
    return rows;
}

void FeatureBasis::apply(const Features& features, Range rows, View out) const {
    if (knots.rows() > 0) {
        for (Index row = 0; row < out.rows; ++row)
            climb_ramps(knots, features.values_of(rows.first + row), mean, out.slice(row, 1));
        return;
    }
    if (features.is_dense()) {
        Matrix block(rows.size(), projection.rows());
        features.copy_dense_rows(rows, block);
        kernels::multiply(block, projection, out);
    } else {
        const SparseRows& sparse = features.arrays();
        kernels::multiply_sparse(&sparse.offsets[rows.first], sparse.columns.data(),
                                 sparse.values.data(), projection, out);
    }
    for (Index row = 0; row < out.rows; ++row)
        kernels::blend(mean, -1,
                       rarities.rows() == 0
                           ? 1
                           : inverse_weighted_length(features, rows.first + row, rarities.row(0)),
                       out.slice(row, 1));
}

FeatureBasis fit_ramps(const Communicator& comm, const Shard& shard, Index ramps) {
    constexpr Index most_nodes = 20'000;
    const Index features = shard.info.features;
    const Features sample = sample_of_features(shard, most_nodes);
    const std::vector<float> all = comm.join<float>(sample.arrays().values);
    const Index count = std::ssize(all) / features;
    FeatureBasis basis{.mean = Matrix(1, features * ramps), .knots = Matrix(features, ramps + 1)};
    for (Index feature = 0; feature < features && count > 0; ++feature) {
        std::vector<float> values =
            tabulate(count, [&](Index row) { return all[row * features + feature]; });
        std::ranges::sort(values);
        for (Index at = 0; at <= ramps; ++at)
            basis.knots[feature][at] = values[(count - 1) * at / ramps];
    }
    Matrix climbed = basis.apply(sample);
    basis.mean = centre(comm, climbed);
    return basis;
}

FeatureBasis fit_feature_basis(const Communicator& comm, const Shard& shard, Index columns) {
    return shard.info.features <= columns ? standardising(comm, shard)
                                          : principal(comm, shard, columns);
}

}  // namespace ucmf
