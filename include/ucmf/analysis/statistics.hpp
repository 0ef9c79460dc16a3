#pragma once

#include "ucmf/core/types.hpp"

namespace ucmf {

struct Summary {
    double mean = 0;
    double deviation = 0;  ///< Of a sample, so divided by count - 1; 0 for one value.
    Index count = 0;
};

Summary summarise(std::span<const double> values);

/// A difference is called significant where its p-value is below this.
constexpr double significance_level = 0.05;

/// The two-sided p-value of Welch's t-test for equal means, which allows unequal variances.
/// Nothing unless both samples have two values or more, all finite.
std::optional<double> welch_p_value(const Summary& first, const Summary& second);

}  // namespace ucmf
