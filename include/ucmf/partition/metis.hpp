#pragma once

#include "ucmf/comm/communicator.hpp"
#include "ucmf/core/sparse_rows.hpp"

namespace ucmf {

std::string metis_version();

/// About the most that METIS holds for such a graph.
Index metis_bytes(Index nodes, Index edges);

/// Throws InputError for a graph that serial METIS cannot take on this machine.
void check_fits_metis(Index nodes, Index edges);

/// Each node's part, with few edges cut and the nodes' `work` balanced. The adjacency's values, if
/// it has any, say how many edges each entry stands for.
std::vector<std::int32_t> metis_parts(const SparseRows& adjacency, std::span<const Index> work,
                                      int parts);

/// Collective. What `divide` returns on rank 0, on every rank.
std::vector<std::int32_t> parts_from_root(const Communicator& comm, const auto& divide) {
    std::vector<std::int32_t> owners;
    comm.on_root([&] { owners = divide(); });
    comm.broadcast(owners);
    return owners;
}

/// Collective. `metis_parts` for blocks of rows, which rank 0 gathers; every rank gets every node's
/// part. `strengths` take the place of the block's values.
std::vector<std::int32_t> gathered_metis_parts(const Communicator& comm, const SparseRows& block,
                                               std::span<const float> strengths,
                                               std::span<const Index> work, int parts);

}  // namespace ucmf
