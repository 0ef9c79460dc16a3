#pragma once

#include "ucmf/graph/split.hpp"
#include "ucmf/task/settings.hpp"

namespace ucmf {

/// Between the user's numbers and those that a model learns, which have mean 0 and deviation 1.
/// Files store the fields in this order.
struct TargetScale {
    /// If not 0, a number first becomes asinh(number / knee), which is a logarithm far from 0.
    double knee = 0;
    double mean = 0;
    double deviation = 1;
    /// Of the training nodes, in the user's unit.
    double least = -HUGE_VAL;
    double most = HUGE_VAL;

    float standardised(double number) const {
        return static_cast<float>((bent(number) - mean) / deviation);
    }
    /// It has no sign that the training nodes lack, and a logarithm's guess stays near their range.
    double restored(double value) const;

    /// Collective. Reads the training nodes only. For classes it changes nothing.
    static TargetScale fit(const Communicator& comm, const Shard& shard, const Split& split,
                           NumberScale kind);

private:
    double bent(double number) const { return knee > 0 ? std::asinh(number / knee) : number; }
};

/// Collective. Of the training nodes' numbers: 0 if they are symmetric, and 2 if exponential.
double skewness_of_targets(const Communicator& comm, const Shard& shard, const Split& split);

}  // namespace ucmf
