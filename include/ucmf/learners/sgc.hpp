#pragma once

#include "ucmf/exchange/propagator.hpp"
#include "ucmf/learners/model_kind.hpp"
#include "ucmf/sampling/label_sampler.hpp"
#include "ucmf/train/encoder_update.hpp"
#include "ucmf/train/learner.hpp"

namespace ucmf {

/// softmax(Â Â X W + b), from Wu et al. 2019. A cycle is one epoch, and the embedding is the
/// logits. X W is propagated in every epoch, since Â Â X is far denser than X.
class Sgc final : public Learner {
public:
    static std::vector<ModelKind> kinds();

    /// Collective.
    explicit Sgc(const Task& task);

    CycleReport train_cycle(Index cycle, bool measure) override;
    void prepare_inference() override;
    void embed(std::span<const NodeId> rows, View out) override;
    void classify(std::span<const NodeId> rows, View probabilities) override;
    Tensors parameters() override;
    Tensors training_state() override;

private:
    /// Collective, all three.
    void forward(const Dropout& dropout);
    void propagate_twice(ConstView in, View out);
    void update_bias(Index cycle, ConstView logit_gradient);

    Task task_;
    std::vector<NodeId> all_rows_;
    Propagator propagator_;
    LabelSampler labels_;
    Encoder encoder_;
    EncoderUpdate encoder_update_;
    Matrix bias_;  // Not the encoder's, which Â would scale by each node's degree.
    Matrix bias_gradient_;
    Optimiser bias_optimiser_;
    Matrix projected_;
    Matrix propagated_;
    Matrix training_logits_;
};

}  // namespace ucmf
