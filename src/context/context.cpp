#include "ucmf/context/context.hpp"

#include "ucmf/comm/ledger.hpp"
#include "ucmf/core/memory.hpp"
#include "ucmf/kernels/rows.hpp"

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
          propagator_(comm, shard),
          rows_{Matrix(shard.rows(), plan_.columns())} {
        if (fit.basis) add_means(ContextBlock::Source::features, fit.basis->apply(shard.features));
        rows_.first_from_neighbours = fit.basis ? fit.basis->columns() : 0;

        Matrix degrees(shard.rows(), 1);
        for (Index row = 0; row < shard.rows(); ++row)
            *degrees[row] = std::log1p(static_cast<float>(shard.usable_edges().length(row)));
        add_means(ContextBlock::Source::degrees, degrees);

        rows_.first_from_labels = bands_.back().last;
        if (!fit.labels) return;
        const Index codes = fit.labels->columns();
        for (const Matrix& block : spread_labels(shard, split, *fit.labels, plan_, propagator_))
            for (const Range band : {Range{0, codes}, Range{codes, block.columns()}})
                fill(add_band(band.size()), {0, shard.rows()}, block, band);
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
        kernels::scale_columns(factors, rows_.values);
        return std::move(rows_);
    }

private:
    std::size_t add_band(Index width) {
        const Index first = bands_.empty() ? 0 : bands_.back().last;
        bands_.push_back({first, first + width});
        squares_.push_back(0);
        return bands_.size() - 1;
    }

    // Collective. One series of hops serves all blocks of the source.
    void add_means(ContextBlock::Source source, ConstView start) {
        const std::vector<ContextBlock> blocks = plan_.blocks_of(source);
        const std::size_t first_band = bands_.size();
        for (const ContextBlock& block : blocks) add_band(block.columns);
        const auto keep = [&](Index hop, Range rows, ConstView values, Index to) {
            for (std::size_t at = 0; at < blocks.size(); ++at)
                if (blocks[at].hops == hop)
                    fill(first_band + at, rows, values, {0, values.columns}, to);
        };
        keep(0, {0, start.rows}, start, 0);
        for (const Range strip : propagator_.strips(start.columns))
            propagator_.average_repeatedly(
                start, strip, plan_.reach(source),
                [&](Index hop, Range rows, View values) { keep(hop, rows, values, strip.first); });
    }

    // Puts the columns `from` of `source` at `rows` of a band, starting at its column `to`.
    void fill(std::size_t band, Range rows, ConstView source, Range from, Index to = 0) {
        for (Index row = 0; row < source.rows; ++row) {
            const std::span<const float> values = source.row(row).subspan(from.first, from.size());
            std::ranges::copy(values, rows_.values[rows.first + row] + bands_[band].first + to);
            if (measures_)
                squares_[band] +=
                    std::transform_reduce(values.begin(), values.end(), values.begin(), 0.0F);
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
    const Index features = plan.blocks_of(ContextBlock::Source::features).front().columns;
    const Index targets = plan.blocks_of(ContextBlock::Source::targets).front().columns;
    if (features > 0) fit->basis = fit_feature_basis(comm, shard, features);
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
