#pragma once

#include "ucmf/graph/feature_ranges.hpp"

namespace ucmf {

enum class Scaling { automatic, row_sum, standard, max_abs, none, robust };
inline constexpr std::array<std::string_view, 6> scaling_names{"auto",    "row-sum", "standard",
                                                               "max-abs", "none",    "robust"};

inline std::string name_of(Scaling kind) {
    return std::string(scaling_names[static_cast<int>(kind)]);
}

/// How raw features become the encoder's input. It is stored with a model.
struct FeatureScaling {
    Scaling kind = Scaling::none;
    std::vector<float> shifts;   ///< For `standard`: each column's mean.
    std::vector<float> factors;  ///< For `standard` and `max_abs`: one for each column.
    /// For `robust`, which first turns each value into asinh(value / knee); 0 leaves a column
    /// alone.
    std::vector<float> knees;
    /// What it was made for. None for `row_sum`, to which a column's size means nothing by itself.
    std::vector<FeatureRange> ranges;

    /// Leaves the features dense if it centres them, and else sparse.
    void apply(Shard& shard) const;
};

/// Whether `automatic` also looks for what tables of measurements have: numbers beside one-hot
/// columns, and heavy tails.
enum class TableRules { ignore, apply };

/// Collective. `automatic` picks `row_sum` for counts and other non-negative features of one
/// scale; else `standard`, or `max_abs` where centring would fill in a sparse matrix.
FeatureScaling fit_scaling(const Communicator& comm, const Shard& shard, Scaling kind,
                           TableRules rules = TableRules::ignore);

}  // namespace ucmf
