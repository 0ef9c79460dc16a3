#pragma once

#include "ucmf/exchange/propagator.hpp"
#include "ucmf/learners/model_kind.hpp"
#include "ucmf/train/classifier.hpp"
#include "ucmf/train/encoder_update.hpp"

namespace ucmf {

/// Two graph convolutions, trained on the whole graph at once. A cycle is one epoch.
///
///   gcn      softmax(Â · relu(Â X W₀) · W₁)                           Kipf and Welling 2017
///   fastgcn  the same, with an importance sample of the hidden rows   Chen, Ma and Xiao 2018
///
/// The embedding is the output of the first convolution. Without features, X W₀ is a table.
class Convolution final : public Learner {
public:
    enum class HiddenRows { all, sampled };

    static std::vector<ModelKind> kinds();

    /// Collective.
    Convolution(const Task& task, HiddenRows hidden_rows);

    CycleReport train_cycle(Index cycle, bool measure) override;
    void prepare_inference() override;
    void embed(std::span<const NodeId> rows, View out) override;
    void classify(std::span<const NodeId> rows, View probabilities) override;
    Tensors parameters() override;
    Tensors training_state() override;

private:
    /// `cycle` is unset for inference.
    void forward(std::optional<Index> cycle);
    void backward(Index cycle);
    void weigh_hidden_rows();
    void sample_hidden_rows(Index cycle);

    Task task_;
    bool samples_;
    std::vector<NodeId> all_rows_;
    Propagator propagator_;
    LabelSampler labels_;
    Encoder encoder_;
    EncoderUpdate encoder_update_;
    DenseLayer second_layer_;
    Optimiser second_optimiser_;
    DropoutMask table_mask_;
    std::vector<float> sample_chances_;  // These two are for fastgcn only.
    std::vector<float> sample_weights_;
    Matrix projected_;
    Matrix hidden_;
    Matrix layer_input_;
    Matrix logits_;
    Matrix training_logits_;
    Matrix hidden_gradient_;
};

}  // namespace ucmf
