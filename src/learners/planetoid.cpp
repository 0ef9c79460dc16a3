// Planetoid (Yang, Cohen and Salakhutdinov 2016): a node's embedding e learns to predict the node's
// context, and classifies together with the node's features x. As in the authors' code, each of
// the three softmaxes has a loss:
//
//   p = softmax([softmax(x · A), softmax(e · B)] · C)
//
// A context is a node a short walk away, or another training node of the same class. A cycle is b
// steps on the first kind and one on the second, then, after pretraining, a classification step.
//
//   inductive     e = act(x · W), so the model serves for new nodes           --encoder features
//   transductive  e is a learned row                                          --encoder table
//
// A stored table is found by node id and gets no features. So the transductive form keeps
// x · A for each node among its parameters, and goes by that where features are absent.
#include "ucmf/learners/model_kind.hpp"
#include "ucmf/sampling/pair_sampler.hpp"
#include "ucmf/train/classifier.hpp"
#include "ucmf/train/encoder_update.hpp"

namespace ucmf {
namespace {

// Routes know a node's embedding as its first row, and its vector as a context as its second.
constexpr int embedding_and_context = 2;
// With more label pairs, the training nodes drift away from the nodes that they should stand for.
constexpr Index graph_pairs_a_label_pair = 256;
constexpr Index negatives_a_label_pair = 4;

// From near zero, as in word2vec, the graph's strongest directions grow first.
Encoder table_near_zero(const Task& task, const Random& random) {
    const Index dim = task.settings.dim;
    return Encoder::from_table(task.shard, dim, {}, /*rows_a_node=*/1, random,
                               0.5F / static_cast<float>(dim));
}

/// Pairs of training nodes of one class, with negatives from the other classes.
class LabelContexts {
public:
    /// Collective. A node with several classes goes by its first.
    explicit LabelContexts(const Task& task)
        : task_(task), planner_(task.comm, task.shard.ownership, embedding_and_context) {
        for (const NodeId row : task.split.rows_with(Role::train))
            members_.push_back({task.shard.label(row), task.shard.nodes[row]});
        members_ = task.comm.join<Member>(members_);
        std::ranges::sort(members_, {}, [](Member one) { return std::pair(one.label, one.node); });
    }

    /// Collective. Valid until the next call.
    StepPlan plan(Index step) {
        const Random random = task_.random(Purpose::label_batch).fork(most_cycles + step);
        const Index draws = divide_up(task_.settings.batch_size, graph_pairs_a_label_pair);
        for (auto* part : {&sources_, &targets_, &negatives_}) part->clear();
        for (Index draw = 0; draw < draws; ++draw) draw_pair(random.fork(draw));
        demand_.wanted.clear();
        for (const auto* part : {&sources_, &targets_, &negatives_})
            demand_.wanted.insert(demand_.wanted.end(), part->begin(), part->end());
        planner_.plan(std::span(&demand_, 1));
        const std::span<const std::int32_t> rows = demand_.rows;
        const std::size_t pairs = sources_.size();
        return {demand_, {rows.first(pairs), rows.subspan(pairs, pairs), rows.subspan(2 * pairs)}};
    }

private:
    struct Member {
        std::int32_t label;
        NodeId node;
    };

    // Only the source's owner keeps the pair.
    void draw_pair(const Random& random) {
        const Member source = members_[random.below(std::ssize(members_), 0)];
        const auto alike = std::ranges::equal_range(members_, source.label, {}, &Member::label);
        const Index first = alike.begin() - members_.begin();
        const Index others = std::ssize(members_) - std::ssize(alike);
        if (others == 0 || task_.shard.ownership.owner(source.node) != task_.comm.rank()) return;
        const auto context_row = [&](Index member) {
            return Index{members_[member].node} * embedding_and_context + 1;
        };
        sources_.push_back(Index{source.node} * embedding_and_context);
        targets_.push_back(context_row(first + random.below(std::ssize(alike), 1)));
        for (Index negative = 0; negative < negatives_a_label_pair; ++negative) {
            const Index other = random.below(others, 2 + negative);
            negatives_.push_back(context_row(other < first ? other : other + std::ssize(alike)));
        }
    }

