#pragma once

#include "ucmf/graph/graph.hpp"

namespace ucmf {

/// All that a recipe may adapt to. Test labels have no part in it.
struct GraphProfile {
    Index nodes = 0;
    Index edges = 0;
    Index features = 0;
    Index classes = 0;
    Target target = Target::one_class;
    Index training_nodes = 0;
    Index validation_nodes = 0;
    double homophily = 0;        ///< Adjusted, among training and validation nodes; NaN if unknown.
    double commonest_share = 0;  ///< Of the training and validation labels.
    /// The validation accuracy of plain label propagation; 0 where it is not measured.
    double propagation_accuracy = 0;
};

}  // namespace ucmf
