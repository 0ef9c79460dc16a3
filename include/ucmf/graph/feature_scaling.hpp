#pragma once

#include <array>
#include <string>
#include <string_view>

#include "ucmf/graph/shard.hpp"

namespace ucmf {

enum class Scaling { automatic, row_sum, standard, max_abs, none };
inline constexpr std::array<std::string_view, 5> scaling_names{"auto", "row-sum", "standard",
                                                               "max-abs", "none"};

inline std::string name_of(Scaling kind) {
    return std::string(scaling_names[static_cast<int>(kind)]);
}

/// How raw features become the encoder's input. It is stored with a model.
struct FeatureScaling {
    Scaling kind = Scaling::none;
    std::vector<float> shifts;   ///< For `standard`: each column's mean.
    std::vector<float> factors;  ///< For `standard` and `max_abs`: one for each column.

    void apply(SparseRows& features) const;
};

/// Collective. `automatic` picks `row_sum` for counts and other non-negative features of one
/// scale; else `standard`, or `max_abs` where centring would fill in a sparse matrix.
FeatureScaling fit_scaling(const Communicator& comm, const Shard& shard, Scaling kind);

}  // namespace ucmf
