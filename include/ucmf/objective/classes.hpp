// What the two objectives with classes share. Their outputs are a probability for each class.
#pragma once

#include "ucmf/objective/objective.hpp"

namespace ucmf {

struct Scores {
    double accuracy = 0;  ///< The share of nodes for which every decision is right.
    double micro_f1 = 0;  ///< With one label a node, the same as the accuracy.
    double macro_f1 = 0;  ///< Over the classes that occur or are predicted.
    double loss = 0;      ///< The mean of −log p over the true labels.
};

class Classes : public Objective {
public:
    void set_targets(const Task& task, NodeId row, std::span<float> targets) const override;
    Verdict judge(const Task& task, const Outputs& validation,
                  const Calibration& calibration) const override;
    Assessment assess(const Task& task, const Predictions& predictions) const override;
    std::vector<std::string> doubts(const Task& task,
                                    const Predictions& predictions) const override;

    /// The logit that would give this probability.
    virtual float log_odds(float probability) const = 0;

protected:
    /// What is said of one node.
    struct Answer {
        std::span<const float> probabilities;
        std::vector<Index> classes;
    };
    /// For one of some rows, by its place among them.
    using AnswerAt = std::function<const Answer&(Index)>;

    /// Replaces `predicted` by the classes that a node is given, rising.
    virtual void decide(std::span<const float> probabilities, std::span<const float> favours,
                        std::vector<Index>& predicted) const = 0;
    /// Collective. Adds what only this objective measures on the `test` rows.
    virtual void assess_further(const Task& task, const std::vector<NodeId>& test,
                                const Scores& scores, const Predictions& predictions,
                                Assessment& assessment) const = 0;

    /// Collective, both.
    static Scores score(const Task& task, std::span<const NodeId> rows, const AnswerAt& answer_at);
    Scores score(const Task& task, const Outputs& sample,
                 std::span<const float> favours = {}) const;
    /// Fills and returns `answer`.
    const Answer& answer_for(std::span<const float> probabilities, std::span<const float> favours,
                             Answer& answer) const;
    /// Collective. The sharpness, and the one factor on the classes' `gaps` that gives the offsets.
    Calibration fit_log_odds(const Task& task, const Outputs& sample,
                             std::vector<float> gaps) const;

    /// −target · log probability.
    static float surprise(float target, float probability) {
        return target == 0 ? 0 : -target * std::log(probability + 1e-30F);
    }
};

}  // namespace ucmf
