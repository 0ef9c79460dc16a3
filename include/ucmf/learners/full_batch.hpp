// What the descriptions of the graph convolutions share.
#pragma once

#include "ucmf/learners/model_kind.hpp"

namespace ucmf {

/// Kipf and Welling's settings, which the other convolutions start from.
Settings gcn_settings(Settings start);

/// A model whose cycle is one epoch over the whole graph. It lacks `published` and `make`.
ModelKind full_batch_kind(std::string_view name);

}  // namespace ucmf
