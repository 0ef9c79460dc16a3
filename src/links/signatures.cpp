#include "ucmf/links/signatures.hpp"

#include "ucmf/exchange/propagator.hpp"
#include "ucmf/graph/builder.hpp"
#include "ucmf/kernels/packing.hpp"
#include "ucmf/kernels/rows.hpp"
#include "ucmf/kernels/scores.hpp"
#include "ucmf/links/shortlists.hpp"

namespace ucmf::links {
namespace {

constexpr Index walk_hops = 6;

Index width_of_a_block(Index nodes) {
    return nodes <= 10'000 ? 256 : nodes <= 100'000 ? 128 : 64;
}

void draw_signs(const Shard& shard, Range rows, View out) {
    const Random random = Random(0, Purpose::links).fork(~std::uint64_t{0});
    for (Index row = 0; row < rows.size(); ++row) {
        for (Index first = 0; first < out.columns; first += 64) {
            const std::uint64_t bits = random.bits(shard.nodes[rows.first + row], first);
            for (Index bit = 0; bit < 64; ++bit)
                out[row][first + bit] = static_cast<float>(bits >> bit & 1) * 2 - 1;
        }
    }
}

}  // namespace

// Every rank fits it alone, to the same sample in the same order.
std::optional<FeatureBasis> basis_for_links(const Communicator& comm, const Shard& shard) {
    constexpr Index enough_nodes = 20'000;
    constexpr Index enough_values = 500'000;
    if (shard.info.features == 0) return {};
    const Index wanted = shard.info.dense_features
                             ? std::min(enough_nodes, 1000 + enough_values / shard.info.features)
                             : enough_nodes;
    std::vector<NodeId> nodes;
    SparseRows entries;
    for (Index row = 0; row < shard.rows(); ++row) {
        if (Random(0, Purpose::links).below(shard.info.nodes, shard.nodes[row], 1) >= wanted)
            continue;
        shard.features.for_each_in(row, [&](std::int32_t column, float value) {
            nodes.push_back(shard.nodes[row]);
            entries.columns.push_back(column);
            entries.values.push_back(value);
        });
    }
    nodes = comm.join<NodeId>(nodes);
    Shard sample{.nodes = nodes};
    sample.nodes.erase(std::unique(sample.nodes.begin(), sample.nodes.end()), sample.nodes.end());
    std::ranges::sort(sample.nodes);
    for (NodeId& node : nodes)
        node = static_cast<NodeId>(std::ranges::lower_bound(sample.nodes, node) -
                                   sample.nodes.begin());
    sample.info.nodes = std::ssize(sample.nodes);
    sample.info.features = shard.info.features;
    sample.adjacency = SparseRows::empty(sample.info.nodes);
    const std::vector<std::int32_t> columns = comm.join<std::int32_t>(entries.columns);
    sample.features =
        group_by_row(sample.info.nodes, nodes, columns, comm.join<float>(entries.values));
    if (sample.nodes.empty()) return {};
    return fit_feature_basis(Communicator::self(), sample,
                             std::min(shard.info.features, width_of_a_block(shard.info.nodes)));
}

Signatures::Signatures(const Network& network, const std::optional<FeatureBasis>& basis)
    : network_(network),
      basis_(basis),
      width_(width_of_a_block(network.nodes())),
      blocks_(basis ? 4 : 1),
      ones_(blocks_ * width_, 1) {
    const Shard& shard = network.shard;
    if (basis && basis->rarities.rows() > 0 && !shard.info.dense_features) {
        words_ = width_ / 2;
        weights_.assign(shard.info.features, 0);
    }
    rows_ = Matrix(shard.rows(), blocks_ * width_ / 2 + 2 * words_);
    Propagator propagator(network.comm, shard, network.edges, Precision::half, EdgeWeights::ignore);
    const auto keep_after = [&](Index hops, Block block) {
        return [this, hops, block](Index hop, Range rows, View values) {
            if (hop == hops) store(block, rows, values);
        };
    };
    Matrix start(shard.rows(), width_);
    draw_signs(shard, {0, shard.rows()}, start);
    propagator.apply_repeatedly(start, walk_hops, keep_after(walk_hops, walk));
    if (!basis) return;

    start.reshape(shard.rows(), basis->columns());
    for (const Range rows : pieces_of({0, shard.rows()}, 256)) {
        basis->apply(shard.features, rows, start.view().slice(rows));
        store(own, rows, start.view().slice(rows));
    }
    propagator.average_repeatedly([&](Range rows) { return start.view().slice(rows); },
                                  {0, start.columns()}, 1, keep_after(1, around));
    propagator.apply_repeatedly(start, 2, keep_after(2, smoothed));
    for (Index row = 0; row < shard.rows() && words_ > 0; ++row) store_words(row);
}

void Signatures::store(Block block, Range rows, ConstView values) {
    scratch_.assign(values);
    std::vector<float> inverse_norms(rows.size());
    kernels::finish_rows({.unitise = true}, scratch_, inverse_norms.data());
    kernels::pack_rows(scratch_, {0, values.columns},
                       {rows_.view().slice(rows), blocks_ * width_, Precision::half},
                       block * width_);
}

// Each is a column and its TF-IDF, in a row of length 1.
void Signatures::store_words(Index row) {
    Shortlist heaviest(words_);
    double squares = 0;
    network_.shard.features.for_each_in(row, [&](NodeId column, float value) {
        const float weight = std::abs(value) * basis_->rarities[0][column];
        squares += double{weight} * weight;
        if (weight > 0) heaviest.offer(column, weight);
    });
    SparseRows words;
    heaviest.move_to(words);
    float* out = rows_[row] + blocks_ * width_ / 2;
    for (std::size_t at = 0; at < words.columns.size(); ++at) {
        *out++ = std::bit_cast<float>(words.columns[at]);
        *out++ = static_cast<float>(words.values[at] / std::sqrt(squares));
    }
}

void Signatures::fetch(const SparseRows& pairs) {
    fetched_.emplace(network_, pairs, rows_.columns(),
                     [&](Index row, float* out) { std::ranges::copy(rows_.row(row), out); });
}

void Signatures::compare(const SparseRows& pairs, Index row, View out, Index first_column) {
    constexpr std::array<kernels::RowPair, 6> compared{{{walk, walk},
                                                        {own, own},
                                                        {smoothed, smoothed},
                                                        {around, around},
                                                        {own, around},
                                                        {around, own}}};
    const Index count = pairs.length(row);
    const Index columns = blocks_ * width_;
    const Index first = pairs.offsets[row];
    scratch_.reshape(count + 1, columns);
    kernels::unpack_rows({rows_.slice(row, 1), columns, Precision::half}, scratch_.slice(0, 1));
    kernels::gather_scaled_rows({fetched_->halo().all(), columns, Precision::half},
                                fetched_->halo().columns().subspan(first, count), ones_.data(),
                                scratch_.slice(1, count));
    const auto for_each_word = [&](const float* stored, auto visit) {
        for (const float* word = stored + columns / 2;
             word < stored + columns / 2 + 2 * words_ && word[1] != 0; word += 2)
            visit(weights_[std::bit_cast<std::int32_t>(word[0])], word[1]);
    };
    for_each_word(rows_[row], [](float& of_source, float weight) { of_source = weight; });
    const ConstView by_block{scratch_[0], (count + 1) * blocks_, width_};
    for (Index at = 0; at < count; ++at) {
        std::array<kernels::RowPair, 6> places = compared;
        for (kernels::RowPair& place : places)
            place.second += static_cast<std::int32_t>((at + 1) * blocks_);
        float* cosines = out[at] + first_column;
        if (blocks_ > 1) {
            float& of_words = *cosines++ = 0;
            for_each_word((*fetched_)[first + at],
                          [&](float of_source, float weight) { of_words += of_source * weight; });
        }
        kernels::dot_pairs(by_block, std::span(places).first(blocks_ == 1 ? 1 : 6), cosines);
    }
    for_each_word(rows_[row], [](float& of_source, float) { of_source = 0; });
}

Points Signatures::points() const {
    Points all{network_.shard.nodes, Matrix(rows_.rows(), width_)};
    Matrix whole(1, blocks_ * width_);
    std::vector<NodeId> placed;
    for (NodeId row = 0; row < rows_.rows(); ++row) {
        kernels::unpack_rows({rows_.slice(row, 1), whole.columns(), Precision::half}, whole);
        std::copy_n(whole[0] + (basis_ ? smoothed : walk) * width_, width_, all.vectors[row]);
        if (network_.edges.length(row) > 0 || (basis_ && network_.shard.features.length(row) > 0))
            placed.push_back(row);
    }
    return all.at(placed);
}

}  // namespace ucmf::links
