#pragma once

#include "ucmf/learners/model_kind.hpp"
#include "ucmf/learners/self_training.hpp"
#include "ucmf/train/classifier.hpp"
#include "ucmf/train/structure_steps.hpp"

namespace ucmf {

/// Unitised, co-trained matrix factorisation (Liu, Zhang and Liu), and its ablations.
class Ucmf final : public Learner {
public:
    /// The paper's two switches.
    struct Variant {
        bool unitises;
        Schedule schedule;
    };

    /// Collective.
    Ucmf(const Task& task, Variant variant);

    Index pretraining_cycles() const override { return pretraining_cycles_; }
    CycleReport train_cycle(Index cycle, bool measure) override;
    void finish_training() override;
    bool unitises() const override { return unitises_; }
    void embed(std::span<const NodeId> rows, View out) override { encoder_.encode(rows, {}, out); }
    void classify(std::span<const NodeId> rows, View probabilities) override;
    Tensors parameters() override;
    Tensors training_state() override;

private:
    void take_classification_step(Index step, CycleReport& report);

    Task task_;
    bool unitises_;
    bool co_trains_;
    Index pretraining_cycles_;
    Encoder encoder_;
    std::optional<StructureSteps> structure_;
    LabelSampler labels_;
    std::optional<Classifier> classifier_;
    std::optional<EncoderUpdate> label_update_;
    std::optional<SelfTraining> self_training_;
    Matrix vectors_;
};

/// Collective. The model of `--encoder both`, whose table is a Ucmf.
std::unique_ptr<Learner> make_table_and_features(const Task& task);

}  // namespace ucmf
