#include "ucmf/context/context.hpp"

#include "ucmf/comm/ledger.hpp"
#include "ucmf/core/memory.hpp"
#include "ucmf/kernels/packing.hpp"

namespace ucmf {
namespace {

// Computes a plan's blocks side by side. Columns that are to be scaled alike form a band.
class Assembly {
public:
    /// Collective.
    Assembly(const Communicator& comm, const Shard& shard, const Split& split,
             const ContextFit& fit)
        : plan_(fit.plan),
          measures_(fit.factors.empty()),
          propagator_(comm, shard, plan_.precision),
          rows_{plan_.columns(), plan_.precision,
                Matrix(shard.rows(), floats_to_pack(plan_.columns(), plan_.precision))} {
        add_features(shard.features, fit.basis);
        rows_.first_from_neighbours = fit.basis ? fit.basis->columns() : 0;
        add_degrees(shard);
        rows_.first_from_labels = bands_.back().last;
        if (fit.labels) add_targets(comm, shard, split, *fit.labels);
    }

    /// Collective. For each column, what gives its band's values the same root mean square.
    std::vector<float> factors(const Communicator& comm, Index nodes) {
        constexpr double typical_value = 0.1;
        comm.reduce_each<double>(squares_);
        std::vector<float> all;
        for (std::size_t band = 0; band < bands_.size(); ++band) {
            const double mean = squares_[band] / static_cast<double>(nodes * bands_[band].size());
            all.resize(bands_[band].last,
                       mean > 1e-20 ? static_cast<float>(typical_value / std::sqrt(mean)) : 0);
        }
        return all;
    }

    ContextRows scaled_by(std::span<const float> factors) {
        rows_.factors = Matrix(1, rows_.columns);
        std::ranges::copy(factors, rows_.factors[0]);
        return std::move(rows_);
    }

private:
    void add_band(Index width) {
        const Index first = bands_.empty() ? 0 : bands_.back().last;
        bands_.push_back({first, first + width});
        squares_.push_back(0);
    }

    // Collective. One series of hops serves all of their blocks.
    void add_features(const Features& features, const std::optional<FeatureBasis>& basis) {
        constexpr auto source = ContextBlock::Source::features;
        const std::vector<ContextBlock> blocks = plan_.blocks_of(source);
        const std::size_t first_band = bands_.size();
        const Index width = plan_.width(source);
        if (width == 0) return;
        for (const ContextBlock& block : blocks) add_band(block.columns);
        const auto keep = [&](Index hop, Range rows, ConstView values, Index to) {
            for (std::size_t at = 0; at < blocks.size(); ++at)
                if (blocks[at].hops == hop)
                    fill(first_band + at, rows, values, {0, values.columns}, to);
        };
        Matrix own;
        for (const Range strip : propagator_.strips(width)) {
            const auto start = [&](Range rows) -> ConstView {
                own.reshape(rows.size(), width);
                if (basis) basis->apply(features, rows, own);
                if (!basis) features.copy_dense_rows(rows, own);
                if (strip.first == 0) keep(0, rows, own, 0);
                return own;
            };
            propagator_.average_repeatedly(
                start, strip, plan_.reach(source),
                [&](Index hop, Range rows, View values) { keep(hop, rows, values, strip.first); });
        }
    }

    // Collective.
    void add_degrees(const Shard& shard) {
        std::vector<float> numbers = tabulate(shard.rows(), [&](Index row) {
            return std::log1p(static_cast<float>(shard.usable_edges().length(row)));
        });
        Index hops = 0;
        Matrix column;
        for (const ContextBlock& block : plan_.blocks_of(ContextBlock::Source::degrees)) {
            for (; hops < block.hops; ++hops) numbers = propagator_.average_numbers(numbers);
            add_band(1);
            for (const Range rows : pieces_of({0, shard.rows()}, 256)) {
                column.reshape(rows.size(), 1);
                for (Index row = 0; row < rows.size(); ++row)
                    *column[row] = numbers[rows.first + row];
                fill(bands_.size() - 1, rows, column, {0, 1});
            }
        }
    }

    // Collective. A block has one band for its codes, and one for their mass.
    void add_targets(const Communicator& comm, const Shard& shard, const Split& split,
                     const LabelCodes& labels) {
        const Index codes = labels.columns();
        const std::size_t first_band = bands_.size();
        for (const ContextBlock& block : plan_.blocks_of(ContextBlock::Source::targets))
            for (const Index width : {codes, block.columns - codes}) add_band(width);
        spread_labels(comm, shard, split, labels, plan_, propagator_,
                      [&](std::size_t block, Range rows, ConstView values) {
                          fill(first_band + 2 * block, rows, values, {0, codes});
                          fill(first_band + 2 * block + 1, rows, values, {codes, values.columns});
                      });
    }

    // Puts the columns `from` of `source` at `rows` of a band, starting at its column `to`.
    void fill(std::size_t band, Range rows, ConstView source, Range from, Index to = 0) {
        const PackedView all{rows_.packed, rows_.columns, rows_.precision};
        kernels::pack_rows(source, from, all.slice(rows), bands_[band].first + to);
        for (Index row = 0; measures_ && row < source.rows; ++row) {
            const float* values = source[row] + from.first;
            squares_[band] += std::transform_reduce(values, values + from.size(), values, 0.0F);
        }
    }

    const ContextPlan& plan_;
    bool measures_;
    Propagator propagator_;
    ContextRows rows_;
    std::vector<Range> bands_;
    std::vector<double> squares_;
};

}  // namespace

Context fit_context(const Communicator& comm, const Shard& shard, const Split& split,
                    const ContextPlan& plan) {
    const During context(Phase::context);
    const Building building("the context", "use more machines, or --context none");
    const auto fit = std::make_shared<ContextFit>(ContextFit{plan});
    const Index features = plan.width(ContextBlock::Source::features);
    const Index targets = plan.width(ContextBlock::Source::targets);
    if (features > 0 && plan.needs_basis) fit->basis = fit_feature_basis(comm, shard, features);
    if (targets > 0) fit->labels = fit_label_codes(comm, shard, split, targets - 1);
    Assembly assembly(comm, shard, split, *fit);
    fit->factors = assembly.factors(comm, shard.info.nodes);
    return {fit, assembly.scaled_by(fit->factors)};
}

Context apply_context(const Communicator& comm, const Shard& shard, const Split& split,
                      std::shared_ptr<const ContextFit> fit) {
    const During context(Phase::context);
    ContextRows rows = Assembly(comm, shard, split, *fit).scaled_by(fit->factors);
    return {std::move(fit), std::move(rows)};
}

}  // namespace ucmf
