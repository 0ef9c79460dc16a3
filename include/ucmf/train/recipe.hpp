#pragma once

#include <vector>

#include "ucmf/graph/split.hpp"
#include "ucmf/train/settings.hpp"

namespace ucmf {

/// All that a recipe may adapt to. Test labels have no part in it.
struct GraphProfile {
    Index nodes = 0;
    Index edges = 0;
    Index features = 0;
    Index classes = 0;
    bool multi_label = false;
    Index training_nodes = 0;
    Index validation_nodes = 0;
    double homophily = 0;  ///< Adjusted, among training and validation nodes; NaN if unknown.
};

/// Collective.
GraphProfile profile_graph(const Communicator& comm, const Shard& shard, const Split& split);

/// The settings to try, likeliest first; validation picks among them. What is `given` holds in
/// all of them. Throws InputError if the model cannot learn from this graph.
std::vector<Settings> recipe(const GivenSettings& given, const GraphProfile& graph);

/// The given settings that mean nothing to the given model.
std::vector<std::string> unused_settings(const GivenSettings& given);

}  // namespace ucmf
