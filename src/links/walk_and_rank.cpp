#include "ucmf/links/walk_and_rank.hpp"

#include "ucmf/context/moments.hpp"
#include "ucmf/core/format.hpp"
#include "ucmf/exchange/propagator.hpp"
#include "ucmf/kernels/scores.hpp"
#include "ucmf/links/shortlists.hpp"
#include "ucmf/links/two_hops.hpp"
#include "ucmf/model/initialise.hpp"

namespace ucmf::links {
namespace {

constexpr Index most_values = 100'000'000;  // In W, and in V.
constexpr int subspace_iterations = 6;

Index kept_for_a_node(const Network& network) {
    return std::clamp<Index>(most_values / 2 / network.nodes(), 32, 200);
}

// Collective. Rows whose dot products across the sides are the low rank part. Only the subspace
// counts, so iterating on a random one is enough.
Matrix low_rank_rows(const Network& network, Index rank) {
    const Shard& shard = network.shard;
    Matrix rows(shard.rows(), rank);
    if (rank == 0) return rows;
    const std::vector<NodeId> items =
        filtered(consecutive({0, shard.rows()}), [&](NodeId row) { return shard.kinds[row] == 1; });
    const auto degree_of = [&](NodeId row) {
        return static_cast<float>(network.edges.length(row));
    };
    Matrix basis(std::ssize(items), rank);
    const auto move_items = [&](bool out_of_rows) {
        for (Index at = 0; at < basis.rows(); ++at) {
            const float root = std::sqrt(std::max(1.0F, degree_of(items[at])));
            for (Index column = 0; column < rank; ++column) {
                if (out_of_rows) basis[at][column] = rows[items[at]][column] * root;
                if (!out_of_rows) rows[items[at]][column] = basis[at][column] / root;
            }
        }
    };
    for (Index at = 0; at < basis.rows(); ++at)
        fill_uniform(basis.row(at), 1, Random(0, Purpose::links), shard.nodes[items[at]]);
    move_items(false);
    Propagator propagator(network.comm, shard, network.edges, Precision::single,
                          EdgeWeights::ignore);
    for (int iteration = 0; iteration < subspace_iterations; ++iteration) {
        for (int hop = 0; hop < 4; ++hop) propagator.average(rows, rows);
        move_items(true);
        transform_rows(basis, symmetric_power(gram_matrix(network.comm, basis), -0.5));
        move_items(false);
    }
    propagator.average(rows, rows);
    move_items(false);
    for (NodeId row = 0; row < shard.rows(); ++row)
        for (float& value : rows.row(row)) value *= degree_of(row);
    return rows;
}

// Collective.
std::vector<float> dot_products(const Network& network, ConstView rows, const SparseRows& pairs) {
    std::vector<float> products(pairs.entries(), 0);
    if (rows.columns == 0) return products;
    const Fetched fetched(network, pairs, rows.columns, [&](Index row, float* out) {
        std::copy_n(rows[row], rows.stride(), out);
    });
    const Halo& halo = fetched.halo();
    const auto first_own =
        static_cast<std::int32_t>((halo.own().data - halo.all().data) / rows.stride());
    std::vector<kernels::RowPair> places;
    for (NodeId row = 0; row < pairs.rows(); ++row, places.clear()) {
        for (Index at = pairs.offsets[row]; at < pairs.offsets[row + 1]; ++at)
            places.push_back({first_own + row, halo.columns()[at]});
        kernels::dot_pairs(halo.all(), places, products.data() + pairs.offsets[row]);
    }
    return products;
}

class Walk {
public:
    /// Collective. It serves `rows`, whichever side they are on.
    Walk(const Network& network, TwoHops& hops, std::span<const NodeId> rows, double exponent)
        : network_(network), kept_(kept_for_a_node(network)) {
        std::array<std::int32_t, 2> is_served{};
        for (const NodeId row : rows) is_served[network.shard.kinds[row]] = 1;
        network.comm.reduce_each<std::int32_t>(is_served, Reduce::max);
        const auto power = [](Index degree, double to) {
            return static_cast<float>(std::pow(std::max<Index>(1, degree), to));
        };
        const std::vector<float> at_the_end =
            mapped(network.degrees, [&](Index degree) { return power(degree, exponent - 1); });
        Shortlist best(kept_);
        alike_.emplace(network, network.edges, 1 + 2 * kept_, [&](Index row, float* out) {
            SparseRows list;
            if (is_served[1 - network.shard.kinds[row]] != 0) {
                hops.from(row).for_each([&](const auto& common) {
                    if (common.node != network.shard.nodes[row])
                        best.offer(common.node, common.allocation * at_the_end[common.node]);
                });
            }
            best.move_to(list);
            *out++ = static_cast<float>(list.columns.size());
            const float at_the_start = power(network.edges.length(row), -exponent);
            for (std::size_t at = 0; at < list.columns.size(); ++at) {
                *out++ = std::bit_cast<float>(list.columns[at]);
                *out++ = at_the_start * list.values[at];
            }
        });
    }

