// A node may have several labels: a sigmoid for each class, with binary cross-entropy.
#include "ucmf/core/error.hpp"
#include "ucmf/exchange/node_order.hpp"
#include "ucmf/objective/classes.hpp"

namespace ucmf {
namespace {

// Collective. A nodes × classes dataset of 0 and 1; `mark(row, flags)` sets one node's.
void write_label_sets(h5::Writer& file, const Shard& shard, const std::string& dataset,
                      const std::function<void(Index, std::span<std::uint8_t>)>& mark) {
    const Index classes = shard.info.classes();
    write_by_node<std::uint8_t>(
        file, shard, dataset, classes, [&](Range rows, std::span<std::uint8_t> out) {
            std::ranges::fill(out, 0);
            for (Index row = rows.first; row < rows.last; ++row)
                mark(row, out.subspan((row - rows.first) * classes, classes));
        });
}

class LabelSet final : public Classes {
public:
    bool gives_shares() const override { return false; }

    void require_suitable(const Settings& settings, const GraphProfile& /*graph*/) const override {
        if (settings.self_training > 0) throw InputError("--self-training needs one label a node");
        if (settings.select_by == SelectBy::auc)
            throw InputError(
                "--select-by auc needs two classes and one label a node; try macro-f1");
    }

    SelectBy measure_for(const GraphProfile& /*graph*/) const override {
        return SelectBy::accuracy;
    }

    void to_outputs(View logits) const override {
        for (Index row = 0; row < logits.rows; ++row)
            for (float& value : logits.row(row)) value = 1 / (1 + std::exp(-value));
    }

    float log_odds(float probability) const override {
        return std::log(std::max(probability, 1e-12F) / std::max(1 - probability, 1e-7F));
    }

    double loss(View logits, ConstView targets, std::span<const float> weights) const override {
        to_outputs(logits);
        double total = 0;
        for (Index row = 0; row < logits.rows; ++row)
            for (Index label = 0; label < logits.columns; ++label) {
                total += weights[row] * surprise(targets[row][label], logits[row][label]);
                total += weights[row] * surprise(1 - targets[row][label], 1 - logits[row][label]);
                logits[row][label] = weights[row] * (logits[row][label] - targets[row][label]);
            }
        return total;
    }

    void backpropagate(const float* outputs, const float* slopes,
                       std::span<float> gradient) const override {
        for (std::size_t at = 0; at < gradient.size(); ++at)
            gradient[at] += outputs[at] * (slopes[at] - outputs[at] * slopes[at]);
    }

    void calibrate(const Calibration& calibration, View outputs) const override {
        if (calibration.offsets.empty()) return;
        const auto sharpness = static_cast<float>(calibration.sharpness);
        for (Index row = 0; row < outputs.rows; ++row)
            for (Index label = 0; label < outputs.columns; ++label)
                outputs[row][label] =
                    sharpness * log_odds(outputs[row][label]) + calibration.offsets[label];
        to_outputs(outputs);
    }

    // One offset serves all classes.
    Calibration fit_calibration(const Task& task, Outputs validation) const override {
        return fit_log_odds(task, validation, std::vector<float>(validation.values.columns(), 1));
    }

    void write_predictions(h5::Writer& file, const Shard& shard,
                           const Predictions& predictions) const override {
        write_by_node(file, shard, "/probabilities", predictions.outputs.view());
        std::vector<Index> predicted;
        write_label_sets(file, shard, "/predicted_labels", [&](Index row, auto flags) {
            decide(predictions.outputs.row(row), {}, predicted);
            for (const Index label : predicted) flags[label] = 1;
        });
    }

    void write_targets(h5::Writer& file, const Shard& shard) const override {
        write_label_sets(file, shard, "/nodes/labels", [&](Index row, auto flags) {
            for (const std::int32_t label : shard.labels.columns_of(row)) flags[label] = 1;
        });
    }

    SparseRows read_targets(const Communicator& comm, const h5::Reader& file, const Shard& shard,
                            std::span<const NodeId> node_of_row) const override {
        Matrix flags(shard.rows(), shard.info.classes());
        read_by_node(comm, file, shard, "/nodes/labels", flags, node_of_row);
        SparseRows labels;
        for (Index row = 0; row < shard.rows(); ++row) {
            for (std::int32_t label = 0; label < flags.columns(); ++label)
                if (flags[row][label] != 0) labels.columns.push_back(label);
            labels.end_row();
        }
        return labels;
    }

private:
    // Those above one half, and the likeliest in any case.
    void decide(std::span<const float> probabilities, std::span<const float> /*favours*/,
                std::vector<Index>& predicted) const override {
        predicted.clear();
        for (Index label = 0; label < std::ssize(probabilities); ++label)
            if (probabilities[label] > 0.5F) predicted.push_back(label);
        if (predicted.empty()) predicted.push_back(argmax(probabilities));
    }

    void assess_further(const Task& /*task*/, const std::vector<NodeId>& /*test*/,
                        const Scores& scores, const Predictions& /*predictions*/,
                        Assessment& assessment) const override {
        assessment.metrics["test_micro_f1"] = scores.micro_f1;
    }
};

}  // namespace

const Objective& label_set_objective() {
    static const LabelSet objective;
    return objective;
}

}  // namespace ucmf
