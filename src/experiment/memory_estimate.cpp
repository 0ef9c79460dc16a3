#include "ucmf/experiment/memory_estimate.hpp"

#include "ucmf/context/context_plan.hpp"
#include "ucmf/context/refinement.hpp"
#include "ucmf/exchange/propagator.hpp"
#include "ucmf/sampling/walks.hpp"

namespace ucmf {
namespace {

double row_bytes(Index columns) {
    return static_cast<double>(padded(columns) * Index{sizeof(float)});
}

// How many different items that many draws from a `pool` give.
double distinct_of(double draws, double pool) {
    return pool > 0 ? -pool * std::expm1(-draws / pool) : 0;
}

// The memory of one candidate on one rank.
class AttemptMemory {
public:
    AttemptMemory(const RankOutline& rank, const Split& split, const Settings& settings)
        : rank_(rank),
          graph_(rank.graph),
          split_(split),
          settings_(settings),
          model_(model_named(settings.model)),
          nodes_(static_cast<double>(rank.load.nodes)),
          edges_(static_cast<double>(rank.load.edges)),
          labelled_(graph_.classes() > 0),
          has_table_(settings.has_table(graph_.features)),
          basis_columns_(settings.encoder == EncoderKind::both
                             ? std::min(graph_.features, settings.dim / 2)
                             : 0),
          dim_(settings.dim - basis_columns_),
          context_(settings.has_context() ? ContextPlan::for_graph(graph_, settings)
                                          : ContextPlan()),
          context_columns_(context_.columns()) {}

    /// What stays if it is the best so far. A learner keeps its buffers.
    MemoryNeed kept() const { return learner() + by_node(graph_.classes()); }

    MemoryNeed peak(const Extras& extras) const {
        const MemoryNeed training = learner() + training_state();
        const MemoryNeed none;
        return MemoryNeed::most_of({
            settings_.has_context() ? gathering_context() : none,
            // Each rank makes its own first weights, before its team shares them.
            context() + weights() + own(has_table_ ? 0 : weights().rank_bytes),
            training + copies_of_weights(),
            basis_columns_ > 0 ? mixing_features() : none,
            settings_.refinement > 0 ? training + refining() : none,
            labelled_ && !settings_.smoothing.is_off() ? kept() + smoothing() : none,
            extras.communities > 0 ? kept() + finding_communities() : none,
            kept() + own(writing_bytes),
        });
    }

private:
    static constexpr double writing_bytes = 4 << 20;  // A block of rows, at four stages.

    static MemoryNeed own(double bytes) { return MemoryNeed::own(bytes); }
    MemoryNeed shared(double bytes) const { return MemoryNeed::shared(bytes, rank_.team_size); }
    MemoryNeed by_node(Index columns) const { return own(nodes_ * row_bytes(columns)); }
    MemoryNeed context() const {
        return own(static_cast<double>(context_.bytes(rank_.load.nodes)));
    }
    double all_nodes() const { return static_cast<double>(graph_.nodes); }
    double per_rank(Index count) const { return static_cast<double>(count) * nodes_ / all_nodes(); }

    // A Propagator with that many buffers in its Halo. The members' ghosts are taken to overlap by
    // chance.
    MemoryNeed propagation(Index columns, int buffers) const {
        const double of_team = std::min(all_nodes(), nodes_ * rank_.team_size);
        const double needed_by_one =
            static_cast<double>(rank_.load.remote_nodes) / std::max(1.0, all_nodes() - nodes_);
        const double needed = 1 - std::pow(1 - needed_by_one, rank_.team_size);
        const bool takes_all = needed >= Halo::share_taken_whole;
        const double ghosts = (all_nodes() - of_team) * (takes_all ? 1 : needed);
        const double outbox = takes_all ? 0 : ghosts / rank_.team_size;
        const double renumbered = rank_.ranks > 1 ? 4 * edges_ : 0;
        return shared(buffers * (of_team + ghosts) * row_bytes(columns)) +
               own(outbox * row_bytes(columns) + renumbered + 8 * nodes_);
    }
    MemoryNeed averaging(Index columns, int buffers,
                         Precision precision = Precision::single) const {
        const Index strip = std::min(columns, Propagator::strip_columns(graph_.nodes, precision));
        return propagation(floats_to_pack(strip, precision), buffers);
    }

    // The encoder's rows, at some width.
    MemoryNeed encoder_rows(Index columns) const {
        if (has_table_) return by_node(columns) * model_.footprint.rows_a_node;
        return shared(static_cast<double>(graph_.features + 1 + context_columns_) *
                      row_bytes(columns));
    }
    MemoryNeed weights() const { return encoder_rows(dim_); }
    MemoryNeed head() const {
        if (!labelled_ || !model_.has(ModelPart::hidden_layer)) return {};
        return shared(static_cast<double>(settings_.dim) * row_bytes(settings_.hidden) +
                      static_cast<double>(settings_.hidden) * row_bytes(graph_.classes()));
    }

