// Whether the way round that a file lists its edges means anything.
#pragma once

#include "ucmf/formats/input.hpp"

namespace ucmf::formats {

/// Each node's place if the ids were sorted as a person would, with n9 before n10. Empty if that
/// is the order of the nodes.
std::vector<NodeId> natural_places(const NodeNames& names);

/// The value of --direction, given whether the file says that it has none.
inline std::string_view direction_asked(const InputOptions& options, bool is_undirected) {
    if (options.keeps_tags && options.direction.empty() && !is_undirected) return "keep";
    return is_undirected && options.direction != "keep" ? std::string_view("ignore")
                                                        : options.direction;
}

/// Decides for each relation of a graph that was just built, and drops tags that then say nothing.
/// An undirected graph is often stored with the lower id first, and its ids may be sorted by class,
/// so unless `flag` is "keep", that is no direction. `places` are from `natural_places`. It also
/// finds two sides that nothing marks. With `ranks` it is collective, and `graph` is this rank's
/// block.
void settle_direction(std::string_view flag, std::span<const NodeId> places, Graph& graph,
                      const Communicator* ranks = nullptr);

/// Gives a two-sided graph its kinds, which are the prefixes of its ids.
void take_sides_from_ids(Graph& block);

/// Applies --direction to a stored graph.
void restate_direction(const InputOptions& options, Graph& block);

}  // namespace ucmf::formats
