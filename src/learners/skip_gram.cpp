#include "ucmf/learners/skip_gram.hpp"

#include "ucmf/core/error.hpp"
#include "ucmf/learners/schedule.hpp"

namespace ucmf {
namespace {

constexpr int without_context = 1;
constexpr int with_context = 2;

// word2vec's. From so near zero the graph's strongest directions grow first, and noise stays small.
float first_limit(Index dim) {
    return 0.5F / static_cast<float>(dim);
}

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
    ModelKind kind{.name = name,
                   .features = FeatureUse::ignored,
                   .unused_settings = with_input_settings({"self-training", "label-learning-rate"}),
                   .footprint = {.rows_a_node = with_context}};
    kind.candidates = [=](Settings start, const GraphProfile& graph, Edition) {
        start.walk_length = walks.length;
        start.walk_q = walks.q;
        return std::vector<Candidate>{{skip_gram_settings(start, graph)}};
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

std::vector<ModelKind> SkipGram::kinds() {
    return {skip_gram_kind("deepwalk", Tables::one, {.length = 10}),
            skip_gram_kind("node2vec", Tables::one, {.length = 10, .q = 0.5}),
            skip_gram_kind("line", Tables::both_orders, {.length = 1})};
}

SkipGram::Table::Table(const Task& task, const char* table_name, Index dim, int rows_a_node)
    : name(table_name),
      encoder(Encoder::from_table(task.shard, dim, {}, rows_a_node,
                                  task.random(Purpose::encoder_weights).fork(rows_a_node),
                                  first_limit(dim))) {
    encoder.settle(task.settled);
    if (task.trains) steps.emplace(task, encoder, Hops::shrinking_window);
}

SkipGram::SkipGram(const Task& task, Tables tables)
    : task_(task),
      pretraining_cycles_(cycles_for_epochs(task.settings, task.shard.info.edges)),
      labels_(task) {
    const Index dim = task.settings.dim;
    if (tables == Tables::both_orders) {
        tables_.emplace_back(task, "first_order", dim / 2, without_context);
        tables_.emplace_back(task, "second_order", dim / 2, with_context);
    } else {
        tables_.emplace_back(task, "encoder", dim, with_context);
    }
    if (task.has_labels()) classifier_.emplace(task);
}

CycleReport SkipGram::train_cycle(Index cycle, bool measure) {
    CycleReport report;
    if (cycle < pretraining_cycles_) {
        for (Table& table : tables_) table.steps->run_cycle(cycle, measure, report);
        return report;
    }
    const Index step = cycle - pretraining_cycles_;
    classifier_->take_step(step, labels_.draw(step), *this, report);
    return report;
}

void SkipGram::embed(std::span<const NodeId> rows, View out) {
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

void SkipGram::classify(std::span<const NodeId> rows, View probabilities) {
    vectors_.reshape(std::ssize(rows), task_.settings.dim);
    embed(rows, vectors_);
    classifier_->classify(vectors_, probabilities);
}

Tensors SkipGram::parameters() {
    Tensors tensors;
    for (Table& table : tables_) tensors.push_back(tensor_of(table.name, table.encoder));
    if (classifier_) classifier_->add_parameters(tensors);
    return tensors;
}

Tensors SkipGram::training_state() {
    Tensors state;
    for (Table& table : tables_)
        add_state(state, "structure", tensor_of(table.name, table.encoder),
                  table.steps->optimiser());
    if (classifier_) classifier_->add_training_state(state);
    return state;
}

}  // namespace ucmf
