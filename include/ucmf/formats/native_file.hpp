// The native graph file: HDF5 with CSR arrays, of which each rank reads or writes one block.
// docs/files.md gives the layout.
#pragma once

#include "ucmf/comm/communicator.hpp"
#include "ucmf/graph/graph.hpp"
#include "ucmf/hdf5/writer.hpp"

namespace ucmf {

bool is_native_graph(const std::string& path);

/// One of `blocks` runs of consecutive nodes; by default the whole graph.
Graph read_native_graph(const std::string& path, int block = 0, int blocks = 1);

/// Collective. The ranks' blocks, in rank order, make up the graph; a block may be empty.
void write_native_graph(const Communicator& comm, const std::string& path, const Graph& block);

/// `/nodes/id`, which graph and result files share.
NodeNames read_node_names(const h5::Reader& file, std::optional<Range> range = {});
/// Collective. Joins the ranks' names in rank order.
void write_node_names(h5::Writer& file, const NodeNames& names);

/// `/feature_names`, which graphs and results have if their features were named.
std::vector<std::string> read_feature_names(const h5::Reader& file, Index features);
/// Collective.
void write_feature_names(h5::Writer& file, const std::vector<std::string>& names);

/// `GraphInfo::reading` as the bytes of `dataset`, which is left out if there are none.
std::string read_reading(const h5::Reader& file, const std::string& dataset);
/// Collective.
void write_reading(h5::Writer& file, const std::string& dataset, const std::string& reading);

}  // namespace ucmf
