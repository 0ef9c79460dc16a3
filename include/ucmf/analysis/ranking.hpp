#pragma once

#include "ucmf/comm/communicator.hpp"

namespace ucmf {

struct Ranked {
    float score;
    std::int32_t positive;  ///< 0 or 1.
};

/// How well scores put positives before negatives. All are NaN unless there are some of each.
struct Ranking {
    static constexpr double undefined = std::numeric_limits<double>::quiet_NaN();

    double auc = undefined;  ///< Ties count half.
    double average_precision = undefined;
    double hits_at_50 = undefined;  ///< The share of positives above the 50th best negative.
    double hits_at_100 = undefined;
};

/// Collective. Over the items of all ranks, which rank 0 sorts.
Ranking assess_ranking(const Communicator& comm, std::span<const Ranked> items);

}  // namespace ucmf
