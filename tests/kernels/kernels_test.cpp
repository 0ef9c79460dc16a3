// Every kernel on every instruction set of this CPU, at widths around the vector lengths.
#include <numeric>
#include <set>

#include "support/fixtures.hpp"
#include "support/oracle.hpp"
#include "ucmf/kernels/dispatch.hpp"
#include "ucmf/kernels/packing.hpp"
#include "ucmf/kernels/products.hpp"
#include "ucmf/kernels/quick_products.hpp"
#include "ucmf/kernels/rows.hpp"
#include "ucmf/kernels/scores.hpp"
#include "ucmf/kernels/updates.hpp"

namespace ucmf::test {
namespace {

using namespace kernels;

void on_each_target_and_width(const std::function<void(Index)>& check) {
    for_each_simd_target([&] {
        for (const Index width : {1, 7, 16, 33, 143, 250}) {
            INFO(std::string(simd_target()), " at width ", width);
            check(width);
        }
    });
}

TEST_CASE("each instruction set is really chosen, and the best is restored") {
    const std::string best = simd_target();
    std::vector<std::string> visited;
    for_each_simd_target([&] { visited.emplace_back(simd_target()); });
    CHECK(visited.front() == best);
    CHECK(std::set(visited.begin(), visited.end()).size() == visited.size());
    CHECK(simd_target() == best);
}

TEST_CASE("quick products are exact for factors of 8 bits, and round others only if they may") {
    const auto coarse = [](Matrix matrix) {
        for (float& value : matrix.view().storage()) value = std::round(64 * value) / 64;
        return matrix;
    };
    on_each_target_and_width([&](Index width) {
        QuickProducts products;
        for (const Index depth : {0, 5, 32, 301}) {
            const Matrix a = coarse(random_matrix(13, depth, 1));
            const Matrix b = coarse(random_matrix(depth, width, 2));
            const Plain expected = plain(a).lazyProduct(plain(b));
            Matrix c = random_matrix(13, width, 3);
            products.set(Precision::half);
            products.multiply(a, b, c);
            products.multiply(a, b, c, Store::add);
            CHECK(largest_difference(c, tuned(2 * expected)) < 1e-4);
            Matrix a_transposed;
            transpose(a, a_transposed);
            products.multiply_transposed(a_transposed, 2, b, c.slice(2, 11));
            CHECK(largest_difference(c.slice(2, 11), tuned(expected).slice(2, 11)) < 1e-4);
        }
        const Matrix fine = random_matrix(width, width, 4);
        Matrix exact(width, width);
        Matrix quick(width, width);
        multiply(fine, fine, exact);
        for (const Precision precision : {Precision::single, Precision::half}) {
            products.set(precision);
            products.multiply(fine, fine, quick);
            CHECK(largest_difference(quick, exact) < 0.1);
            CHECK((largest_difference(quick, exact) > 0) ==
                  (precision == Precision::half && has_bfloat_products()));
        }
    });
}

TEST_CASE("dense products") {
    on_each_target_and_width([](Index width) {
        for (const Index depth : {0, 5, 131}) {
            const Matrix a = random_matrix(11, depth, 1);
            const Matrix b = random_matrix(depth, width, 2);
            const Plain expected = plain(a).lazyProduct(plain(b));
            Matrix c = random_matrix(11, width, 3);
            multiply(a, b, c);
            CHECK(largest_difference(c, tuned(expected)) < 2e-5);
            Matrix a_transposed;
            transpose(a, a_transposed);
            multiply_transposed(a_transposed, b, c, Store::add);
            CHECK(largest_difference(c, tuned(2 * expected)) < 4e-5);
        }
    });
}

TEST_CASE("packed rows come back, at any column, and multiply as the floats do") {
    const std::vector<Index> offsets{0, 2, 2, 5};
    const std::vector<std::int32_t> rows{0, 3, 1, 2, 3};
    for (const Precision precision : {Precision::single, Precision::half}) {
        const double rounding = precision == Precision::half ? 1e-3 : 0;
        on_each_target_and_width([&](Index width) {
            const Matrix values = random_matrix(4, width, 1);
            Matrix floats(4, floats_to_pack(width, precision));
            const PackedView packed{floats, width, precision};
            pack_rows(values, {width / 3, width}, packed, width / 3);
            pack_rows(values, {0, width / 3}, packed);
            Matrix back = random_matrix(4, width, 2);
            unpack_rows(packed, back);
            CHECK(largest_difference(back, values) <= rounding);

            Matrix gathered(5, width);
            gather_scaled_rows(packed, rows, values[0], gathered);
            CHECK(gathered[1][width - 1] == values[0][width - 1] * back[3][width - 1]);

            Matrix found(3, width);
            Matrix expected(3, width);
            multiply_sparse(offsets.data(), rows.data(), nullptr, packed, found);
            multiply_sparse(offsets.data(), rows.data(), nullptr, back.view(), expected);
            CHECK(largest_difference(found, expected) == 0);
        });
    }
}

TEST_CASE("a value that is too large for a half stays finite") {
    on_each_target_and_width([](Index width) {
        Matrix values(1, width);
        values[0][width - 1] = -1e30F;
        Matrix floats(1, width);
        pack_rows(values, {0, width}, {floats, width, Precision::half});
        unpack_rows({floats, width, Precision::half}, values);
        CHECK(values[0][width - 1] == -65504);
    });
}

TEST_CASE("tempered shares, in which a NaN shows") {
    on_each_target_and_width([](Index width) {
        const Matrix offsets = random_matrix(1, width, 1);
        Matrix shares = random_matrix(3, width, 2);  // The negative ones count as the least.
        Plain expected = plain(shares).array().max(1e-6).pow(1.5).rowwise() *
                         plain(offsets).array().exp().row(0);
        expected.array().colwise() /= expected.array().rowwise().sum().eval();
        temper_shares(1.5, offsets[0], 1e-6F, shares);
        CHECK(largest_difference(shares, tuned(expected)) < 1e-5);
        shares[1][width - 1] = NAN;
        temper_shares(1.5, offsets[0], 1e-6F, shares);
        CHECK(!all_finite(shares.row(1)));
    });
}

TEST_CASE("sparse products") {
    const std::vector<Index> offsets{0, 2, 2, 5};
    const std::vector<std::int32_t> columns{0, 3, 1, 2, 3};
    const std::vector<float> values{0.5, -2, 1, 3, 0.25};
    std::vector<Entry> entries;
    Plain a = Plain::Zero(3, 4);
    for (Index row = 0; row < 3; ++row) {
        for (Index at = offsets[row]; at < offsets[row + 1]; ++at) {
            entries.push_back({columns[at], values[at]});
            a(row, columns[at]) = values[at];
        }
    }
    const Plain pattern = (a.array() != 0).cast<double>();
    on_each_target_and_width([&](Index width) {
        const Matrix b = random_matrix(4, width, 1);
        Matrix c = random_matrix(3, width, 2);
        multiply_sparse(offsets.data(), entries.data(), b, c);
        CHECK(largest_difference(c, tuned(a.lazyProduct(plain(b)))) < 1e-6);
        multiply_sparse(offsets.data(), columns.data(), nullptr, b, c);
        CHECK(largest_difference(c, tuned(pattern.lazyProduct(plain(b)))) < 1e-6);
        multiply_sparse(offsets.data(), columns.data(), values.data(), b, c);
        CHECK(largest_difference(c, tuned(a.lazyProduct(plain(b)))) < 1e-6);
    });
}

TEST_CASE("a sparse product that prefetches, up to its last entry") {
    const Matrix b = random_matrix(20'000, 144, 1);
    std::vector<Index> offsets{0};
    std::vector<Entry> entries;
    Plain expected = Plain::Zero(12, b.columns());
    for (Index row = 0; row < expected.rows(); ++row) {
        for (Index count = 0; count < row; ++count) {
            const auto column = static_cast<std::int32_t>(entries.size() * 7919 % b.rows());
            entries.push_back({column, 0.5F});
            for (Index at = 0; at < b.columns(); ++at) expected(row, at) += 0.5 * b[column][at];
        }
        offsets.push_back(std::ssize(entries));
    }
    entries.shrink_to_fit();  // So that the sanitizer sees a read past the end.
    for_each_simd_target([&] {
        Matrix c(expected.rows(), b.columns());
        multiply_sparse(offsets.data(), entries.data(), b, c);
        CHECK(largest_difference(c, tuned(expected)) < 1e-5);
    });
}

TEST_CASE("activation and unitisation, forward and backward") {
    on_each_target_and_width([](Index width) {
        for (const auto activation :
             {Activation::linear, Activation::relu, Activation::leaky_relu, Activation::tanh}) {
            for (const bool unitise : {false, true}) {
                const Finish finish{activation, unitise};
                Matrix rows = random_matrix(2, width, 1);
                Matrix gradient = random_matrix(2, width, 2);
                const Plain sums = plain(rows);
                const Plain upstream = plain(gradient);
                std::array<float, 2> inverse_norms{};
                finish_rows(finish, rows, inverse_norms.data());
                CHECK(largest_difference(rows, tuned(finished(finish, sums))) < 1e-6);
                if (width > 33) continue;  // Differences are slow, and wider rows are no different.
                finish_rows_backward(finish, rows, inverse_norms.data(), gradient);
                const Matrix expected = numeric_gradient(sums, [&](const Plain& at) {
                    return finished(finish, at).cwiseProduct(upstream).sum();
                });
                CHECK(largest_difference(gradient, expected) < 2e-5);
            }
        }
    });
}

TEST_CASE("a zero row stays zero and passes no gradient") {
    on_each_target_and_width([](Index width) {
        Matrix row(1, width);
        Matrix gradient = random_matrix(1, width, 1);
        float inverse_norm = 1;
        finish_rows({Activation::tanh, true}, row, &inverse_norm);
        finish_rows_backward({Activation::tanh, true}, row, &inverse_norm, gradient);
        CHECK(largest_difference(row, Matrix(1, width)) == 0);
        CHECK(largest_difference(gradient, Matrix(1, width)) == 0);
    });
}

TEST_CASE("gathering, scattering, scaling and dropping") {
    on_each_target_and_width([](Index width) {
        Matrix table = random_matrix(4, width, 1);
        Plain expected = plain(table);
        const std::vector<std::int32_t> rows{3, 0, 3};
        Matrix gathered(3, width);
        gather_rows(table, rows, gathered);
        add_to_rows(gathered, rows, table);
        const std::vector<float> factors{1, 2, 0, -1};
        scale_rows(table, factors.data(), table);
        blend(table, 0.25, 0.25, table);
        const std::array overall{1.0, 1.0, 0.0, -1.5};
        for (Index row = 0; row < 4; ++row) expected.row(row) *= overall[row];
        CHECK(largest_difference(table, tuned(expected)) < 1e-6);

        std::vector<std::uint8_t> noise(4 * padded(width));
        std::iota(noise.begin(), noise.end(), 90);
        drop_values(noise.data(), 100, 2, table);
        for (Index row = 0; row < 4; ++row)
            for (Index column = 0; column < width; ++column)
                expected(row, column) *= noise[row * padded(width) + column] < 100 ? 0 : 2;
        CHECK(largest_difference(table, tuned(expected)) < 1e-6);
    });
}

TEST_CASE("softplus and its slopes, far out of Exp's range too") {
    on_each_target_and_width([](Index width) {
        Matrix scores = random_matrix(3, width, 1);
        scores[1][0] = 1e4;
        scores[2][0] = -1e4;
        const Plain x = -3 * plain(scores);
        const std::vector<float> weights{0.5, 0.5, 0.5};
        CHECK(softplus_slopes(scores, weights.data(), -3, true) ==
              doctest::Approx(0.5 * x.unaryExpr(&softplus).sum()).epsilon(1e-5));
        const Plain slopes = x.unaryExpr([](double at) { return -1.5 / (1 + std::exp(-at)); });
        CHECK(largest_difference(scores, tuned(slopes)) < 1e-6);
        scores[0][0] = NAN;
        CHECK(std::isnan(softplus_slopes(scores, weights.data(), 1, true)));
    });
}

TEST_CASE("dot products of pairs") {
    on_each_target_and_width([](Index width) {
        const Matrix vectors = random_matrix(3, width, 1);
        const Plain v = plain(vectors);
        const std::vector<RowPair> pairs{{0, 2}, {0, 1}};
        std::vector<float> scores(2);
        dot_pairs(vectors, pairs, scores.data());
        CHECK(scores[0] == doctest::Approx(v.row(0).dot(v.row(2))).epsilon(1e-5));
        CHECK(scores[1] == doctest::Approx(v.row(0).dot(v.row(1))).epsilon(1e-5));
        const std::vector<float> slopes{2, -1};
        Matrix gradient(3, width);
        dot_pairs_backward(vectors, pairs, slopes.data(), gradient);
        Plain expected(3, width);
        expected << 2 * v.row(2) - v.row(1), -v.row(0), 2 * v.row(0);
        CHECK(largest_difference(gradient, tuned(expected)) < 1e-6);
    });
}

TEST_CASE("updates change only the rows that they are given") {
    on_each_target_and_width([](Index width) {
        const Matrix gradient = random_matrix(1, width, 1);
        const std::vector<std::int32_t> rows{1};
        Matrix weights = random_matrix(3, width, 2);
        Matrix means = random_matrix(3, width, 3);
        Plain w = plain(weights);
        Plain m = plain(means);
        Plain s = m.cwiseAbs();
        Matrix squares = tuned(s);
        adam({0.1F, 1e-3F, 0.5F}, gradient, rows, weights, means, squares);
        const Plain g = plain(gradient) + 0.5 * w.row(1);
        m.row(1) = 0.9 * m.row(1) + 0.1 * g;
        s.row(1) = 0.999 * s.row(1) + 0.001 * g.cwiseAbs2();
        w.row(1).array() -= 0.1 * m.row(1).array() / (s.row(1).array().sqrt() + 1e-3);
        CHECK(largest_difference(means, tuned(m)) < 1e-6);
        CHECK(largest_difference(squares, tuned(s)) < 1e-6);
        CHECK(largest_difference(weights, tuned(w)) < 1e-5);

        Matrix sums(3, 1);
        *sums[1] = 2;
        row_adagrad({0.1F, 1e-3F, 0}, gradient, rows, weights, sums);
        const double sum = 2 + plain(gradient).squaredNorm() / static_cast<double>(width);
        w.row(1) -= 0.1 * plain(gradient) / (std::sqrt(sum) + 1e-3);
        CHECK(*sums[1] == doctest::Approx(sum));
        CHECK(largest_difference(weights, tuned(w)) < 1e-5);
    });
}

TEST_CASE("the fused passes over a table do what the separate ones do") {
    on_each_target_and_width([](Index width) {
        const std::vector<std::int32_t> rows{3, 0, 2};
        const Finish unit{.unitise = true};
        Matrix fused = random_matrix(4, width, 1);
        Matrix apart = random_matrix(4, width, 1);
        Matrix vectors(3, width);
        Matrix expected(3, width);
        std::array<float, 3> inverse_norms{};
        gather_rows(apart, rows, expected);
        finish_rows(unit, expected, inverse_norms.data());
        look_up_rows(unit, fused, rows, vectors, inverse_norms.data());
        CHECK(largest_difference(vectors, expected) == 0);

        const UpdateRule rule{0.1F, 1e-1F, 0};
        Matrix gradient = random_matrix(3, width, 2);
        Matrix sums(4, 1);
        row_adagrad_of_unit_rows(rule, gradient, inverse_norms.data(), rows, fused, sums);
        gradient = random_matrix(3, width, 2);
        sums = Matrix(4, 1);
        finish_rows_backward(unit, vectors, inverse_norms.data(), gradient);
        row_adagrad(rule, gradient, rows, apart, sums);
        CHECK(largest_difference(fused, apart) < 1e-5);
    });
}

}  // namespace
}  // namespace ucmf::test
