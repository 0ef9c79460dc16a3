#pragma once

#include "ucmf/exchange/propagator.hpp"

namespace ucmf {

/// Spreads class probabilities over the graph: P ← strength · Â · P + (1 − strength) · P₀.
class Smoother {
public:
    /// Collective.
    Smoother(const Communicator& comm, const Shard& shard);

    /// Collective. Both matrices have a row for each of the shard's. A node without edges keeps
    /// its probabilities.
    void smooth(ConstView probabilities, double strength, Matrix& smoothed);

private:
    Propagator propagator_;
    bool multi_label_;
    std::vector<float> gathered_;
};

}  // namespace ucmf