    Task task_;
    RoutePlanner planner_;
    std::vector<Member> members_;  // Of all ranks, by class.
    std::vector<Index> sources_;
    std::vector<Index> targets_;
    std::vector<Index> negatives_;
    Demand demand_;
};

/// Trains embeddings against a table of context vectors, which nothing else needs.
class ContextPrediction {
public:
    /// Collective.
    ContextPrediction(const Task& task, Encoder& embedder)
        : task_(task),
          table_(table_near_zero(task, task.random(Purpose::encoder_weights).fork(1))),
          sides_{Side(task, embedder), Side(task, table_)},
          walks_(task, embedding_and_context),
          classmates_(task),
          exchange_(task.comm),
          loss_(task.settings.score_scale, task.settings.negative_weight,
                walks_.epoch().batch_size) {}

    /// Collective.
    void run_cycle(Index cycle, bool measure, CycleReport& report) {
        const Index batches = task_.settings.structure_batches;
        Index step = cycle * (batches + 1);
        take_step(step++, classmates_.plan(cycle), /*measure=*/false, report);
        for (Index batch = 0; batch < batches; ++batch)
            take_step(step++, walks_.plan(cycle * batches + batch), measure && batch == batches - 1,
                      report);
    }

    void add_training_state(Tensors& state) {
        const Tensor contexts = tensor_of("contexts", table_);
        state.push_back(contexts);
        add_state(state, "structure", contexts, sides_[1].update.optimiser());
        add_state(state, "structure", tensor_of("encoder", sides_[0].encoder),
                  sides_[0].update.optimiser());
    }

private:
    /// The embeddings, or the context vectors, among a step's own rows.
    struct Side {
        Side(const Task& task, Encoder& source)
            : encoder(source),
              update(task.comm, source,
                     {task.settings.optimizer, source.weights(), task.settings.learning_rate}) {}
        Encoder& encoder;
        EncoderUpdate update;
        std::vector<NodeId> rows;
        std::vector<std::int32_t> working_rows;
        Matrix vectors;
    };

    void take_step(Index step, const StepPlan& plan, bool measure, CycleReport& report) {
        const Route& route = plan.demand.route;
        vectors_.reshape(route.rows(), table_.dim());
        gradient_.reshape(route.rows(), table_.dim());
        encode(plan.demand.own,
               input_dropout(task_, task_.random(Purpose::structure_dropout).fork(step)));
        exchange_.fetch(route, vectors_);
        const double loss = loss_.evaluate(plan.batch, vectors_, gradient_, measure);
        if (measure) report.structure_loss = loss;
        exchange_.start_give_back(route, gradient_);
        exchange_.finish_give_back(route, gradient_);
        for (Side& side : sides_) {
            side_gradient_.reshape(side.vectors.rows(), table_.dim());
            kernels::gather_rows(gradient_, side.working_rows, side_gradient_);
            side.update.apply(step, side.rows, side.vectors, side_gradient_);
        }
        ++report.structure_steps;
    }

    void encode(std::span<const NodeId> own, const InputDropout& dropout) {
        for (Side& side : sides_) {
            side.rows.clear();
            side.working_rows.clear();
        }
        for (std::int32_t at = 0; at < std::ssize(own); ++at) {
            Side& side = sides_[own[at] % embedding_and_context];
            side.rows.push_back(own[at] / embedding_and_context);
            side.working_rows.push_back(at);
        }
        set_zero(vectors_);
        for (Side& side : sides_) {
            side.vectors.reshape(std::ssize(side.rows), table_.dim());
            side.encoder.encode(side.rows, dropout, side.vectors);
            kernels::add_to_rows(side.vectors, side.working_rows, vectors_);
        }
    }

    Task task_;
    Encoder table_;
    std::array<Side, embedding_and_context> sides_;
    PairSampler walks_;
    LabelContexts classmates_;
    Exchange exchange_;
    StructureLoss loss_;
    Matrix vectors_;
    Matrix gradient_;
    Matrix side_gradient_;
};

Encoder planetoid_embedder(const Task& task) {
    const Settings& settings = task.settings;
    const Random random = task.random(Purpose::encoder_weights);
    if (settings.has_table(task.shard.info.features)) return table_near_zero(task, random);
    return Encoder::from_features(task.shard, settings.dim, {settings.activation},
                                  static_cast<float>(settings.encoder_bias), random);
}

class Planetoid final : public Learner {
public:
    /// Collective.
    explicit Planetoid(const Task& task)
        : task_(task),
          classes_(task.shard.info.classes()),
          embedder_(planetoid_embedder(task)),
          feature_layer_(Encoder::from_features(task.shard, classes_, {}, first_feature_bias,
                                                task.random(Purpose::head_weights))),
          embedding_layer_(task.settings.dim, classes_, task.random(Purpose::head_weights).fork(0)),
          output_layer_(2 * classes_, classes_, task.random(Purpose::head_weights).fork(1)),
          stored_feature_logits_(task.shard.rows(), classes_) {
        if (task.trains) training_ = std::make_unique<Training>(*this, task.settings);
    }

