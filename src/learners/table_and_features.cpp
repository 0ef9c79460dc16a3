// Vectors without labels, for nodes that have features. One part is a table, learned from the
// edges. The other is the features in a narrow basis, averaged over neighbours as far as
// neighbours' features agree. Neither can spoil the other, as noise would a shared encoder.
// If labels come later, a head is fitted to the whole.
#include "ucmf/comm/ledger.hpp"
#include "ucmf/context/feature_basis.hpp"
#include "ucmf/learners/ucmf.hpp"

namespace ucmf {
namespace {

// Neighbours' features get their full weight from this correlation with a node's own on.
constexpr double telling_correlation = 0.15;
constexpr double full_neighbour_weight = 2;
// A few columns must not weigh as much as the whole table, nor vanish beside it.
constexpr double least_feature_length = 0.4;

Index feature_columns(const Task& task) {
    return std::min(task.shard.info.features, task.settings.dim / 2);
}

Settings for_the_table(const Task& task) {
    Settings settings = task.settings;
    settings.encoder = EncoderKind::table;
    settings.dim -= feature_columns(task);
    return settings;
}

Task with_settings(const Task& task, const Settings& settings) {
    return {task.comm, task.shard, task.split,  settings,
            task.seed, nullptr,    task.trains, task.settled};
}

// Collective.
double total_product(const Communicator& comm, ConstView first, ConstView second) {
    const std::span<const float> values = first.storage();
    return comm.sum(std::inner_product(values.begin(), values.end(), second.data, 0.0));
}

class TableAndFeatures final : public VectorsFirst {
public:
    /// Collective.
    explicit TableAndFeatures(const Task& task)
        : VectorsFirst(task),
          table_settings_(for_the_table(task)),
          table_(with_settings(task, table_settings_),
                 {.unitises = true, .schedule = Schedule::structure_first}),
          basis_(FeatureBasis::shaped(task.shard.info.features, feature_columns(task))),
          mixture_(1, 2) {
        if (task.trains) fit_features();
    }

    Index pretraining_cycles() const override { return table_.pretraining_cycles(); }
    CycleReport train_vectors(Index cycle, bool measure) override {
        return table_.train_cycle(cycle, measure);
    }
    void finish_training() override { table_.finish_training(); }
    // Not in the constructor, since a stored basis is loaded after it.
    void prepare_inference() override {
        if (feature_part_) return;
        const During context(Phase::context);
        Propagator propagator(task_.comm, task_.shard);
        feature_part_ = mixed_features(propagator);
        kernels::blend(*feature_part_, 0, mixture_[0][1], *feature_part_);
    }

    bool unitises() const override { return true; }
    void embed(std::span<const NodeId> rows, View out) override {
        table_part_.reshape(std::ssize(rows), table_settings_.dim);
        table_.embed(rows, table_part_);
        for (Index at = 0; at < std::ssize(rows); ++at) {
            std::ranges::copy(table_part_.row(at), out[at]);
            std::ranges::copy(feature_part_->row(rows[at]), out[at] + table_settings_.dim);
        }
        inverse_norms_.resize(rows.size());
        kernels::finish_rows({.unitise = true}, out.slice(0, std::ssize(rows)),
                             inverse_norms_.data());
    }

    Tensors parameters() override {
        Tensors tensors{table_.parameters().front(),
                        {"basis_projection", &basis_.projection},
                        {"basis_mean", &basis_.mean},
                        {"basis_mixture", &mixture_}};
        if (basis_.rarities.rows() > 0) tensors.push_back({"basis_rarities", &basis_.rarities});
        if (head_) head_->add_parameters(tensors);
        return tensors;
    }

    Tensors training_state() override {
        Tensors state = table_.training_state();
        // The table's own head is idle.
        std::erase_if(state, [](const Tensor& tensor) { return tensor.rows_a_node == 0; });
        if (head_) head_->add_training_state(state);
        return state;
    }

private:
    /// Collective, both.
    void fit_features() {
        const Communicator& comm = task_.comm;
        basis_ = fit_feature_basis(comm, task_.shard, basis_.columns());
        Propagator propagator(comm, task_.shard);
        const Matrix own = basis_.apply(task_.shard.features);
        Matrix around(own.rows(), own.columns());
        propagator.average(own, around);
        const double correlation =
            total_product(comm, own, around) / (total_product(comm, own, own) + 1e-30);
        mixture_[0][0] = static_cast<float>(
            full_neighbour_weight * std::clamp(correlation / telling_correlation, 0.0, 1.0));

        const Matrix mixed = mixed_features(propagator);
        const double mean_square =
            total_product(comm, mixed, mixed) / static_cast<double>(task_.shard.info.nodes);
        const double length =
            std::max(least_feature_length, std::sqrt(static_cast<double>(own.columns()) /
                                                     static_cast<double>(table_settings_.dim)));
        mixture_[0][1] = mean_square > 0 ? static_cast<float>(length / std::sqrt(mean_square)) : 0;
    }

    // The node's own features, and with the mixture's weight those one and two hops away.
    Matrix mixed_features(Propagator& propagator) const {
        Matrix mixed = basis_.apply(task_.shard.features);
        Matrix around;
        around.assign(mixed);
        for (int hop = 0; hop < 2; ++hop) {
            propagator.average(around, around, Propagator::Self::counted);
            kernels::blend(around, mixture_[0][0], 1, mixed);
        }
        return mixed;
    }

    Settings table_settings_;
    Ucmf table_;
    FeatureBasis basis_;
    Matrix mixture_;  // One row: the weight of the neighbours, and the scale of the whole part.
    std::optional<Matrix> feature_part_;
    Matrix table_part_;
    std::vector<float> inverse_norms_;
};

}  // namespace

std::unique_ptr<Learner> make_table_and_features(const Task& task) {
    return std::make_unique<TableAndFeatures>(task);
}

}  // namespace ucmf
