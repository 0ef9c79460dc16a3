// What the two objectives with classes share. Their outputs are a probability for each class.
#pragma once

#include "ucmf/objective/objective.hpp"

namespace ucmf {

const Objective& one_class_objective();
const Objective& label_set_objective();

struct Scores {
    double accuracy = 0;  ///< The share of nodes for which every decision is right.
    double micro_f1 = 0;  ///< With one label a node, the same as the accuracy.
    double macro_f1 = 0;  ///< Over the classes that occur or are predicted.
    double loss = 0;      ///< The mean of −log p over the true labels.
};

class Classes : public Objective {
public:
    void set_targets(const Shard& shard, NodeId row, std::span<float> targets) const override;
    void calibrate(const Calibration& calibration, View outputs) const override;
    Verdict judge(const Task& task, const Outputs& validation,
                  const Calibration& calibration) const override;
    Assessment assess(const Task& task, const Predictions& predictions) const override;
    std::vector<std::string> doubts(const Task& task,
                                    const Predictions& predictions) const override;

    /// The logit that would give this probability.
    virtual float log_odds(float probability) const = 0;

protected:
    /// Sets `predicted` to 1 for the classes that a node is given, and to 0 for the others.
    virtual void decide(std::span<const float> probabilities, std::span<const float> favours,
                        std::span<std::uint8_t> predicted) const = 0;
    /// Collective. Adds what only this objective measures.
    virtual void assess_further(const Task& task, const Outputs& test, const Scores& scores,
                                const Calibration& calibration, Assessment& assessment) const = 0;

    /// Collective.
    Scores score(const Task& task, const Outputs& sample,
                 std::span<const float> favours = {}) const;
    /// Collective. The sharpness, and the one factor on the classes' `gaps` that gives the offsets.
    Calibration fit_log_odds(const Task& task, const Outputs& sample,
                             std::vector<float> gaps) const;

    /// −target · log probability.
    static float surprise(float target, float probability) {
        return target == 0 ? 0 : -target * std::log(probability + 1e-30F);
    }
};

}  // namespace ucmf