    Index pretraining_cycles() const override {
        return cycles_for_epochs(task_.settings, task_.shard.info.edges);
    }

    CycleReport train_cycle(Index cycle, bool measure) override {
        CycleReport report;
        training_->contexts.run_cycle(cycle, measure, report);
        if (const Index step = cycle - pretraining_cycles(); step >= 0) learn_labels(step, report);
        return report;
    }

    void prepare_inference() override {
        if (!has_features() || !embedder_.is_table()) return;
        feature_layer_.encode(consecutive({0, task_.shard.rows()}), {}, stored_feature_logits_);
    }

    void embed(std::span<const NodeId> rows, View out) override { embedder_.encode(rows, {}, out); }

    void classify(std::span<const NodeId> rows, View probabilities) override {
        forward(rows, {}, {}, {});
        copy(logits_, probabilities);
        objective_of(task_).to_outputs(probabilities);
    }

    Tensors parameters() override {
        Tensors tensors{tensor_of("encoder", embedder_),
                        {"head_embedding", &embedding_layer_.weights()},
                        {"head_output", &output_layer_.weights()}};
        if (has_features()) tensors.push_back(tensor_of("head_features", feature_layer_));
        if (embedder_.is_table())
            tensors.push_back({.name = "head_feature_logits",
                               .values = &stored_feature_logits_,
                               .rows_a_node = 1});
        return tensors;
    }

    Tensors training_state() override {
        const Tensors weights = parameters();
        Tensors state;
        add_state(state, "label", weights[0], training_->embedder.optimiser());
        add_state(state, "label", weights[1], training_->embedding_layer);
        add_state(state, "label", weights[2], training_->output_layer);
        if (has_features())
            add_state(state, "label", weights[3], training_->feature_layer.optimiser());
        training_->contexts.add_training_state(state);
        return state;
    }

private:
    // The same for all classes, so any value will do but 0, which stands for no bias.
    static constexpr float first_feature_bias = 0.01F;

    struct Training {
        Training(Planetoid& model, const Settings& settings)
            : labels(model.task_),
              contexts(model.task_, model.embedder_),
              embedder(
                  model.task_.comm, model.embedder_,
                  {settings.optimizer, model.embedder_.weights(), settings.label_learning_rate}),
              feature_layer(model.task_.comm, model.feature_layer_,
                            for_head(model.feature_layer_.weights(), settings)),
              embedding_layer(for_head(model.embedding_layer_.weights(), settings)),
              output_layer(for_head(model.output_layer_.weights(), settings)) {}
        static Optimiser for_head(ConstView weights, const Settings& settings) {
            return {Method::adam, weights, settings.head_learning_rate, settings.l2};
        }
        LabelSampler labels;
        ContextPrediction contexts;
        EncoderUpdate embedder;
        EncoderUpdate feature_layer;
        Optimiser embedding_layer;
        Optimiser output_layer;
    };
    enum Branch { of_features, of_embedding };

    bool has_features() const { return task_.shard.info.features > 0; }

    void forward(std::span<const NodeId> rows, std::span<const NodeId> nodes,
                 const InputDropout& on_features, const Dropout& on_embeddings) {
        const Index count = std::ssize(rows);
        branch_logits_[of_features].reshape(count, classes_);
        if (has_features()) {
            feature_layer_.encode(rows, on_features, branch_logits_[of_features]);
        } else {
            kernels::gather_rows(stored_feature_logits_, rows, branch_logits_[of_features]);
        }
        embeddings_.reshape(count, embedder_.dim());
        embedder_.encode(rows, on_features, embeddings_);
        kept_embeddings_.assign(embeddings_);
        embedding_layer_.forward(kept_embeddings_, on_embeddings, nodes,
                                 branch_logits_[of_embedding]);
        joined_.reshape(count, 2 * classes_);
        for (const Branch branch : {of_features, of_embedding}) {
            logits_.assign(branch_logits_[branch]);
            objective_of(task_).to_outputs(logits_);
            for (Index row = 0; row < count; ++row)
                std::ranges::copy(logits_.row(row), joined_[row] + branch * classes_);
        }
        output_layer_.forward(joined_, {}, nodes, logits_);
    }

