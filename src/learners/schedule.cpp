#include "ucmf/learners/model_kind.hpp"

#include "ucmf/core/error.hpp"
#include "ucmf/train/fit.hpp"

namespace ucmf {
namespace {

// A check must cost less than the cycles between checks, and a table needs time to visit its rows.
Index cycles_between_checks(const Settings& settings, const GraphProfile& graph,
                            Schedule schedule) {
    const Index pairs =
        schedule == Schedule::co_training ? settings.batch_size * settings.structure_batches : 0;
    const Index work = pairs + std::min(settings.label_batch_size, graph.training_nodes);
    const Index validated = std::min(graph.validation_nodes, Monitor::validation_sample);
    const Index table_rows = settings.has_table(graph.features) ? graph.nodes : 0;
    const Index wanted = std::max(validated / 2, pairs > 0 ? table_rows : table_rows / 20);
    return std::max(settings.check_every, wanted / std::max<Index>(1, work));
}

// The best model comes at the end of the fall, so a few checks are enough.
void complete_annealing(Settings& settings, const GivenSettings& given) {
    constexpr Index checks = 8;
    if (is_open(given, "max-cycles")) settings.max_cycles = settings.annealing;
    if (is_open(given, "annealing"))
        settings.annealing = std::min(settings.annealing, settings.max_cycles);
    if (is_open(given, "check-every")) settings.check_every = divide_up(settings.annealing, checks);
}

}  // namespace

double epochs_for_pairs(const GraphProfile& graph, Index pairs) {
    return static_cast<double>(pairs) / static_cast<double>(2 * graph.edges);
}

Index pairs_for_table(const GraphProfile& graph, Index pairs_a_node) {
    return pairs_a_node * std::max<Index>(graph.nodes, 1000);
}

void share_learning_rate(Settings& settings, const GivenSettings& given) {
    if (is_open(given, "label-learning-rate"))
        settings.label_learning_rate = settings.learning_rate;
    if (is_open(given, "head-learning-rate")) settings.head_learning_rate = settings.learning_rate;
}

void complete_schedule(Settings& settings, const GivenSettings& given, const GraphProfile& graph,
                       Schedule schedule) {
    const bool pretrains = graph.classes == 0 || schedule == Schedule::structure_first;
    if (pretrains && settings.structure_batches == 0)
        throw InputError("--structure-batches 0 leaves nothing to train the embeddings");
    if (settings.annealing > 0 && !pretrains) return complete_annealing(settings, given);
    if (is_open(given, "check-every"))
        settings.check_every = cycles_between_checks(settings, graph, schedule);
    if (is_open(given, "max-cycles")) {
        // A preset's limit counts checks, and must leave room for all of the epochs.
        const Index for_labels = std::min(most_cycles, settings.max_cycles * settings.check_every);
        settings.max_cycles = most_cycles;
        settings.max_cycles =
            std::max(for_labels, pretrains ? cycles_for_epochs(settings, graph.edges) : 0);
    } else if (pretrains && settings.patience == 0 && is_open(given, "epochs")) {
        // Never stopping early means every cycle asked for, and a step is at most an epoch.
        settings.epochs = static_cast<double>(settings.max_cycles * settings.structure_batches);
    }
}

}  // namespace ucmf
