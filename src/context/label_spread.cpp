// A training node must never see its own label, or the model would learn to copy it. One hop
// cannot bring it back, since there are no self loops. What two hops bring back is known, and is
// subtracted. For more, the training nodes fall into hashed folds, each fold's labels are spread
// apart, and a training node sums all folds but its own. Its mass is scaled up to match that of the
// other nodes, which sum them all.
//
// Cost: two passes over the edges, and folds × hops more for a block that needs folds.
#include "ucmf/context/label_spread.hpp"

#include "ucmf/context/moments.hpp"
#include "ucmf/kernels/rows.hpp"
#include "ucmf/model/initialise.hpp"

namespace ucmf {
namespace {

constexpr float pagerank_decay = 0.9F;
// Masses well under this part of the usual one all count as none.
constexpr double faint_mass = 0.1;
// A label's mass. Much less would leave distant nodes' sums below what a half can hold.
constexpr float label_mass = 256;

// Classes that the codes do not know, as after --init, only add to the mass.
void add_codes(const Shard& shard, NodeId row, const LabelCodes& all, float* out) {
    const ConstView codes = all.codes;
    const float amount = shard.info.has_numbers() ? all.scale.standardised(shard.number(row)) : 1;
    for (const std::int32_t label : shard.labels.columns_of(row))
        for (Index column = 0; label < codes.rows && column < codes.columns; ++column)
            out[column] += amount * codes[label][column];
}

// The places in `members`, which rise, of those within `rows`.
Range members_within(std::span<const NodeId> members, Range rows) {
    return {std::ranges::lower_bound(members, rows.first) - members.begin(),
            std::ranges::lower_bound(members, rows.last) - members.begin()};
}

// total += weight · addend for the rows of `block`, except `members`, which keep their very bits.
void add_except(std::span<const NodeId> members, Range block, ConstView addend, float weight,
                View total) {
    auto member = std::ranges::lower_bound(members, block.first);
    for (Index first = block.first; first < block.last;) {
        const Index end = member != members.end() && *member < block.last ? *member++ : block.last;
        kernels::blend(addend.slice(first - block.first, end - first), weight, 1,
                       total.slice(first, end - first));
        first = end + 1;
    }
}

float weight_at(const ContextBlock& block, Index hop) {
    if (block.reducer == ContextBlock::Reducer::mean || hop > block.hops)
        return hop == block.hops ? 1 : 0;
    float weight = 1 - pagerank_decay;
    while (--hop > 0) weight *= pagerank_decay;
    return weight;
}

class LabelSpread {
public:
    /// Collective.
    LabelSpread(const Communicator& comm, const Shard& shard, const Split& split,
                const LabelCodes& codes, const ContextPlan& plan, Propagator& propagator,
                const TakeBlock& take, std::span<const std::vector<std::uint8_t>> tags)
        : shard_(shard),
          codes_(codes),
          plan_(plan),
          propagator_(propagator),
          take_(take),
          tags_(tags),
          blocks_(plan.blocks_of(ContextBlock::Source::targets)),
          training_(split.rows_with(Role::train)),
          senders_(shard.info.nodes),
          width_(codes.columns() + 1) {
        for (const NodeId row : training_) senders_.add(shard.nodes[row]);
        comm.reduce_each(senders_.words(), Reduce::bit_or);
    }

    /// Collective.
    void spread_directly() {
        Index hops = 0;
        for (const ContextBlock& block : blocks_)
            if (!block.needs_folds()) hops = std::max(hops, block.hops);
        if (hops == 0) return;
        const std::vector<float> returning =
            hops > 1 ? propagator_.returning_shares(training_) : std::vector<float>();
        spread(training_, hops, [&](Index hop, Range rows, View values) {
            for (std::size_t at = 0; at < blocks_.size(); ++at) {
                if (blocks_[at].needs_folds() || blocks_[at].hops != hop) continue;
                sums_.assign(values);
                if (hop > 1) subtract_own_labels(rows, returning);
                finish(at, rows, sums_);
            }
        });
    }

