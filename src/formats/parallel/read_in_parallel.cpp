// The ranks parse their shares of the edges and of the features. The nodes are then numbered, and
// each end of an edge and each row of features goes to the rank that builds its node's row.
#include "ucmf/core/memory.hpp"
#include "ucmf/formats/assemble.hpp"
#include "ucmf/formats/direction.hpp"
#include "ucmf/formats/edges/marks.hpp"
#include "ucmf/formats/parallel/edges.hpp"
#include "ucmf/formats/parallel/feature_share.hpp"
#include "ucmf/formats/parallel/parallel.hpp"
#include "ucmf/graph/blocks.hpp"

namespace ucmf::formats {
namespace {

// A rank's nodes, without their edges.
struct Numbered {
    Graph block;
    std::vector<Index> first_nodes;  // Of each rank, and then their count.
    std::vector<NodeId> places;      // Of all nodes; see `natural_places`.
};

// Collective. Where the edges are all there is and their ids are integers, no rank needs them all.
Numbered number_in_place(const Communicator& comm, const InputOptions& options, EdgeShare& edges,
                         ReadReport& report) {
    SpreadKeys keys(comm, edges.pieces);
    Numbered numbered{.first_nodes = comm.starts_of(std::ssize(keys.kept()))};
    if (numbered.first_nodes.back() > most_nodes)
        throw InputError("more than {} nodes", most_nodes);
    Graph& block = numbered.block;
    Elsewhere any_node{{0}};  // Enough for the flags to be checked.
    comm.on_root([&] { block.info = read_graph_around(any_node, {}, options, report).info; });
    broadcast_info(comm, block.info);
    const Range nodes{numbered.first_nodes[comm.rank()], numbered.first_nodes[comm.rank() + 1]};
    keys.renumber(consecutive<Index>(nodes), edges.pieces);
    block.names.numbers = keys.kept();
    block.features = block.labels = SparseRows::empty(nodes.size());
    return numbered;
}

// Collective. Blocks are equal in nodes if those have features, and else in edges.
std::vector<Index> choose_blocks(const Communicator& comm, const GraphInfo& info,
                                 const std::vector<EdgeList>& edges) {
    if (info.features > 0)
        return comm.starts_of(Range{0, info.nodes}.share(comm.rank(), comm.size()).size());
    std::vector<Index> first_nodes = cutting_values(comm, edges);
    first_nodes.insert(first_nodes.begin(), 0);
    first_nodes.push_back(info.nodes);
    return first_nodes;
}

// Collective. Rank 0 joins the ids of all files. Nothing if those are faulty.
std::optional<Numbered> number_on_root(const Communicator& comm, const InputOptions& options,
                                       EdgeShare& edges, ReadReport& report) {
    std::optional<FeatureShare> features = read_array_share(comm, options);
    if (!features) features = read_table_share(comm, options);
    release_free_memory();
    agree_on_text_keys(comm, edges);
    SpreadKeys keys(comm, edges.pieces);
    Elsewhere elsewhere{comm.gather<Key>(keys.kept())};
    if (features) elsewhere.features = std::move(features->summary);
    Graph block;
    const bool is_sound = goes_well(comm, [&] {
        if (!comm.is_root()) return true;
        block = read_graph_around(elsewhere, std::move(edges.ids), options, report);
        return !features ||
               std::ranges::count(elsewhere.features->columns, -1, &ColumnElsewhere::rule) == 0;
    });
    if (!is_sound) return {};
    broadcast_info(comm, block.info);
    keys.renumber(comm.scatter(std::move(elsewhere.ends), comm.starts_of(std::ssize(keys.kept()))),
                  edges.pieces);

    const std::vector<Index> first_nodes = choose_blocks(comm, block.info, edges.pieces);
    std::vector<NodeId> places = natural_places(block.names);
    comm.broadcast(places);
    const auto deal = [&](auto& names) {
        if (comm.any(!names.empty())) names = comm.scatter(std::move(names), first_nodes);
    };
    deal(block.names.numbers);
    deal(block.names.texts);
    move_rows(comm, block, [&](NodeId node) { return block_holding(first_nodes, node); });
    release_free_memory();
    if (features) {
        features->summary = std::move(*elsewhere.features);
        join_feature_share(comm, std::move(*features), first_nodes, block);
        note_leaks(block, Remembered::from_text(block.info.reading).columns, options.features,
                   report, &comm);
    }
    return Numbered{std::move(block), first_nodes, std::move(places)};
}

}  // namespace

bool may_read_in_parallel(const InputOptions& options) {
    const bool is_special = !is_one_of(options.format, {"", "edges", "parquet"}) ||
                            options.follows_model || !options.encoding.empty() ||
                            is_special_input(options);
    for (const std::string& side : {options.features, options.labels, options.split})
        if (!side.empty() && !can_be_read_again(side)) return false;
    return !is_special && SlicedText::of(options.input).bytes() > 0;
}

std::optional<Graph> read_in_parallel(const Communicator& comm, const InputOptions& options,
                                      ReadReport& report) {
    if (comm.size() == 1) return {};
    std::optional<EdgeShare> edges = read_edge_share(comm, options, report);
    if (!edges) return {};
    std::optional<Numbered> numbered =
        comm.any(!edges->ids.texts().empty()) || options.has_side_files()
            ? number_on_root(comm, options, *edges, report)
            : number_in_place(comm, options, *edges, report);
    if (!numbered) return {};
    auto& [block, first_nodes, places] = *numbered;
    block.first = first_nodes[comm.rank()];
    GraphInfo& info = block.info;
    info.relations.names = agree_on_relations(comm, *edges);
    block.adjacency = build_adjacency(comm, first_nodes, std::move(edges->pieces), info.relations,
                                      report.edges, repeats_asked(options));
    note_look_alikes(info.relations.names, "relations", report);
    note_repeats(options, report);
    settle_direction(direction_asked(options, edges->is_undirected), places, block, &comm);
    info.nodes = first_nodes.back();
    info.edges = comm.sum(block.adjacency.entries()) / 2;
    info.weighted = comm.any(!block.adjacency.values.empty());
    if (info.edges == 0 ||
        (edges->has_unused_columns && is_nearly_complete(info.nodes, info.edges)))
        return {};
    return std::move(block);
}

}  // namespace ucmf::formats
