// Which paths of relations are worth a block of context. There may be thousands, so they are judged
// on a sample of random walks from training nodes, and only the best are computed.
#pragma once

#include "ucmf/context/context.hpp"

namespace ucmf {

/// Collective. Fills the plan's room for paths. The rest of `fit`, but for its factors, is ready.
/// It reads the labels of training nodes only.
void choose_paths(const Communicator& comm, const Shard& shard, const Split& split,
                  ContextFit& fit);

/// The most passes that the chosen paths take together, each over the edges of one channel.
Index most_path_passes(const GraphInfo& graph);

}  // namespace ucmf
