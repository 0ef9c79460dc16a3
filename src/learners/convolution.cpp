// Two graph convolutions, trained on the whole graph at once. A cycle is one epoch.
//
//   gcn      softmax(Â · relu(Â X W₀) · W₁)                           Kipf and Welling 2017
//   fastgcn  the same, with an importance sample of the hidden rows   Chen, Ma and Xiao 2018
//
// The embedding is the output of the first convolution. Without features, X W₀ is a table.
#include "ucmf/exchange/propagator.hpp"
#include "ucmf/learners/full_batch.hpp"
#include "ucmf/model/initialise.hpp"
#include "ucmf/train/classifier.hpp"
#include "ucmf/train/encoder_update.hpp"

namespace ucmf {
namespace {

// FastGCN's paper samples this many nodes a layer for a batch of 256.
constexpr double sampled_rows_a_training_node = 400.0 / 256;

Encoder first_layer(const Task& task) {
    const Random random = task.random(Purpose::encoder_weights);
    const Index dim = task.settings.dim;
    if (task.shard.info.features > 0)
        return Encoder::from_features(task.shard, dim, {},
                                      static_cast<float>(task.settings.encoder_bias), random);
    // The table is the weights for an identity matrix of features.
    return Encoder::from_table(task.shard, dim, {}, 1, random,
                               glorot_limit(task.shard.info.nodes, dim));
}

class Convolution final : public Learner {
public:
    enum class HiddenRows { all, sampled };

    /// Collective.
    Convolution(const Task& task, HiddenRows hidden_rows)
        : task_(task),
          samples_(hidden_rows == HiddenRows::sampled),
          all_rows_(consecutive({0, task.shard.rows()})),
          propagator_(task.comm, task.shard),
          labels_(task),
          encoder_(first_layer(task)),
          // As in the GCN paper, only the first layer has an L2 penalty.
          encoder_update_(task.comm, encoder_,
                          {task.settings.optimizer, encoder_.weights(), task.settings.learning_rate,
                           task.settings.l2}),
          second_layer_(task.settings.dim, task.shard.info.classes(),
                        task.random(Purpose::head_weights)),
          second_optimiser_(Method::adam, second_layer_.weights(),
                            task.settings.head_learning_rate),
          projected_(task.shard.rows(), task.settings.dim),
          hidden_(task.shard.rows(), task.settings.dim),
          hidden_gradient_(task.shard.rows(), task.settings.dim) {
        if (samples_) weigh_hidden_rows();
    }

    CycleReport train_cycle(Index cycle, bool /*measure*/) override {
        CycleReport report;
        forward(cycle);

        const LabelBatch& batch = labels_.draw(cycle);
        training_logits_.reshape(std::ssize(batch.rows), logits_.columns());
        kernels::gather_rows(logits_, batch.rows, training_logits_);
        report.classification_loss =
            objective_of(task_).loss(training_logits_, batch.targets, batch.weights);
        set_zero(logits_);
        kernels::add_to_rows(training_logits_, batch.rows, logits_);

        backward(cycle);
        return report;
    }

    void prepare_inference() override { forward(std::nullopt); }

    void embed(std::span<const NodeId> rows, View out) override {
        kernels::gather_rows(hidden_, rows, out);
    }

    void classify(std::span<const NodeId> rows, View probabilities) override {
        kernels::gather_rows(logits_, rows, probabilities);
        objective_of(task_).to_outputs(probabilities);
    }

    Tensors parameters() override {
        return {tensor_of("encoder", encoder_), {"head_output", &second_layer_.weights()}};
    }

    Tensors training_state() override {
        const Tensors weights = parameters();
        Tensors state;
        add_state(state, "label", weights.front(), encoder_update_.optimiser());
        add_state(state, "label", weights.back(), second_optimiser_);
        return state;
    }

private:
    /// `cycle` is unset for inference.
    void forward(std::optional<Index> cycle) {
        const auto dropout = [&](double rate, Purpose purpose) {
            return cycle ? Dropout(rate, task_.random(purpose).fork(*cycle)) : Dropout();
        };
        const Dropout input_dropout =
            dropout(task_.settings.feature_dropout, Purpose::label_dropout);
        encoder_.encode(all_rows_, {input_dropout}, projected_);
        table_mask_.draw(encoder_.is_table() ? input_dropout : Dropout(), task_.shard.nodes,
                         encoder_.dim());
        table_mask_.apply(projected_);
        propagator_.apply(projected_, hidden_);
        kernels::finish_rows({task_.settings.activation}, hidden_, nullptr);
        layer_input_.assign(hidden_);
        if (cycle && samples_) sample_hidden_rows(*cycle);
        second_layer_.forward(layer_input_, dropout(task_.settings.dropout, Purpose::head_dropout),
                              task_.shard.nodes, logits_);
        propagator_.apply(logits_, logits_);
    }

