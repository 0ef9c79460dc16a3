#include "ucmf/context/context.hpp"

#include <cmath>
#include <numeric>

#include "ucmf/core/memory.hpp"
#include "ucmf/kernels/rows.hpp"

namespace ucmf {
namespace {

constexpr Index most_context_values = 320'000'000;
constexpr Index fewest_columns = 48;
constexpr Index widest_block = 128;
constexpr Index degree_columns = 2;
constexpr Index label_blocks = std::tuple_size_v<SpreadLabels>;
// Edges × padded columns × passes.
constexpr double most_label_work = 6e9;
// The root mean square of every block's values.
constexpr double typical_value = 0.1;

Index total_columns(Index feature_columns, Index feature_hops, Index label_columns) {
    return feature_columns * (feature_hops + 1) + degree_columns +
           (label_columns > 0 ? label_blocks * (label_columns + 1) : 0);
}

// Lays blocks side by side, and scales them all at the end. Where the plan has no factors yet, it
// measures the blocks as they come.
class Assembly {
public:
    Assembly(const Shard& shard, Context& context)
        : nodes_(shard.info.nodes), factors_(context.plan.factors), values_(context.rows.values) {
        values_ = Matrix(shard.rows(), context.plan.columns());
    }

    Index columns() const { return blocks_.empty() ? 0 : blocks_.back().last; }

    // Makes room for `count` blocks of that `width`, and returns the number of the first.
    Index reserve(Index count, Index width) {
        for (Index at = 0; at < count; ++at) blocks_.push_back({columns(), columns() + width});
        squares_.resize(blocks_.size());
        return std::ssize(blocks_) - count;
    }

    // Puts the columns `from` of `source` at `rows` of a block, starting at its column `to`.
    void fill(Index block, Range rows, ConstView source, Range from, Index to = 0) {
        for (Index row = 0; row < source.rows; ++row) {
            const std::span<const float> values = source.row(row).subspan(from.first, from.size());
            std::ranges::copy(values, values_[rows.first + row] + blocks_[block].first + to);
            squares_[block] +=
                std::transform_reduce(values.begin(), values.end(), values.begin(), 0.0F);
        }
    }

    // Collective.
    void finish(const Communicator& comm) {
        if (factors_.empty()) measure(comm);
        kernels::scale_columns(factors_, values_);
    }

private:
    void measure(const Communicator& comm) {
        comm.reduce_each<double>(squares_);
        for (std::size_t block = 0; block < blocks_.size(); ++block) {
            const double mean =
                squares_[block] / static_cast<double>(nodes_ * blocks_[block].size());
            factors_.resize(blocks_[block].last,
                            mean > 1e-20 ? static_cast<float>(typical_value / std::sqrt(mean)) : 0);
        }
    }

    Index nodes_;
    std::vector<float>& factors_;
    Matrix& values_;
    std::vector<Range> blocks_;
    std::vector<double> squares_;
};

}  // namespace

ContextSize::ContextSize(const GraphInfo& graph) {
    const Index room = std::max(fewest_columns, most_context_values / graph.nodes) - degree_columns;
    const Index room_for_labels = graph.features > 0 ? room * 2 / 3 : room;
    label_columns = std::min({graph.classes(), widest_block, room_for_labels / label_blocks - 1});
    const double passes = most_label_work / static_cast<double>(std::max<Index>(1, graph.edges) *
                                                                padded(label_columns + 1));
    label_folds = passes >= 80 ? 8 : 4;
    label_steps = std::clamp<Index>(static_cast<Index>(passes) / label_folds, 3, 10);

    const Index left = room + degree_columns - total_columns(0, 0, label_columns);
    feature_hops = left >= 4 * std::min<Index>(graph.features, 32) ? 3 : 1;
    feature_columns = std::min({graph.features, widest_block, left / (feature_hops + 1)});
}

Index ContextSize::columns() const {
    return total_columns(feature_columns, feature_hops, label_columns);
}

Index ContextPlan::columns() const {
    return total_columns(basis ? basis->columns() : 0, feature_hops,
                         labels ? labels->columns() : 0);
}

Context fit_context(const Communicator& comm, const Shard& shard, const Split& split) {
    const Building building("the context", "use more machines, or --context none");
    const ContextSize size(shard.info);
    ContextPlan plan{.feature_hops = size.feature_hops};
    if (size.feature_columns > 0) plan.basis = fit_feature_basis(comm, shard, size.feature_columns);
    if (size.label_columns > 0) {
        plan.labels = fit_label_spread(comm, shard, split, size.label_columns);
        plan.labels->folds = size.label_folds;
        plan.labels->steps = size.label_steps;
    }
    return apply_context(comm, shard, split, std::move(plan));
}

Context apply_context(const Communicator& comm, const Shard& shard, const Split& split,
                      ContextPlan plan) {
    Context context{std::move(plan)};
    Assembly assembly(shard, context);
    Propagator propagator(comm, shard);
    const Range all_rows{0, shard.rows()};
    const auto add_with_hops = [&](ConstView start, Index hops) {
        const Index first = assembly.reserve(1 + hops, start.columns);
        assembly.fill(first, all_rows, start, {0, start.columns});
        for (const Range strip : propagator.strips(start.columns))
            propagator.average_repeatedly(
                start, strip, hops, [&](Index hop, Range rows, View values) {
                    assembly.fill(first + hop, rows, values, {0, strip.size()}, strip.first);
                });
    };
    if (const std::optional<FeatureBasis>& basis = context.plan.basis) {
        add_with_hops(basis->apply(shard.features), context.plan.feature_hops);
        context.rows.first_from_neighbours = basis->columns();
    }

    Matrix degrees(shard.rows(), 1);
    for (Index row = 0; row < shard.rows(); ++row)
        *degrees[row] = std::log1p(static_cast<float>(shard.usable_edges().length(row)));
    add_with_hops(degrees, degree_columns - 1);

    context.rows.first_from_labels = assembly.columns();
    if (const std::optional<LabelSpread>& labels = context.plan.labels) {
        for (const Matrix& block : spread_labels(shard, split, *labels, propagator)) {
            assembly.fill(assembly.reserve(1, labels->columns()), all_rows, block,
                          {0, labels->columns()});
            assembly.fill(assembly.reserve(1, 1), all_rows, block,
                          {labels->columns(), block.columns()});
        }
    }
    assembly.finish(comm);
    return context;
}

}  // namespace ucmf
