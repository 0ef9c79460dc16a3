// What a node's surroundings look like, whatever their features and labels say. Where neighbours
// differ in class, that can tell more than either.
//
// V has the logarithms of a node's degree and of how many features it has. The columns are V, its
// mean, maximum, minimum and deviation over the neighbours, and its mean two hops away. By
// direction, V has both degrees, and the two kinds of neighbour are taken apart.
#pragma once

#include "ucmf/context/context_plan.hpp"

namespace ucmf {

Index shape_columns(Shape shape);

/// Collective. A row for each of the shard's.
Matrix measure_shape(const Communicator& comm, const Shard& shard, Shape shape);

}  // namespace ucmf