    MemoryNeed training_state() const {
        const bool is_adam = settings_.optimizer == Method::adam;
        const bool two_losses =
            labelled_ && model_.footprint.co_trains && settings_.structure_batches > 0;
        MemoryNeed state = (is_adam ? weights() * 2 : encoder_rows(1)) * (two_losses ? 2 : 1);
        if (model_.footprint.has_context_table)
            state = state + by_node(dim_) + (is_adam ? by_node(dim_) * 2 : by_node(1));
        return state + head() * 2;
    }

    // The best weights so far, and their average.
    MemoryNeed copies_of_weights() const {
        if (split_.validation_count == 0 || settings_.patience == 0) return {};
        return (weights() + head()) * (settings_.averaging > 0 ? 2 : 1);
    }

    // A FeatureBatch of that many rows, and the BatchPool that a team makes of them.
    MemoryNeed input_batch(double rows, double dropout) const {
        if (has_table_) return {};
        if (graph_.dense_features) {
            const double joined = rows * row_bytes(graph_.features + 1 + context_columns_);
            const double pooled = rank_.team_size * (joined + rows * row_bytes(dim_));
            return own(2.25 * joined) + shared(rank_.team_size > 1 ? pooled : 0);
        }
        constexpr double entry_bytes = 8 * 1.25;  // With the room to grow.
        constexpr double dealing_bytes = 3 * 12;  // Listed, grouped and received.
        const bool pools = rank_.team_size > 1;
        const double entries =
            rows * (1 + static_cast<double>(rank_.load.feature_entries) / std::max(1.0, nodes_));
        const double left = entries * (1 - dropout);
        const double as_matrix = rows * row_bytes(graph_.features + 1);
        const bool is_dense = left > 0.3 * rows * static_cast<double>(graph_.features + 1);
        const double forward = entries * entry_bytes + (is_dense ? as_matrix : 0);
        const double by_column = is_dense ? 0 : left * entry_bytes;
        const double dense = rows * row_bytes(context_columns_);
        const MemoryNeed alone = own(forward + by_column + dense * 1.25 + 16 * rows);
        if (!pools) return alone;
        return alone + own(left * (dealing_bytes + entry_bytes) + (is_dense ? as_matrix : 0)) +
               shared(rank_.team_size * (dense + rows * row_bytes(dim_)));
    }

    // StructureSteps, with its samplers.
    MemoryNeed structure_steps() const {
        if (settings_.structure_batches == 0) return {};
        const double all_edges = 2 * static_cast<double>(graph_.edges);
        const double pairs =
            std::min(static_cast<double>(settings_.batch_size), all_edges) * edges_ / all_edges;
        const double negatives =
            pairs * static_cast<double>(settings_.own_negatives()) +
            static_cast<double>(settings_.negative_sets * settings_.shared_negatives);
        const double wanted = 2 * pairs + negatives;
        const double cut = static_cast<double>(rank_.load.cut_edges) / std::max(1.0, edges_);
        const double remote = pairs * cut + negatives * (1 - nodes_ / all_nodes());
        const double own_rows = distinct_of(wanted, nodes_ * model_.footprint.rows_a_node);
        const double ghosts = distinct_of(remote, all_nodes() - nodes_);
        const double vectors = (2 * (own_rows + ghosts) + ghosts) * row_bytes(dim_);

        constexpr double planning_bytes_a_row = 40;  // Its id, its places and their numbering.
        const double steps_ahead = std::clamp(32768 / std::max(1.0, wanted), 1.0, 64.0);
        const double walkers =
            settings_.walk_length > 1 ? pairs * sizeof(Walker) * (rank_.ranks > 1 ? 4 : 1) : 0;
        const double planning = steps_ahead * (wanted * planning_bytes_a_row + walkers);

        // A window of the epoch's edges, as dealt and as sorted.
        const double dealt = 24 * edges_ / std::clamp(std::ceil(edges_ / (1 << 20)), 1.0, 16.0);
        const double summed_weights = graph_.weighted && settings_.walk_length > 1 ? 4 * edges_ : 0;
        const double degrees = settings_.negative_power > 0 ? 2.5 * all_nodes() : 0;
        return own(vectors + planning + dealt + summed_weights + degrees) +
               input_batch(own_rows, settings_.feature_dropout);
    }

    MemoryNeed label_steps() const {
        if (!labelled_) return {};
        const bool guesses = settings_.self_training > 0;
        const double rows = per_rank(std::min(settings_.label_batch_size, split_.training_count)) *
                            (guesses ? 2 : 1);
        const MemoryNeed batch = own(2 * rows * row_bytes(graph_.classes()));
        if (model_.footprint.full_batch) return batch;
        return batch +
               own(rows * (3 * row_bytes(settings_.dim) + 2 * row_bytes(settings_.hidden))) +
               input_batch(rows, settings_.feature_dropout) +
               (guesses ? by_node(graph_.classes()) * 2 + propagation(graph_.classes(), 2)
                        : MemoryNeed());
    }

    // A convolution holds every node's values at each layer, and their gradients.
    MemoryNeed layers() const {
        if (!model_.footprint.full_batch) return {};
        const MemoryNeed values = model_.has(ModelPart::embedding)
                                      ? by_node(dim_) * 4.25 + by_node(graph_.classes())
                                      : by_node(dim_) * 2;
        return values + propagation(std::max(dim_, graph_.classes()), 1) +
               input_batch(nodes_, settings_.feature_dropout);
    }

