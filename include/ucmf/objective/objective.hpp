// What is predicted. The models turn a node into a row of logits and know no more; the objective
// says what those mean: their loss, how they are judged and calibrated, and how files hold them.
// A new kind of target is one more implementation, and a line in `objective_of`.
#pragma once

#include "ucmf/analysis/metric.hpp"
#include "ucmf/hdf5/writer.hpp"
#include "ucmf/task/task.hpp"

namespace ucmf {

/// A model's outputs for some rows of the shard.
struct Outputs {
    std::vector<NodeId> rows;
    Matrix values;  ///< Row i is for `rows[i]`.

    /// `all` has a row for each of the shard's.
    static Outputs of(std::vector<NodeId> rows, ConstView all);
};

/// Turns a model's outputs into the user's numbers, with their intervals. Files store the fields in
/// this order.
struct NumberFit {
    TargetScale scale;
    double factor = 1;  ///< A logarithm's best guess lies below the mean, and this makes up for it.
    double half_width = not_measured;  ///< Of a 90% interval, as an output.
    double residual_share = 0;         ///< How much of the training nodes' spread errors is added.

    double prediction(float output) const { return factor * scale.restored(output); }
    std::array<double, 2> interval(float output) const;
};

/// Turns a model's outputs into probabilities that mean what they say, and those into decisions.
struct Calibration {
    double sharpness = 1;        ///< The factor on the log odds.
    std::vector<float> offsets;  ///< Then added to them, one a class; none if not calibrated.
    /// Factors for choosing a class. A rare one is seldom the likeliest, and would never be
    /// flagged.
    std::vector<float> favours;
    NumberFit numbers;
};

/// What a trained model says about every row of the shard.
struct Predictions {
    Matrix outputs;        ///< Smoothed and calibrated; empty without labels.
    double smoothing = 0;  ///< The strength that was used.
    Calibration calibration;
};

/// What models are compared by on the validation nodes.
struct Merit {
    double score = -1;  ///< As `select_by` says. Higher is better, and 1 is perfect.
    double loss = 0;    ///< Breaks ties, which are common with few nodes.

    bool beats(const Merit& other) const {
        return score > other.score || (score == other.score && loss < other.loss);
    }
};

struct Verdict {
    Merit merit;
    double accuracy = not_measured;
};

struct Assessment {
    Merit merit;
    Metrics metrics;
    Metrics trivial;  ///< What a guess would score that knows only the classes' shares.
    std::vector<Index> confusion;         ///< Of the test nodes, where there is such a matrix.
    std::optional<Index> positive_class;  ///< Of two: the one that precision is about.
};

/// Names the scores that are no better than the trivial ones; empty if there is none.
std::string describe_trivial_scores(const Assessment& assessment);

/// The functions that take a task or a file are collective.
class Objective {
public:
    virtual ~Objective() = default;

    /// Whether a node's outputs are shares of one whole, so that any multiple means the same.
    virtual bool gives_shares() const = 0;
    /// Throws InputError for settings that make no sense for it.
    virtual void require_suitable(const Settings& settings, const GraphProfile& graph) const = 0;
    /// What validation should go by on this graph.
    virtual SelectBy measure_for(const GraphProfile& graph) const = 0;

    virtual void set_targets(const Task& task, NodeId row, std::span<float> targets) const = 0;
    virtual void to_outputs(View logits) const = 0;
    /// Returns Σ weights[row] · loss(targets[row], logits[row]), and replaces the logits by its
    /// gradient.
    virtual double loss(View logits, ConstView targets, std::span<const float> weights) const = 0;
    /// Adds to one node's gradient by its logits what follows from the `slopes` by its `outputs`.
    virtual void backpropagate(const float* outputs, const float* slopes,
                               std::span<float> gradient) const = 0;

    virtual Calibration fit_calibration(const Task& task, Outputs validation) const = 0;
    virtual void calibrate(const Calibration& calibration, View outputs) const = 0;

    virtual Verdict judge(const Task& task, const Outputs& validation,
                          const Calibration& calibration) const = 0;
    /// The only place where test labels are read.
    virtual Assessment assess(const Task& task, const Predictions& predictions) const = 0;
    /// What the user should be warned of, such as a model that is no better than a guess.
    virtual std::vector<std::string> doubts(const Task& task,
                                            const Predictions& predictions) const = 0;

    virtual void write_predictions(h5::Writer& file, const Shard& shard,
                                   const Predictions& predictions) const = 0;
    virtual void write_targets(h5::Writer& file, const Shard& shard) const = 0;
    /// Those that `write_targets` stored, by the shard's rows. `node_of_row` is as for
    /// `read_by_node`.
    virtual SparseRows read_targets(const Communicator& comm, const h5::Reader& file,
                                    const Shard& shard,
                                    std::span<const NodeId> node_of_row) const = 0;
};

const Objective& one_class_objective();
const Objective& label_set_objective();
const Objective& number_objective();

const Objective& objective_of(Target target);
inline const Objective& objective_of(const Task& task) {
    return objective_of(task.shard.info.target);
}

}  // namespace ucmf
