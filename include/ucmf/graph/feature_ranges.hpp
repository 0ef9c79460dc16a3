// What a model saw of each feature, so that it can tell values on which its answers mean little.
#pragma once

#include "ucmf/graph/shard.hpp"

namespace ucmf {

/// Of one unscaled column, over the nodes that have features. Result files hold these fields.
struct FeatureRange {
    float least = 0;
    float most = 0;
    float nonzeros = 0;
    float nonzero_share = 0;
    float log_mean = 0;  ///< Of the sizes of the non-zeros, which heavy tails hardly move.
    float log_deviation = 0;
};

/// Collective. One for each feature. They also cover the `earlier` ones, if there are any.
std::vector<FeatureRange> measure_ranges(const Communicator& comm, const Shard& shard,
                                         std::span<const FeatureRange> earlier = {});

struct StrayFeature {
    Index column;
    FeatureRange found;
};

/// Collective. The columns of which a good share is far beyond the range that was `seen`, or whose
/// typical size is another altogether. A few outliers, as a grown graph has them, are no reason.
std::vector<StrayFeature> find_stray_features(const Communicator& comm, const Shard& shard,
                                              std::span<const FeatureRange> seen);

}  // namespace ucmf
