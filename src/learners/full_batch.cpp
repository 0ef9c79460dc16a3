#include "ucmf/learners/full_batch.hpp"

namespace ucmf {

Settings gcn_settings(Settings start) {
    start.activation = kernels::Activation::relu;
    start.encoder_bias = 0;
    start.dim = 16;
    start.learning_rate = 0.01;
    start.l2 = 5e-4;
    start.max_cycles = 200;
    start.patience = 200;
    return start;
}

ModelKind full_batch_kind(std::string_view name) {
    ModelKind kind{.name = name, .needs_labels = true, .footprint = {.full_batch = true}};
    using enum ModelPart;
    kind.lacks = {choice_of_input, context,      structure_steps, label_batches,
                  co_training,     hidden_layer, self_training};
    kind.complete = [](Settings& settings, const GivenSettings& given, const GraphProfile& graph) {
        share_learning_rate(settings, given);
        settings.structure_batches = 0;
        settings.label_batch_size = std::max<Index>(1, graph.training_nodes);
        if (is_open(given, "feature-dropout")) settings.feature_dropout = settings.dropout;
    };
    return kind;
}

}  // namespace ucmf
