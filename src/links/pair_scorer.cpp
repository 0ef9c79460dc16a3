#include "ucmf/links/pair_scorer.hpp"

#include "ucmf/kernels/rows.hpp"
#include "ucmf/links/pair_inputs.hpp"
#include "ucmf/links/shortlists.hpp"
#include "ucmf/links/trial.hpp"
#include "ucmf/model/head.hpp"
#include "ucmf/model/optimiser.hpp"

namespace ucmf::links {
namespace {

constexpr Index fewest_edges = 50;
constexpr Index non_edges_for_an_edge = 10;
constexpr Index hidden_units = 32;
constexpr Index batch_size = 512;
constexpr Index most_steps = 2500;
constexpr Index most_epochs = 40;
constexpr double learning_rate = 0.01;
constexpr double penalty = 1e-4;

struct Examples {
    Matrix inputs;
    std::vector<float> are_edges;
};

// Collective. Of all ranks, in an order that does not depend on them.
class ExampleCollector {
public:
    void add(const Slice& slice, const std::optional<FeatureBasis>& basis) {
        const Network& network = slice.rest();
        PairInputs inputs(network, basis);
        columns_ = inputs.columns();
        const SparseRows edges = slice.pairs();
        const SparseRows non_edges = inputs.draw_non_edges(
            non_edges_for_an_edge * network.comm.sum(edges.entries()), slice.random());
        const SparseRows pairs = lists_for(
            network.shard, consecutive({0, edges.rows()}), [&](NodeId row, SparseRows& both) {
                for (const SparseRows* some : {&edges, &non_edges}) {
                    for (const NodeId other : some->columns_of(row)) {
                        keys_.push_back(
                            slice.random().bits(network.shard.nodes[row],
                                                ~(std::ssize(both.columns) - both.entries()))
                                << 1 |
                            (some == &edges));
                        both.columns.push_back(other);
                    }
                }
            });
        inputs.measure(pairs, [&](Index, View values, std::span<const float>) {
            for (Index row = 0; row < values.rows; ++row)
                std::ranges::copy(values.row(row), std::back_inserter(values_));
        });
    }

    Examples finish(const Communicator& comm) const {
        const std::vector<std::uint64_t> keys = comm.join<std::uint64_t>(keys_);
        const std::vector<float> values = comm.join<float>(values_);
        auto order = tabulate(std::ssize(keys), [&](Index at) { return std::pair(keys[at], at); });
        std::ranges::sort(order);
        Examples all{Matrix(std::ssize(keys), columns_)};
        for (const auto& [key, at] : order) {
            std::copy_n(&values[at * columns_], columns_, all.inputs[std::ssize(all.are_edges)]);
            all.are_edges.push_back(static_cast<float>(key & 1));
        }
        return all;
    }

private:
    Index columns_ = 0;
    std::vector<std::uint64_t> keys_;  // Random, but for the last bit, which marks an edge.
    std::vector<float> values_;
};

class PairScorer final : public Method {
public:
    /// Every rank trains alone, on the same examples, and so gets the same weights.
    PairScorer(std::optional<FeatureBasis> basis, Examples examples, const GraphInfo& graph,
               const Random& random)
        : basis_(std::move(basis)), head_(examples.inputs.columns(), hidden_units, 1, random) {
        // A large graph is searched only two hops far, unless those reach too few of its links.
        double within_two_hops = 0;
        for (Index row = 0; row < examples.inputs.rows(); ++row)
            if (examples.inputs[row][0] > 0) within_two_hops += examples.are_edges[row];
        reaches_far_ = graph.nodes <= 100'000 || graph.edges < 3 * graph.nodes ||
                       within_two_hops < 0.05 * summed<double>(examples.are_edges);
        measure_columns(examples.inputs);
        standardise(examples.inputs);
        train(examples);
    }

    std::string name() const override { return "a learned pair scorer"; }

    SparseRows likeliest(const Network& network, std::span<const NodeId> rows, Index top) override {
        PairInputs inputs(network, basis_);
        const SparseRows pairs = inputs.candidates(rows, top, reaches_far_);
        return best_of(pairs, score(inputs, pairs), top);
    }