    // Beside a table, Planetoid keeps the logits that it computes from all features at once.
    MemoryNeed feature_logits() const {
        if (!model_.footprint.has_context_table || !has_table_ || graph_.features == 0) return {};
        return by_node(graph_.classes()) +
               own(10 * static_cast<double>(rank_.load.feature_entries));
    }

    // The vectors of the Monitor's edges, and a block of nodes before and inside the head.
    MemoryNeed checks() const {
        const bool has_head = labelled_ && !model_.footprint.full_batch;
        return own((per_rank(512) + (has_head ? 2 * 480 : 0)) * row_bytes(settings_.dim));
    }

    // The head's gradient and its transposed weights are each rank's own.
    MemoryNeed learner() const {
        return context() + by_node(basis_columns_) + weights() + head() +
               own(2 * head().rank_bytes) + checks() + structure_steps() + label_steps() +
               layers() + feature_logits();
    }

    MemoryNeed gathering_context() const {
        using enum ContextBlock::Source;
        const Precision precision = context_.precision;
        const Index of_targets = context_.width(targets);
        const MemoryNeed halo = MemoryNeed::most_of(
            {averaging(context_.width(features), context_.reach(features) > 1 ? 2 : 1, precision),
             propagation(floats_to_pack(of_targets, precision), 2)});
        const auto folded = std::ranges::count_if(context_.blocks, &ContextBlock::needs_folds);
        return context() + halo + by_node(of_targets) * static_cast<double>(folded);
    }

    // Fitting the mixture holds four matrices. Applying it holds two, while the table trains.
    MemoryNeed mixing_features() const {
        const MemoryNeed part = by_node(basis_columns_);
        return averaging(basis_columns_, 1) + training_state() +
               MemoryNeed::most_of({weights() + part * 4, learner() + part});
    }

    MemoryNeed refining() const {
        const bool copies_edges = Refinement(settings_).checked_hops() > 0;
        return averaging(dim_, 1, settings_.precision) + own(copies_edges ? 4 * edges_ : 0) +
               own(std::min(nodes_, per_rank(20'000)) * row_bytes(dim_));
    }

    // The smoothed outputs, or else the validation nodes' at each strength.
    MemoryNeed smoothing() const {
        if (const Index columns = settings_.smoothed_columns(graph_.classes());
            columns != graph_.classes())
            return propagation(columns, 2) +
                   own(per_rank(split_.validation_count) * row_bytes(graph_.classes()));
        const double previews = 4 * per_rank(split_.validation_count);
        return propagation(graph_.classes(), 2) +
               own(std::max(nodes_, previews) * row_bytes(graph_.classes()));
    }

    MemoryNeed finding_communities() const {
        return by_node(settings_.dim) +
               (settings_.refinement > 1 ? averaging(settings_.dim, 1) : own(4 * all_nodes()));
    }

    const RankOutline& rank_;
    const GraphInfo& graph_;
    const Split& split_;
    const Settings& settings_;
    const ModelKind& model_;
    double nodes_;  // This rank's, as are the edges.
    double edges_;
    bool labelled_;
    bool has_table_;
    Index basis_columns_;  // Of a vector, those that come from features beside a table.
    Index dim_;            // The others.
    ContextPlan context_;
    Index context_columns_;
};

}  // namespace

Index part_bytes(const GraphInfo& graph, const PartLoad& load) {
    constexpr Index bytes_a_row = 44;  // Three offsets, an id, a name, a label and roles.
    const Index bytes_an_edge = (graph.weighted ? 8 : 4) + (graph.relations.has_tags() ? 2 : 0);
    return bytes_a_row * load.nodes + bytes_an_edge * load.edges +
           (graph.dense_features ? 4 : 8) * load.feature_entries;
}

Index resident_bytes(const GraphInfo& graph, int ranks) {
    constexpr Index program_bytes = 24 << 20;  // With its libraries.
    constexpr Index messaging_bytes = 4 << 20;
    return program_bytes + (ranks > 1 ? messaging_bytes : 0) + 4 * graph.nodes;
}

MemoryNeed training_memory(const RankOutline& rank, const RunPlan& plan, const Extras& extras,
                           Index runs) {
    constexpr double least_useful_ceiling = 0.3;
    std::vector<AttemptMemory> attempts;
    for (const Candidate& candidate : plan.race.candidates)
        if (attempts.empty() || candidate.best_possible() >= least_useful_ceiling)
            attempts.emplace_back(rank, plan.split, candidate.settings);

    // Any earlier attempt may be the best so far. A second run shows all that later ones will.
    MemoryNeed peak;
    MemoryNeed best;
    for (Index run = 0; run < std::min<Index>(runs, 2); ++run) {
        for (const AttemptMemory& attempt : attempts) {
            peak = MemoryNeed::most_of({peak, best + attempt.peak(extras)});
            best = MemoryNeed::most_of({best, attempt.kept()});
        }
    }
    return peak;
}

}  // namespace ucmf
