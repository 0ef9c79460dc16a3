// The numbers of a large file of features, which the ranks read in shares.
#pragma once

#include "ucmf/formats/parallel/slices.hpp"

namespace ucmf::formats {

/// Some consecutive rows of the file, in rank order.
struct FeatureShare {
    std::vector<float> numbers;  ///< A row after another, with NaN for a missing one.
    FeaturesElsewhere summary;   ///< Of all ranks' rows.

    Index width() const { return std::ssize(summary.columns); }
    Index rows() const { return std::ssize(numbers) / width(); }
};

/// Collective, both. Nothing unless `options.features` is large, and is a table with several
/// columns of plain numbers, or else a .npy matrix.
std::optional<FeatureShare> read_table_share(const Communicator& comm, const InputOptions& options);
std::optional<FeatureShare> read_array_share(const Communicator& comm, const InputOptions& options);

/// Collective. Sends each row to the block of its node, and adds its features to those that rank 0
/// has read. Rank r's block starts at `first_nodes[r]`.
void join_feature_share(const Communicator& comm, FeatureShare share,
                        std::span<const Index> first_nodes, Graph& block);

}  // namespace ucmf::formats
