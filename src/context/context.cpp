#include "ucmf/context/context.hpp"

#include "ucmf/comm/ledger.hpp"
#include "ucmf/context/moments.hpp"
#include "ucmf/context/path_survey.hpp"
#include "ucmf/context/shape.hpp"
#include "ucmf/core/memory.hpp"
#include "ucmf/kernels/packing.hpp"
#include "ucmf/kernels/rows.hpp"

namespace ucmf {
namespace {

// Computes a plan's blocks side by side. Columns that are to be scaled alike form a band.
class Assembly {
public:
    /// Collective.
    Assembly(const Communicator& comm, const Shard& shard, const Split& split,
             const ContextFit& fit)
        : shard_(shard),
          fit_(fit),
          plan_(fit.plan),
          measures_(fit.factors.empty()),
          propagator_(comm, shard, plan_.precision, plan_.weights),
          rows_{plan_.columns(), plan_.precision,
                Matrix(shard.rows(), floats_to_pack(plan_.columns(), plan_.precision))} {
        using enum ContextBlock::Source;
        if (plan_.shape != Shape::none) add_shape(comm);
        add_features(plan_.blocks_of(features));
        rows_.first_from_neighbours = fit.basis ? fit.basis->columns() : 0;
        add_degrees();
        for (const PathBlock& block : plan_.paths) {
            if (block.source == features) add_features({along(block)}, tags_of(block));
            if (block.source == degrees) add_count(tags_of(block)[0]);
        }
        rows_.first_from_labels = bands_.back().last;
        if (fit.labels) add_targets(comm, split, plan_);
        const bool has_few_labels = split.training_count < 10 * plan_.columns();
        for (const PathBlock& block : plan_.paths) {
            if (block.source != targets) continue;
            add_targets(comm, split, {{along(block)}, plan_.folds}, tags_of(block));
            if (has_few_labels) emphases_[bands_.size() - 2] = emphasis_of(block);
        }
    }

    /// Collective. For each column, what gives its band's values the same root mean square.
    std::vector<float> factors(const Communicator& comm, Index nodes) {
        constexpr double typical_value = 0.1;
        comm.reduce_each<double>(squares_);
        std::vector<float> all;
        for (std::size_t band = 0; band < bands_.size(); ++band) {
            const double mean = squares_[band] / static_cast<double>(nodes * bands_[band].size());
            all.resize(bands_[band].last,
                       mean > 1e-20
                           ? static_cast<float>(emphases_[band] * typical_value / std::sqrt(mean))
                           : 0);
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
        emphases_.push_back(1);
    }

    // A few columns of telling labels would be lost among hundreds of features, which a model with
    // few labels learns by heart sooner.
    double emphasis_of(const PathBlock& block) const {
        const double strongest = std::ranges::max(mapped(plan_.paths, &PathBlock::strength));
        const double outnumbered =
            static_cast<double>(plan_.columns()) / static_cast<double>(plan_.width(block));
        return std::max(1.0, std::sqrt(outnumbered) * block.strength / strongest);
    }

    using HopTags = std::vector<std::vector<std::uint8_t>>;

    ContextBlock along(const PathBlock& block) const {
        return {block.source, plan_.width(block), std::ssize(block.path)};
    }

    // Values come in from the path's far end, so that is the first hop.
    HopTags tags_of(const PathBlock& block) const {
        return plan_.tags_along({block.path.rbegin(), block.path.rend()}, shard_.info.relations);
    }

    void add_column(auto value_of) {
        add_band(1);
        Matrix column;
        for (const Range rows : pieces_of({0, shard_.rows()}, 256)) {
            column.reshape(rows.size(), 1);
            for (Index row = 0; row < rows.size(); ++row) *column[row] = value_of(rows.first + row);
            fill(bands_.size() - 1, rows, column, {0, 1});
        }
    }

    // Collective.
    void add_shape(const Communicator& comm) {
        const Matrix columns = measure_shape(comm, shard_, plan_.shape);
        for (Index at = 0; at < columns.columns(); ++at)
            add_column([&](Index row) { return columns[row][at] - fit_.shape_mean[0][at]; });
        rows_.hides_features = true;
    }

    void add_count(const std::vector<std::uint8_t>& along) {
        const SparseRows& edges = shard_.usable_edges();
        add_column([&](Index row) {
            Index count = 0;
            for (Index at = edges.offsets[row]; at < edges.offsets[row + 1]; ++at)
                count += along[edges.tags[at]];
            return std::log1p(static_cast<float>(count));
        });
    }

    // Collective. One series of hops serves all of the `blocks`.
    void add_features(const std::vector<ContextBlock>& blocks, const HopTags& tags = {}) {
        constexpr auto source = ContextBlock::Source::features;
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
                fit_.features_of(shard_, rows, own);
                if (strip.first == 0) keep(0, rows, own, 0);
                return own;
            };
            propagator_.average_repeatedly(
                start, strip, blocks.back().hops,
                [&](Index hop, Range rows, View values) { keep(hop, rows, values, strip.first); },
                {.tags = tags});
        }
    }