    /// It lasts until the next call.
    Reached<Weight>& from(NodeId row) {
        reached_.start(std::min(network_.nodes(), kept_ * network_.edges.length(row)));
        for (Index entry = network_.edges.offsets[row]; entry < network_.edges.offsets[row + 1];
             ++entry) {
            alike_->prefetch(entry + 2, kept_ / 8);
            const float* list = (*alike_)[entry];
            const auto count = static_cast<Index>(*list++);
            reached_.add_each(
                {0, count}, [=](Index at) { return std::bit_cast<NodeId>(list[2 * at]); },
                [=](Weight& sum, Index at) { sum.value += list[2 * at + 1]; });
        }
        return reached_;
    }

    SparseRows candidates(std::span<const NodeId> rows, Index top) {
        const Popular popular(network_, top);
        Shortlist best(std::max(2 * top, kept_));
        return lists_for(network_.shard, rows, [&](NodeId row, SparseRows& lists) {
            from(row).offer_open(network_, row, &Weight::value, best);
            best.move_to(lists);
            popular.fill_up(row, lists);
        });
    }

private:
    const Network& network_;
    Index kept_;
    std::optional<Fetched> alike_;  // A count, and then that many of a node and its value in W.
    Reached<Weight> reached_;
};

// Where both parts say nothing, as for a new user, the more popular goes first.
std::vector<float> combined(const Network& network, const SparseRows& walked,
                            std::span<const float> products, float weight) {
    return tabulate(walked.entries(), [&](Index at) {
        return walked.values[at] + weight * products[at] +
               1e-12F * static_cast<float>(network.degrees[walked.columns[at]]);
    });
}

struct Tuning {
    double exponent = 0.5;
    Index rank = 0;
    float weight = 0;
};

class WalkAndRank final : public Method {
public:
    explicit WalkAndRank(Tuning tuning) : tuning_(tuning) {}

    std::string name() const override {
        return fmt::format("a walk with low rank (exponent {}, rank {}, weight {})",
                           tuning_.exponent, tuning_.rank, tuning_.weight);
    }

    SparseRows likeliest(const Network& network, std::span<const NodeId> rows, Index top) override {
        const SparseRows pairs = [&] {
            TwoHops hops(network);
            return Walk(network, hops, rows, tuning_.exponent).candidates(rows, top);
        }();
        return best_of(pairs, with_low_rank(network, pairs), top);
    }

    std::vector<float> score(const Network& network, const SparseRows& pairs) override {
        const std::vector<NodeId> rows = filtered(
            consecutive({0, pairs.rows()}), [&](NodeId row) { return pairs.length(row) > 0; });
        TwoHops hops(network);
        Walk walk(network, hops, rows, tuning_.exponent);
        SparseRows walked{pairs.offsets, pairs.columns};
        for (const NodeId row : rows) {
            const Reached<Weight>& reached = walk.from(row);
            for (const NodeId target : pairs.columns_of(row))
                walked.values.push_back(reached[target].value);
        }
        return with_low_rank(network, walked);
    }

private:
    std::vector<float> with_low_rank(const Network& network, const SparseRows& walked) const {
        return combined(network, walked,
                        dot_products(network, low_rank_rows(network, tuning_.rank), walked),
                        tuning_.weight);
    }

    Tuning tuning_;
};

}  // namespace

std::unique_ptr<Method> tune_walk_and_rank(const Trial& trial, Index top) {
    constexpr std::array exponents{0.5, 0.7};
    const Network& network = trial.network();
    TwoHops hops(network);
    const std::vector<SparseRows> walked = mapped(exponents, [&](double exponent) {
        return Walk(network, hops, trial.rows(), exponent).candidates(trial.rows(), top);
    });
    const Index items = network.comm.sum<Index>(std::ranges::count(network.shard.kinds, 1));
    const Index highest_rank = std::min(std::max<Index>(16, most_values / network.nodes()),
                                        std::min(items, network.nodes() - items) / 2);
    Tuning best;
    double best_recall = -1;
    for (const Index rank : {4, 16, 64, 256}) {
        if (rank > highest_rank) break;
        const Matrix rows = low_rank_rows(network, rank);
        for (std::size_t at = 0; at < exponents.size(); ++at) {
            const std::vector<float> products = dot_products(network, rows, walked[at]);
            for (const float weight : {0.03F, 0.1F, 0.3F, 1.0F}) {
                const double recall = trial.recall(
                    best_of(walked[at], combined(network, walked[at], products, weight), top));
                if (!(recall > best_recall)) continue;
                best_recall = recall;
                best = {exponents[at], rank, weight};
            }
        }
    }
    return std::make_unique<WalkAndRank>(best);
}

}  // namespace ucmf::links
