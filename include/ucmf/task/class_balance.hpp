// How unequal the classes are, and what the loss does about it. Test labels have no part in this.
#pragma once

#include "ucmf/graph/split.hpp"
#include "ucmf/task/settings.hpp"

namespace ucmf {

/// Whether a class has under a fifth of an even share of the training and validation labels.
bool is_rare(const Split& split, Index label);

/// Each class's weight in the loss, with a mean of 1 over the training labels.
std::vector<float> class_weights(ClassWeights rule, const Split& split);

/// Of two classes, the one that was named, or else the rarer among the training and validation
/// labels.
Index positive_class(const Split& split);

}  // namespace ucmf
