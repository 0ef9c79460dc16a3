// Moving the blocks of a graph between ranks. Every function is collective.
#pragma once

#include "ucmf/comm/communicator.hpp"
#include "ucmf/graph/graph.hpp"

namespace ucmf {

/// Gives every rank rank 0's `info`.
void broadcast_info(const Communicator& comm, GraphInfo& info);

/// Gives every rank a copy of rank 0's rows and their names.
void broadcast_rows(const Communicator& comm, Graph& block);

/// Makes the features dense on all ranks, if that is the smaller form or is the form already.
void choose_form_of_features(const Communicator& comm, Graph& block);

/// Replaces each rank's rows by those that `rank_of` their node sends to it, in the input's order.
/// The names and `first` stay as they were.
void move_rows(const Communicator& comm, Graph& block, const std::function<int(NodeId)>& rank_of);

}  // namespace ucmf
