// A training node must never see its own label, or the model would learn to copy it. One hop
// cannot bring it back, since there are no self loops, but two can. So the training nodes fall into
// hashed folds, each fold's labels are spread apart, and a training node sums all folds but its
// own. Its mass is scaled up to match that of the other nodes, which sum them all.
//
// Cost: folds × hops + 1 passes over the edges.
#include "ucmf/context/label_spread.hpp"

#include "ucmf/context/moments.hpp"
#include "ucmf/kernels/rows.hpp"
#include "ucmf/model/initialise.hpp"

namespace ucmf {
namespace {

constexpr float pagerank_decay = 0.9F;
// Masses well under this part of the usual one all count as none.
constexpr double faint_mass = 0.1;

// Classes that the codes do not know, as after --init, only add to the mass.
void add_codes(const Shard& shard, NodeId row, ConstView codes, float* out) {
    for (const std::int32_t label : shard.labels.columns_of(row))
        for (Index column = 0; label < codes.rows && column < codes.columns; ++column)
            out[column] += codes[label][column];
}

// The centred codes of `rows` and a mass of 1 each; zeros for all other rows.
void seed_labels(const Shard& shard, std::span<const NodeId> rows, const LabelCodes& spread,
                 View seeds) {
    set_zero(seeds);
    for (const NodeId row : rows) {
        for (Index column = 0; column < spread.columns(); ++column)
            seeds[row][column] = -spread.mean_code[0][column];
        add_codes(shard, row, spread.codes, seeds[row]);
        seeds[row][spread.columns()] = 1;
    }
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

void to_shares_and_mass(View sums, double usual_mass) {
    const auto faint = static_cast<float>(faint_mass * usual_mass);
    for (Index row = 0; row < sums.rows; ++row) {
        const float mass = sums[row][sums.columns - 1];
        kernels::blend(sums.slice(row, 1), 0, 1 / (mass + 1e-6F * faint), sums.slice(row, 1));
        sums[row][sums.columns - 1] = std::log1p(mass / faint);
    }
}

}  // namespace

LabelCodes fit_label_codes(const Communicator& comm, const Shard& shard, const Split& split,
                           Index columns) {
    const Index classes = shard.info.classes();
    LabelCodes spread{Matrix(classes, columns)};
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
    for (Index at = 0; at < training.rows(); ++at)
        add_codes(shard, rows[at], spread.codes, training[at]);
    spread.mean_code = centre(comm, training);
    spread.training_share =
        static_cast<double>(split.training_count) / static_cast<double>(shard.info.nodes);
    return spread;
}

std::vector<Matrix> spread_labels(const Shard& shard, const Split& split, const LabelCodes& spread,
                                  const ContextPlan& plan, Propagator& propagator) {
    const std::vector<ContextBlock> blocks = plan.blocks_of(ContextBlock::Source::targets);
    const Index reach = plan.reach(ContextBlock::Source::targets);
    std::vector<Matrix> sums = mapped(blocks, [&](const ContextBlock& block) {
        return block.hops > 1 ? Matrix(shard.rows(), block.columns) : Matrix();
    });
    Matrix seeds(shard.rows(), spread.columns() + 1);
    const std::vector<NodeId> training = split.rows_with(Role::train);
    const Random random(0, Purpose::label_fold);
    for (Index fold = 0; fold < plan.folds; ++fold) {
        const std::vector<NodeId> members = filtered(training, [&](NodeId row) {
            return random.below(plan.folds, shard.nodes[row]) == fold;
        });
        seed_labels(shard, members, spread, seeds);
        propagator.average_repeatedly(
            seeds, {0, seeds.columns()}, reach, [&](Index hop, Range rows, View values) {
                for (std::size_t at = 0; at < blocks.size(); ++at)
                    if (const float weight = weight_at(blocks[at], hop);
                        blocks[at].hops > 1 && weight > 0)
                        add_except(members, rows, values, weight, sums[at]);
            });
    }
    const auto make_up = static_cast<float>(plan.folds) / static_cast<float>(plan.folds - 1);
    for (std::size_t at = 0; at < blocks.size(); ++at) {
        if (blocks[at].hops > 1) {
            for (const NodeId row : training)
                kernels::blend(sums[at].slice(row, 1), 0, make_up, sums[at].slice(row, 1));
        } else {
            std::swap(sums[at], seeds);  // A plan has one such block, so their memory can serve.
            seed_labels(shard, training, spread, sums[at]);
            propagator.average(sums[at], sums[at]);
        }
        to_shares_and_mass(sums[at], spread.training_share);
    }
    return sums;
}

}  // namespace ucmf