    // `logits_` holds their gradient.
    void backward(Index cycle) {
        propagator_.apply(logits_, logits_);
        second_layer_.backward(layer_input_, logits_, hidden_gradient_);
        update_layer(task_.comm, cycle, second_layer_, second_optimiser_);
        if (samples_)
            kernels::scale_rows(hidden_gradient_, sample_weights_.data(), hidden_gradient_);
        kernels::finish_rows_backward({task_.settings.activation}, hidden_, nullptr,
                                      hidden_gradient_);
        propagator_.apply(hidden_gradient_, hidden_gradient_);
        table_mask_.apply(hidden_gradient_);
        encoder_update_.apply(cycle, all_rows_, projected_, hidden_gradient_);
    }

    // A row that feeds a training node is sampled in proportion to the squared norm of its column
    // of Â.
    void weigh_hidden_rows() {
        const std::span<const float> scales = propagator_.scales();
        Matrix probe(task_.shard.rows(), 2);
        for (const NodeId row : all_rows_) {
            probe[row][0] = scales[row];
            probe[row][1] = task_.split.roles[row] == Role::train ? 1 : 0;
        }
        propagator_.apply(probe, probe);
        for (const NodeId row : all_rows_)
            sample_chances_.push_back(probe[row][1] > 0 ? scales[row] * probe[row][0] : 0);
        const double total = task_.comm.sum(summed<double>(sample_chances_));
        const double wanted = sampled_rows_a_training_node *
                              std::max(256.0, static_cast<double>(task_.split.training_count));
        for (float& chance : sample_chances_)
            chance = static_cast<float>(std::min(1.0, chance * wanted / total));
        sample_weights_.resize(sample_chances_.size());
    }

    void sample_hidden_rows(Index cycle) {
        const Random random = task_.random(Purpose::layer_sample);
        for (const NodeId row : all_rows_) {
            const float chance = sample_chances_[row];
            sample_weights_[row] =
                random.unit(task_.shard.nodes[row], cycle) < chance ? 1 / chance : 0;
        }
        kernels::scale_rows(layer_input_, sample_weights_.data(), layer_input_);
    }

    Task task_;
    bool samples_;
    std::vector<NodeId> all_rows_;
    Propagator propagator_;
    LabelSampler labels_;
    Encoder encoder_;
    EncoderUpdate encoder_update_;
    DenseLayer second_layer_;
    Optimiser second_optimiser_;
    DropoutMask table_mask_;
    std::vector<float> sample_chances_;  // These two are for fastgcn only.
    std::vector<float> sample_weights_;
    Matrix projected_;
    Matrix hidden_;
    Matrix layer_input_;
    Matrix logits_;
    Matrix training_logits_;
    Matrix hidden_gradient_;
};

ModelKind convolution_kind(std::string_view name, Convolution::HiddenRows hidden_rows) {
    ModelKind kind = full_batch_kind(name);
    kind.published = [=](Settings settings, const GraphProfile& graph) {
        settings = gcn_settings(settings);
        if (hidden_rows == Convolution::HiddenRows::sampled) settings.dropout = 0;
        std::vector<Settings> all(graph.features == 0 ? 2 : 1, settings);
        // A penalty meant for shared weights can flatten a table.
        if (graph.features == 0) all.back().l2 = 0;
        return all;
    };
    kind.lightened = [](Settings settings) {
        settings.l2 = 1e-6;
        settings.learning_rate =
            0.1;  // Large weights take a higher rate to reach in as many epochs.
        return settings;
    };
    kind.make = [=](const Task& task) { return std::make_unique<Convolution>(task, hidden_rows); };
    return kind;
}

}  // namespace

void add_convolution_kinds(std::vector<ModelKind>& kinds) {
    kinds.push_back(convolution_kind("gcn", Convolution::HiddenRows::all));
    kinds.push_back(convolution_kind("fastgcn", Convolution::HiddenRows::sampled));
}

}  // namespace ucmf
