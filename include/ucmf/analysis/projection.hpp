#pragma once

#include "ucmf/core/matrix.hpp"

namespace ucmf {

/// A place in the plane for each row, such that rows which are near each other stay near.
///
/// This is exact t-SNE (van der Maaten and Hinton 2008), started from the first two principal
/// components, so the same rows give the same picture. Time and memory grow with the square of
/// the row count: pass a sample of a thousand or two. All values must be finite.
std::vector<std::array<float, 2>> project_to_plane(ConstView rows);

}  // namespace ucmf