    std::vector<float> score(const Network& network, const SparseRows& pairs) override {
        PairInputs inputs(network, basis_);
        return score(inputs, pairs);
    }

private:
    std::vector<float> score(PairInputs& inputs, const SparseRows& pairs) {
        std::vector<float> scores(pairs.entries());
        const auto drawn = static_cast<float>(std::log(non_edges_for_an_edge));
        inputs.measure(pairs, [&](Index first, View values, std::span<const float> odds) {
            standardise(values);
            head_.forward(values, {}, {}, logits_);
            for (Index row = 0; row < values.rows; ++row)
                scores[first + row] = *logits_[row] + odds[row] + drawn;
        });
        return scores;
    }

    void measure_columns(ConstView inputs) {
        const ConstView sample = inputs.slice(0, std::min<Index>(inputs.rows, 20'000));
        for (Index column = 0; column < inputs.columns; ++column) {
            const auto values =
                tabulate(sample.rows, [&](Index row) { return double{sample[row][column]}; });
            const double mean = summed<double>(values) / static_cast<double>(sample.rows);
            const double squares = summed<double>(
                values, [&](double value) { return (value - mean) * (value - mean); });
            means_.push_back(static_cast<float>(mean));
            factors_.push_back(static_cast<float>(
                1 / std::max(0.01, std::sqrt(squares / static_cast<double>(sample.rows)))));
        }
    }

    void standardise(View inputs) const {
        for (Index row = 0; row < inputs.rows; ++row)
            for (Index column = 0; column < inputs.columns; ++column)
                inputs[row][column] = (inputs[row][column] - means_[column]) * factors_[column];
    }

    void train(const Examples& examples) {
        const std::vector<Range> batches = pieces_of({0, examples.inputs.rows()}, batch_size);
        const Index steps = std::clamp<Index>(most_epochs * std::ssize(batches), 300, most_steps);
        const std::array layers{&head_.hidden_layer(), &head_.output_layer()};
        std::vector<Optimiser> optimisers = mapped(layers, [&](DenseLayer* layer) {
            Optimiser optimiser(ucmf::Method::adam, layer->weights(), learning_rate, penalty);
            optimiser.anneal(steps);
            return optimiser;
        });
        Matrix unused(batch_size, examples.inputs.columns());
        for (Index step = 0; step < steps; ++step) {
            const Range batch = batches[step % std::ssize(batches)];
            head_.forward(examples.inputs.view().slice(batch), {}, {}, logits_);
            for (Index row = 0; row < batch.size(); ++row)
                *logits_[row] =
                    (1 / (1 + std::exp(-*logits_[row])) - examples.are_edges[batch.first + row]) /
                    batch_size;
            head_.backward(logits_, unused.slice(0, batch.size()));
            for (std::size_t at = 0; at < layers.size(); ++at) {
                optimisers[at].start_step(step);
                optimisers[at].update_range(layers[at]->weights(),
                                            {0, layers[at]->weights().rows()},
                                            layers[at]->gradient());
            }
        }
    }

    std::optional<FeatureBasis> basis_;
    bool reaches_far_ = true;
    std::vector<float> means_;
    std::vector<float> factors_;
    Head head_;
    Matrix logits_;
};

}  // namespace

std::unique_ptr<Method> train_pair_scorer(const Communicator& comm, const Shard& shard,
                                          std::uint64_t seed) {
    if (shard.info.edges < fewest_edges) return nullptr;
    std::optional<FeatureBasis> basis = basis_for_links(comm, shard);
    ExampleCollector collector;
    for (Index number = 1, edges = 0; number < Slice::most && 10 * edges < 9 * Slice::ample_edges;
         ++number) {
        const Slice slice(comm, shard, number, seed);
        collector.add(slice, basis);
        edges += slice.size();
    }
    return std::make_unique<PairScorer>(std::move(basis), collector.finish(comm), shard.info,
                                        Random(seed, Purpose::links));
}

}  // namespace ucmf::links
