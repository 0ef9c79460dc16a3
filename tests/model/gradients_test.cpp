// Every gradient against central differences of the plain oracle.
#include <numeric>

#include "support/fixtures.hpp"
#include "support/oracle.hpp"
#include "ucmf/model/encoder.hpp"
#include "ucmf/model/head.hpp"
#include "ucmf/model/optimiser.hpp"
#include "ucmf/objective/objective.hpp"

namespace ucmf::test {
namespace {

const Random weight_draws(7, Purpose::encoder_weights);

Plain with_ones(const Plain& rows) {
    Plain wider = Plain::Ones(rows.rows(), rows.cols() + 1);
    wider.leftCols(rows.cols()) = rows;
    return wider;
}

TEST_CASE("the structure loss, with shared and with per-edge negatives") {
    // More sources than one block, repeats everywhere, and nodes paired with themselves.
    std::vector<std::int32_t> sources;
    std::vector<std::int32_t> targets;
    std::vector<std::int32_t> negatives;
    for (int pair = 0; pair < 110; ++pair) {
        sources.push_back(pair % 100);
        targets.push_back(pair * 7 % 104);
        for (int n = 0; n < 2; ++n) negatives.push_back((pair * 3 + n * 97) % 105);
    }
    const Matrix vectors = random_matrix(106, 3, 1);
    for (const bool shared : {true, false}) {
        const PairBatch batch{sources, targets, std::span(negatives).first(shared ? 5 : 220),
                              shared};
        const auto oracle = [&](const Plain& at) { return structure_loss(batch, at, 2, 0.7); };
        Matrix gradient = random_matrix(106, 3, 2);
        StructureLoss loss(2, 0.7, 110);
        CHECK(loss.evaluate(batch, vectors, gradient, true) ==
              doctest::Approx(oracle(plain(vectors))));
        CHECK(largest_difference(gradient, numeric_gradient(plain(vectors), oracle)) < 1e-7);
    }
}

TEST_CASE("the same in two parts, with sets of negatives of which some have no pairs") {
    const std::vector<std::int32_t> sources{0, 0, 1, 2, 3, 3};
    const std::vector<std::int32_t> targets{5, 1, 6, 4, 7, 0};
    const std::vector<std::int32_t> negatives{1, 7, 4, 4, 3, 6, 0, 5};
    const std::vector<Index> set_offsets{0, 3, 3, 6, 6};
    const PairBatch batch{sources, targets, negatives, true, set_offsets};
    const auto oracle = [&](const Plain& at) { return structure_loss(batch, at, 2, 0.7); };
    const Matrix vectors = random_matrix(8, 3, 1);
    const Matrix expected = numeric_gradient(plain(vectors), oracle);

    constexpr Index own_rows = 5;
    Matrix gradient = random_matrix(8, 3, 2);
    StructureLoss loss(2, 0.7, 6);
    double value = loss.evaluate_ghosts(batch, own_rows, vectors, gradient, true);
    CHECK(largest_difference(gradient.slice(own_rows, 3), expected.slice(own_rows, 3)) < 1e-6);
    value += loss.evaluate_rest(batch, own_rows, vectors, gradient, true);
    CHECK(value == doctest::Approx(oracle(plain(vectors))));
    CHECK(largest_difference(gradient, expected) < 1e-6);
}

TEST_CASE("the feature encoder, on its sparse and its dense path") {
    for (const Index features : {200, 8}) {
        const Shard shard = shard_of(alone(), generate_graph(alone(), {20, 30, features, 2}));
        const std::vector<NodeId> rows{4, 17, 0, 9};
        Plain x = Plain::Zero(4, features);
        for (Index at = 0; at < 4; ++at)
            for (const int column : shard.features.columns_of(rows[at])) x(at, column) = 1;
        const kernels::Finish finish{kernels::Activation::tanh, true};
        Encoder encoder = Encoder::from_features(shard, 5, finish, 0.1F, weight_draws);
        const auto oracle = [&](const Plain& weights) {
            return finished(finish, with_ones(x).lazyProduct(weights));
        };

        Matrix vectors(4, 5);
        encoder.encode(rows, InputDropout(), vectors);
        CHECK(largest_difference(vectors, tuned(oracle(plain(encoder.weights())))) < 1e-6);

        Matrix gradient = random_matrix(4, 5, 1);
        const Plain upstream = plain(gradient);
        encoder.backpropagate(rows, vectors, gradient);
        std::vector<std::uint64_t> bits(4, 0);
        encoder.batch().sparse().mark_columns(bits);
        for (Index column = 0; column < features; ++column)
            CHECK((bits[column / 64] >> column % 64 & 1) == (x.col(column).sum() > 0));
        std::vector<std::int32_t> columns(features + 1);
        std::iota(columns.begin(), columns.end(), 0);
        encoder.batch().sparse().index_columns(columns);
        Matrix found(features + 1, 5);
        encoder.batch().sparse().multiply_transposed({0, 3}, gradient, found.slice(0, 3));
        encoder.batch().sparse().multiply_transposed({3, features + 1}, gradient,
                                                     found.slice(3, features - 2));
        const Matrix expected = numeric_gradient(plain(encoder.weights()), [&](const Plain& at) {
            return oracle(at).cwiseProduct(upstream).sum();
        });
        CHECK(largest_difference(found, expected) < 1e-5);
    }
}

TEST_CASE("the head with dropout, under softmax and under sigmoids") {
    const std::vector<NodeId> nodes{3, 1, 8, 5};
    const std::vector<float> weights{0.25, 0.25, 0.1, 0.4};
    const Dropout dropout(0.25, weight_draws);
    const auto mask_of = [&](int layer, Index columns) {
        Matrix ones = tuned(Plain::Ones(4, columns));
        DropoutMask mask;
        mask.draw(dropout.for_layer(layer), nodes, columns);
        mask.apply(ones);
        return plain(ones);
    };
    const Plain input_mask = mask_of(0, 6);
    const Plain hidden_mask = mask_of(1, 9);
    CHECK(hidden_mask.minCoeff() == 0);
    CHECK(hidden_mask.maxCoeff() == doctest::Approx(4.0 / 3));
    Plain targets(4, 3);
    targets << 1, 0, 0, 0, 0, 1, 0.2, 0.5, 0.3, 0, 1, 0;

    for (const bool multi_label : {false, true}) {
        const auto oracle = [&](const Plain& in, const Plain& first, const Plain& second) {
            const Plain hidden =
                with_ones(in.cwiseProduct(input_mask)).lazyProduct(first).cwiseMax(0);
            const Plain logits = with_ones(hidden.cwiseProduct(hidden_mask)).lazyProduct(second);
            double loss = 0;
            for (Index row = 0; row < 4; ++row) {
                const double normaliser = multi_label
                                              ? logits.row(row).unaryExpr(&softplus).sum()
                                              : std::log(logits.row(row).array().exp().sum());
                loss += weights[row] * (normaliser - logits.row(row).dot(targets.row(row)));
            }
            return loss;
        };
        Head head(6, 9, 3, weight_draws);
        const Matrix vectors = random_matrix(4, 6, 1);
        const Plain in = plain(vectors);
        const Plain first = plain(head.hidden_layer().weights());
        const Plain second = plain(head.output_layer().weights());
        Matrix logits;
        head.forward(vectors, dropout, nodes, logits);
        CHECK(objective_of(multi_label ? Target::label_set : Target::one_class)
                  .loss(logits, tuned(targets), weights) ==
              doctest::Approx(oracle(in, first, second)));
        Matrix gradient(4, 6);
        head.backward(logits, gradient);
        CHECK(largest_difference(gradient, numeric_gradient(in, [&](const Plain& at) {
                                     return oracle(at, first, second);
                                 })) < 1e-6);
        CHECK(largest_difference(head.hidden_layer().gradient(),
                                 numeric_gradient(first, [&](const Plain& at) {
                                     return oracle(in, at, second);
                                 })) < 1e-6);
        CHECK(largest_difference(head.output_layer().gradient(),
                                 numeric_gradient(second, [&](const Plain& at) {
                                     return oracle(in, first, at);
                                 })) < 1e-6);
    }
}

TEST_CASE("under a steady gradient, each Adam step has the length of the rate") {
    Matrix weights(1, 2);
    Plain slopes(1, 2);
    slopes << 1e-3, -40;
    Optimiser adam(Method::adam, weights, 0.1);
    for (Index step = 0; step < 3; ++step) {
        adam.start_step(step);
        adam.update_range(weights, {0, weights.rows()}, tuned(slopes));
    }
    CHECK(weights[0][0] == doctest::Approx(-0.3).epsilon(1e-4));
    CHECK(weights[0][1] == doctest::Approx(0.3).epsilon(1e-4));
}

}  // namespace
}  // namespace ucmf::test