    // Collective. Each matrix of logits turns into its gradient.
    void learn_labels(Index step, CycleReport& report) {
        const LabelBatch& batch = training_->labels.draw(step);
        forward(batch.rows, batch.nodes,
                input_dropout(task_, task_.random(Purpose::label_dropout).fork(step)),
                {task_.settings.dropout, task_.random(Purpose::head_dropout).fork(step)});
        const auto loss_of = [&](View logits) {
            return objective_of(task_).loss(logits, batch.targets, batch.weights);
        };
        double loss = loss_of(logits_);
        joined_gradient_.reshape(joined_.rows(), joined_.columns());
        output_layer_.backward(joined_, logits_, joined_gradient_);
        for (const Branch branch : {of_features, of_embedding}) {
            loss += loss_of(branch_logits_[branch]);
            for (Index row = 0; row < joined_.rows(); ++row)
                objective_of(task_).backpropagate(joined_[row] + branch * classes_,
                                                  joined_gradient_[row] + branch * classes_,
                                                  branch_logits_[branch].row(row));
        }
        report.classification_loss = loss;
        embedding_gradient_.reshape(embeddings_.rows(), embeddings_.columns());
        embedding_layer_.backward(kept_embeddings_, branch_logits_[of_embedding],
                                  embedding_gradient_);

        update_layer(task_.comm, step, output_layer_, training_->output_layer);
        update_layer(task_.comm, step, embedding_layer_, training_->embedding_layer);
        training_->embedder.apply(step, batch.rows, embeddings_, embedding_gradient_);
        const View gradient = branch_logits_[of_features];
        // A linear encoder does not look at its output again.
        if (has_features()) training_->feature_layer.apply(step, batch.rows, gradient, gradient);
    }

    Task task_;
    Index classes_;
    Encoder embedder_;
    Encoder feature_layer_;
    DenseLayer embedding_layer_;
    DenseLayer output_layer_;
    Matrix stored_feature_logits_;
    std::unique_ptr<Training> training_;
    Matrix embeddings_;
    Matrix kept_embeddings_;  // After dropout.
    std::array<Matrix, 2> branch_logits_;
    Matrix joined_;
    Matrix logits_;
    Matrix joined_gradient_;
    Matrix embedding_gradient_;
};

// The dimension is the authors'; the rest was chosen on validation.
std::vector<Settings> planetoid_settings(Settings settings, const GraphProfile& graph) {
    settings.dim = 50;
    settings.activation = kernels::Activation::linear;
    settings.walk_length = 10;
    settings.batch_size = 1024;
    settings.structure_batches = 2;
    settings.shared_negatives = 32;
    settings.learning_rate = 0.03;
    settings.label_learning_rate = 0.001;
    settings.head_learning_rate = 0.05;
    settings.feature_dropout = 0.5;
    settings.l2 = 1e-4;
    settings.check_every = 5;
    settings.max_cycles = 100;
    settings.patience = 10;
    settings.epochs = epochs_for_pairs(graph, pairs_for_table(graph, /*pairs_a_node=*/80));
    const Settings inductive = settings;

    settings.encoder = EncoderKind::table;
    settings.optimizer = Method::row_adagrad;
    settings.learning_rate = 0.02;
    settings.epochs = epochs_for_pairs(graph, pairs_for_table(graph, /*pairs_a_node=*/600));
    const Settings transductive = settings;
    if (graph.features == 0) return {transductive};
    return {inductive, transductive};
}

}  // namespace

void add_planetoid_kind(std::vector<ModelKind>& kinds) {
    ModelKind& kind = kinds.emplace_back(ModelKind{.name = "planetoid", .needs_labels = true});
    kind.lacks = {ModelPart::context, ModelPart::hidden_layer, ModelPart::self_training};
    kind.footprint = {.co_trains = true, .has_context_table = true};
    kind.published = planetoid_settings;
    kind.complete = [](Settings& settings, const GivenSettings& given, const GraphProfile& graph) {
        complete_schedule(settings, given, graph, Schedule::structure_first);
    };
    kind.make = [](const Task& task) { return std::make_unique<Planetoid>(task); };
}

}  // namespace ucmf
