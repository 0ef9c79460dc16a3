// softmax(Â Â X W + b), from Wu et al. 2019. A cycle is one epoch, and the embedding is the
// logits. X W is propagated in every epoch, since Â Â X is far denser than X.
#include "ucmf/exchange/propagator.hpp"
#include "ucmf/learners/full_batch.hpp"
#include "ucmf/sampling/label_sampler.hpp"
#include "ucmf/train/encoder_update.hpp"

namespace ucmf {
namespace {

class Sgc final : public Learner {
public:
    /// Collective.
    explicit Sgc(const Task& task)
        : task_(task),
          all_rows_(consecutive({0, task.shard.rows()})),
          propagator_(task.comm, task.shard),
          labels_(task),
          encoder_(Encoder::from_features(task.shard, task.settings.dim, {}, 0,
                                          task.random(Purpose::encoder_weights))),
          encoder_update_(task.comm, encoder_,
                          {task.settings.optimizer, encoder_.weights(), task.settings.learning_rate,
                           task.settings.l2}),
          bias_(1, task.settings.dim),
          bias_gradient_(1, task.settings.dim),
          bias_optimiser_(Method::adam, bias_, task.settings.learning_rate, task.settings.l2),
          projected_(task.shard.rows(), task.settings.dim),
          propagated_(task.shard.rows(), task.settings.dim) {}

    CycleReport train_cycle(Index cycle, bool /*measure*/) override {
        CycleReport report;
        forward({task_.settings.feature_dropout, task_.random(Purpose::label_dropout).fork(cycle)});

        const LabelBatch& batch = labels_.draw(cycle);
        training_logits_.reshape(std::ssize(batch.rows), bias_.columns());
        embed(batch.rows, training_logits_);
        report.classification_loss =
            objective_of(task_).loss(training_logits_, batch.targets, batch.weights);
        update_bias(cycle, training_logits_);

        const View gradient = propagated_;
        set_zero(gradient);
        kernels::add_to_rows(training_logits_, batch.rows, gradient);
        propagate_twice(gradient, gradient);
        encoder_update_.apply(cycle, all_rows_, projected_, gradient);
        return report;
    }

    void prepare_inference() override { forward(Dropout()); }

    void embed(std::span<const NodeId> rows, View out) override {
        kernels::gather_rows(propagated_, rows, out);
        for (Index row = 0; row < out.rows; ++row) kernels::blend(bias_, 1, 1, out.slice(row, 1));
    }

    void classify(std::span<const NodeId> rows, View probabilities) override {
        embed(rows, probabilities);
        objective_of(task_).to_outputs(probabilities);
    }

    Tensors parameters() override { return {tensor_of("encoder", encoder_), {"bias", &bias_}}; }

    Tensors training_state() override {
        const Tensors weights = parameters();
        Tensors state;
        add_state(state, "label", weights.front(), encoder_update_.optimiser());
        add_state(state, "label", weights.back(), bias_optimiser_);
        return state;
    }

private:
    /// Collective, all three.
    void forward(const Dropout& dropout) {
        encoder_.encode(all_rows_, {dropout}, projected_);
        propagate_twice(projected_, propagated_);
    }

    void propagate_twice(ConstView in, View out) {
        propagator_.apply(in, out);
        propagator_.apply(out, out);
    }

    void update_bias(Index cycle, ConstView logit_gradient) {
        set_zero(bias_gradient_);
        for (Index row = 0; row < logit_gradient.rows; ++row)
            kernels::blend(logit_gradient.slice(row, 1), 1, 1, bias_gradient_);
        task_.comm.reduce_each(bias_gradient_.view().storage());
        bias_optimiser_.start_step(cycle);
        bias_optimiser_.update_range(bias_, {0, 1}, bias_gradient_);
    }

    Task task_;
    std::vector<NodeId> all_rows_;
    Propagator propagator_;
    LabelSampler labels_;
    Encoder encoder_;
    EncoderUpdate encoder_update_;
    Matrix bias_;  // Not the encoder's, which Â would scale by each node's degree.
    Matrix bias_gradient_;
    Optimiser bias_optimiser_;
    Matrix projected_;
    Matrix propagated_;
    Matrix training_logits_;
};

// SGC trains for a fixed time, and its paper tunes the L2 penalty on validation.
std::vector<Settings> sgc_settings(Settings settings, const GraphProfile& /*graph*/) {
    settings = gcn_settings(settings);
    settings.dropout = 0;
    settings.learning_rate = 0.2;
    settings.max_cycles = 100;
    settings.patience = 0;
    settings.check_every = 10;
    std::vector<Settings> all;
    for (const double l2 : {2e-5, 2e-6, 1e-5, 4e-5, 8e-5}) all.emplace_back(settings).l2 = l2;
    return all;
}

}  // namespace

void add_sgc_kind(std::vector<ModelKind>& kinds) {
    ModelKind& kind = kinds.emplace_back(full_batch_kind("sgc"));
    kind.features = FeatureUse::required;
    kind.lacks.push_back(ModelPart::embedding);
    kind.published = sgc_settings;
    kind.lightened = [](Settings settings) {
        settings.l2 = 0;
        return settings;
    };
    kind.complete = [common = kind.complete](Settings& settings, const GivenSettings& given,
                                             const GraphProfile& graph) {
        common(settings, given, graph);
        settings.dim = graph.classes;
    };
    kind.make = [](const Task& task) { return std::make_unique<Sgc>(task); };
}

}  // namespace ucmf