    /// Collective.
    void spread_by_folds() {
        if (plan_.folded_reach() == 0) return;
        std::vector<Matrix> sums = mapped(blocks_, [&](const ContextBlock& block) {
            return block.needs_folds() ? Matrix(shard_.rows(), width_) : Matrix();
        });
        const Random random(0, Purpose::label_fold);
        for (Index fold = 0; fold < plan_.folds; ++fold) {
            const std::vector<NodeId> members = filtered(training_, [&](NodeId row) {
                return random.below(plan_.folds, shard_.nodes[row]) == fold;
            });
            spread(members, plan_.folded_reach(), [&](Index hop, Range rows, View values) {
                for (std::size_t at = 0; at < blocks_.size(); ++at)
                    if (const float weight = weight_at(blocks_[at], hop);
                        blocks_[at].needs_folds() && weight > 0)
                        add_except(members, rows, values, weight, sums[at]);
            });
        }
        const auto make_up = static_cast<float>(plan_.folds) / static_cast<float>(plan_.folds - 1);
        for (std::size_t at = 0; at < blocks_.size(); ++at) {
            if (!blocks_[at].needs_folds()) continue;
            for (const NodeId row : training_)
                kernels::blend(sums[at].slice(row, 1), 0, make_up, sums[at].slice(row, 1));
            finish(at, {0, shard_.rows()}, sums[at]);
        }
    }

private:
    // Collective.
    void spread(std::span<const NodeId> members, Index hops,
                const Propagator::AfterHop& after_hop) {
        propagator_.average_repeatedly([&](Range rows) { return seeds_of(members, rows); },
                                       {0, width_}, hops, after_hop, {&senders_, tags_});
    }

    // The members' centred codes and their mass; zeros for the other rows.
    ConstView seeds_of(std::span<const NodeId> members, Range rows) {
        seeds_.reshape(rows.size(), width_);
        set_zero(seeds_);
        const Range places = members_within(members, rows);
        for (const NodeId row : members.subspan(places.first, places.size())) {
            const View seed = seeds_.slice(row - rows.first, 1);
            std::ranges::transform(codes_.mean_code.row(0), seed.data, std::negate());
            add_codes(shard_, row, codes_, seed.data);
            seed.data[width_ - 1] = 1;
            kernels::blend(seed, 0, label_mass, seed);
        }
        return seeds_;
    }

    // Where nothing else arrived, the rounding that is left would be blown up into shares.
    void subtract_own_labels(Range rows, std::span<const float> returning) {
        constexpr float beyond_rounding = 1.0F / 128;
        const ConstView seeds = seeds_of(training_, rows);
        const Range places = members_within(training_, rows);
        for (Index at = places.first; at < places.last; ++at) {
            const View sum = sums_.slice(training_[at] - rows.first, 1);
            kernels::blend(seeds.slice(training_[at] - rows.first, 1), -returning[at], 1, sum);
            if (sum.data[width_ - 1] < beyond_rounding * label_mass * returning[at]) set_zero(sum);
        }
    }

    // Turns sums into shares and the logarithm of their mass.
    void finish(std::size_t block, Range rows, View sums) const {
        const float faint = label_mass * static_cast<float>(faint_mass * codes_.training_share);
        for (Index row = 0; row < sums.rows; ++row) {
            const float mass = sums[row][width_ - 1];
            kernels::blend(sums.slice(row, 1), 0, 1 / (mass + 1e-6F * faint), sums.slice(row, 1));
            sums[row][width_ - 1] = std::log1p(mass / faint);
        }
        take_(block, rows, sums);
    }

    const Shard& shard_;
    const LabelCodes& codes_;
    const ContextPlan& plan_;
    Propagator& propagator_;
    const TakeBlock& take_;
    std::span<const std::vector<std::uint8_t>> tags_;
    std::vector<ContextBlock> blocks_;
    std::vector<NodeId> training_;
    NodeSet senders_;  // All ranks' training nodes.
    Index width_;
    Matrix seeds_;
    Matrix sums_;
};

}  // namespace

LabelCodes fit_label_codes(const Communicator& comm, const Shard& shard, const Split& split,
                           Index columns, const TargetScale& scale) {
    const Index classes = shard.info.classes();
    LabelCodes spread{.codes = Matrix(classes, columns), .scale = scale};
    const Random random = Random(0, Purpose::context_basis).fork(2);
    for (Index label = 0; label < classes; ++label) {
        if (classes > columns) {
            fill_uniform(spread.codes.row(label), 1, random, label);
        } else {
            spread.codes[label][label] = 1;
        }
    }
    const std::vector<NodeId> rows = split.rows_with(Role::train);
    Matrix training(std::ssize(rows), columns);
    for (Index at = 0; at < training.rows(); ++at) add_codes(shard, rows[at], spread, training[at]);
    spread.mean_code = centre(comm, training);
    spread.training_share =
        static_cast<double>(split.training_count) / static_cast<double>(shard.info.nodes);
    return spread;
}

void spread_labels(const Communicator& comm, const Shard& shard, const Split& split,
                   const LabelCodes& spread, const ContextPlan& plan, Propagator& propagator,
                   const TakeBlock& take, std::span<const std::vector<std::uint8_t>> tags) {
    LabelSpread labels(comm, shard, split, spread, plan, propagator, take, tags);
    labels.spread_directly();
    labels.spread_by_folds();
}

}  // namespace ucmf
