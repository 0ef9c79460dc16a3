// Embeddings from structure alone, by negative sampling; the head is then fitted to them.
//
//   deepwalk  a node's vector against its walk neighbours' context vectors   Perozzi et al. 2014
//   node2vec  the same, with walks biased by p and q                  Grover and Leskovec 2016
//   line      first- and second-order halves, each of length 1, joined       Tang et al. 2015
#include "ucmf/core/error.hpp"
#include "ucmf/learners/model_kind.hpp"
#include "ucmf/train/classifier.hpp"
#include "ucmf/train/structure_steps.hpp"

namespace ucmf {
namespace {

constexpr int without_context = 1;
constexpr int with_context = 2;

class SkipGram final : public VectorsFirst {
public:
    enum class Tables { one, both_orders };

    /// Collective.
    SkipGram(const Task& task, Tables tables)
        : VectorsFirst(task),
          pretraining_cycles_(cycles_for_epochs(task.settings, task.shard.info.edges)) {
        const Index dim = task.settings.dim;
        if (tables == Tables::both_orders) {
            tables_.emplace_back(task, "first_order", dim / 2, without_context);
            tables_.emplace_back(task, "second_order", dim / 2, with_context);
        } else {
            tables_.emplace_back(task, "encoder", dim, with_context);
        }
    }

    Index pretraining_cycles() const override { return pretraining_cycles_; }

    CycleReport train_vectors(Index cycle, bool measure) override {
        CycleReport report;
        for (Table& table : tables_) table.steps->run_cycle(cycle, measure, report);
        return report;
    }

    void embed(std::span<const NodeId> rows, View out) override {
        Index first_column = 0;
        for (Table& table : tables_) {
            table_rows_.clear();
            for (const NodeId row : rows) table_rows_.push_back(row * table.encoder.rows_a_node());
            part_.reshape(std::ssize(rows), table.encoder.dim());
            table.encoder.encode(table_rows_, InputDropout(), part_);
            inverse_norms_.resize(rows.size());
            kernels::finish_rows({.unitise = tables_.size() > 1}, part_, inverse_norms_.data());
            for (Index row = 0; row < part_.rows(); ++row)
                std::ranges::copy(part_.row(row), out[row] + first_column);
            first_column += part_.columns();
        }
    }

    Tensors parameters() override {
        Tensors tensors;
        for (Table& table : tables_) tensors.push_back(tensor_of(table.name, table.encoder));
        if (head_) head_->add_parameters(tensors);
        return tensors;
    }

    Tensors training_state() override {
        Tensors state;
        for (Table& table : tables_)
            add_state(state, "structure", tensor_of(table.name, table.encoder),
                      table.steps->optimiser());
        if (head_) head_->add_training_state(state);
        return state;
    }

private:
    // It starts in word2vec's range. From so near zero the graph's strongest directions grow first,
    // and noise stays small.
    struct Table {
        Table(const Task& task, const char* table_name, Index dim, int rows_a_node)
            : name(table_name),
              encoder(Encoder::from_table(task.shard, dim, {}, rows_a_node,
                                          task.random(Purpose::encoder_weights).fork(rows_a_node),
                                          0.5F / static_cast<float>(dim))) {
            encoder.settle(task.settled);
            if (task.trains) steps.emplace(task, encoder, Hops::shrinking_window);
        }

        const char* name;
        Encoder encoder;
        std::optional<StructureSteps> steps;
    };

    Index pretraining_cycles_;
    std::deque<Table> tables_;
    std::vector<NodeId> table_rows_;
    std::vector<float> inverse_norms_;
    Matrix part_;
};

Settings skip_gram_settings(Settings settings, const GraphProfile& graph) {
    settings.batch_size = 1024;
    settings.negatives = 5;
    settings.negative_weight = 5;
    settings.negative_power = 0.75;
    settings.optimizer = Method::row_adagrad;
    settings.learning_rate = 0.02;
    settings.head_learning_rate = 0.01;
    // As many as 10 walks of 40 nodes from each node give.
    settings.epochs = epochs_for_pairs(graph, pairs_for_table(graph, 4000));
    return settings;
}

struct WalkShape {
    Index length;
    double q = 1;
};

ModelKind skip_gram_kind(std::string_view name, SkipGram::Tables tables, WalkShape walks) {
    using enum ModelPart;
    ModelKind kind{
        .name = name,
        .features = FeatureUse::ignored,
        .lacks = {choice_of_input, context, co_training, self_training},
        .footprint = {.rows_a_node = tables == SkipGram::Tables::one ? with_context : 1.5}};
    kind.published = [=](Settings start, const GraphProfile& graph) {
        start.walk_length = walks.length;
        start.walk_q = walks.q;
        return std::vector{skip_gram_settings(start, graph)};
    };
    kind.complete = [=](Settings& settings, const GivenSettings& given, const GraphProfile& graph) {
        if (tables == SkipGram::Tables::both_orders && settings.dim % 2 != 0)
            throw InputError("--model {} joins two halves, so --dim must be even", name);
        complete_schedule(settings, given, graph, Schedule::structure_first);
    };
    kind.make = [=](const Task& task) { return std::make_unique<SkipGram>(task, tables); };
    return kind;
}

}  // namespace

void add_skip_gram_kinds(std::vector<ModelKind>& kinds) {
    using enum SkipGram::Tables;
    kinds.push_back(skip_gram_kind("deepwalk", one, {.length = 10}));
    kinds.push_back(skip_gram_kind("node2vec", one, {.length = 10, .q = 0.5}));
    kinds.push_back(skip_gram_kind("line", both_orders, {.length = 1}));
}

}  // namespace ucmf