    // Collective.
    void add_degrees() {
        std::vector<float> numbers = tabulate(shard_.rows(), [&](Index row) {
            return std::log1p(static_cast<float>(shard_.usable_edges().length(row)));
        });
        Index hops = 0;
        for (const ContextBlock& block : plan_.blocks_of(ContextBlock::Source::degrees)) {
            for (; hops < block.hops; ++hops) numbers = propagator_.average_numbers(numbers);
            add_column([&](Index row) { return numbers[row]; });
        }
    }

    // Collective. A block has one band for its codes, and one for their mass.
    void add_targets(const Communicator& comm, const Split& split, const ContextPlan& plan,
                     const HopTags& tags = {}) {
        const LabelCodes& labels = *fit_.labels;
        const Index codes = labels.columns();
        const std::size_t first_band = bands_.size();
        for (const ContextBlock& block : plan.blocks_of(ContextBlock::Source::targets))
            for (const Index width : {codes, block.columns - codes}) add_band(width);
        spread_labels(
            comm, shard_, split, labels, plan, propagator_,
            [&](std::size_t block, Range rows, ConstView values) {
                fill(first_band + 2 * block, rows, values, {0, codes});
                fill(first_band + 2 * block + 1, rows, values, {codes, values.columns});
            },
            tags);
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

    const Shard& shard_;
    const ContextFit& fit_;
    const ContextPlan& plan_;
    bool measures_;
    Propagator propagator_;
    ContextRows rows_;
    std::vector<Range> bands_;
    std::vector<double> emphases_;
    std::vector<double> squares_;
};

}  // namespace

void ContextFit::features_of(const Shard& shard, Range rows, Matrix& out) const {
    out.reshape(rows.size(), plan.width(ContextBlock::Source::features));
    if (basis) return basis->apply(shard.features, rows, out);
    shard.features.copy_dense_rows(rows, out);
}

Context fit_context(const Communicator& comm, const Shard& shard, const Split& split,
                    const ContextPlan& plan, const TargetScale& scale) {
    const During context(Phase::context);
    const Building building("the context", "use more machines, or --context none");
    const auto fit = std::make_shared<ContextFit>(ContextFit{plan});
    const Index features = plan.width(ContextBlock::Source::features);
    const Index targets = plan.width(ContextBlock::Source::targets);
    if (features > 0 && plan.needs_basis)
        fit->basis = plan.ramps > 0 ? fit_ramps(comm, shard, plan.ramps)
                                    : fit_feature_basis(comm, shard, features);
    if (targets > 0) fit->labels = fit_label_codes(comm, shard, split, targets - 1, scale);
    if (plan.shape != Shape::none)
        fit->shape_mean = centre(comm, measure_shape(comm, shard, plan.shape));
    if (plan.room_for_paths > 0) choose_paths(comm, shard, split, *fit);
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
