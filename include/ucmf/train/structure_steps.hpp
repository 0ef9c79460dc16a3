#pragma once

#include "ucmf/sampling/pair_sampler.hpp"
#include "ucmf/train/encoder_update.hpp"
#include "ucmf/train/learner.hpp"

namespace ucmf {

/// Trains an encoder to give the ends of edges, or of short walks, like vectors.
class StructureSteps {
public:
    /// Collective.
    StructureSteps(const Task& task, Encoder& encoder, Hops hops = Hops::even);

    /// Collective. Takes the b steps of one cycle, and measures the last one's loss if asked.
    void run_cycle(Index cycle, bool measure, CycleReport& report);

    Optimiser& optimiser() { return update_.optimiser(); }

private:
    double take_step(Index step, bool measure);
    /// Fills `vectors_`.
    void encode_and_fetch(Index step, const StepPlan& plan);

    Task task_;
    Encoder& encoder_;
    Index pooled_;  // Negatives, whose rows follow the ghosts.
    std::optional<CommonRows> negatives_;
    PairSampler sampler_;
    Matrix vectors_;  // These two outlive the transfers of `exchange_`.
    Matrix gradient_;
    Exchange exchange_;
    StructureLoss loss_;
    EncoderUpdate update_;
    std::vector<NodeId> exported_rows_;
};

}  // namespace ucmf
