// Rank 0 guesses the layout on a sample, as the usual reader would. Then each rank parses its share
// of the bytes, the ids are numbered, and each end of an edge goes to the rank that builds its row.
#include <filesystem>

#include "ucmf/core/pulse.hpp"
#include "ucmf/formats/format.hpp"
#include "ucmf/formats/parallel/parallel.hpp"
#include "ucmf/graph/blocks.hpp"

namespace ucmf::formats {
namespace {

// One rank reads less than this in a few milliseconds.
constexpr Index least_parallel_bytes = 1 << 20;
constexpr Index slice_bytes = 16 << 20;

// Collective. False if `work` finds fault with the input on any rank.
bool goes_well(const Communicator& comm, const std::function<bool()>& work) {
    bool went_well = false;
    comm.together([&] {
        try {
            went_well = work();
        } catch (const InputError&) {
            went_well = false;
        }
    });
    return !comm.any(!went_well);
}

// A pipe could not be read a second time, should this reader give up.
bool can_be_read_again(const std::string& path) {
    return is_file_on_disk(path) || is_folder(path);
}

// None unless the flags and names leave it possible that they are one plain edge list.
std::vector<std::string> files_to_slice(const InputOptions& options) {
    const std::string& path = options.input;
    const bool is_special = !is_one_of(options.format, {"", "edges", "parquet"}) ||
                            options.follows_model || !options.encoding.empty() ||
                            is_special_input(options);
    if (is_special || !can_be_read_again(path)) return {};
    for (const std::string& side : {options.features, options.labels, options.split})
        if (!side.empty() && !can_be_read_again(side)) return {};
    if (!is_folder(path)) return is_packed(path) ? std::vector<std::string>() : std::vector{path};
    std::vector<std::string> parts = files_below(path);
    for (const std::string& part : parts)
        if (!can_be_read_again(part) || pattern_of(part) != pattern_of(parts.front())) return {};
    return parts;
}

// What rank 0 finds out for all.
struct Survey {
    std::vector<std::string> files;
    std::vector<Index> sizes;
    PlainLayout layout;
};

bool take_survey(const InputOptions& options, Survey& survey, ReadReport& report) {
    survey.files = files_to_slice(options);
    for (const std::string& file : survey.files)
        survey.sizes.push_back(static_cast<Index>(std::filesystem::file_size(file)));
    const SlicedText text(survey.files, survey.sizes);
    if (text.bytes() < least_parallel_bytes) return false;

    GraphParts parts;
    Reading reading(options, parts);
    const std::string sample = text.sample(reading);
    if (sample.empty()) return false;
    if (is_folder(options.input))
        reading.details.push_back("joined from " +
                                  number_of(std::ssize(survey.files), "part file"));
    const std::optional<PlainLayout> layout = find_plain_layout(sample, reading, report.format);
    if (!layout) return false;
    survey.layout = *layout;
    reading.details.emplace_back("by all ranks");
    record_reading(report.format, reading, report);
    return true;
}

// Collective.
void broadcast_survey(const Communicator& comm, Survey& survey) {
    comm.broadcast(survey.files);
    comm.broadcast(survey.sizes);
    comm.broadcast_value(survey.layout.first_edge);
    comm.broadcast_value(survey.layout.schema.syntax);
    comm.broadcast_value(survey.layout.schema.width);
    comm.broadcast(survey.layout.schema.header);
    comm.broadcast(survey.layout.schema.claims);
}

// Collective. This rank's share of the edges; none if any rank's is not plain.
std::optional<std::vector<EdgeList>> read_share(const Communicator& comm,
                                                const InputOptions& options, const Survey& survey) {
    const SlicedText text(survey.files, survey.sizes);
    std::vector<EdgeList> edges;
    GraphParts unused;
    Reading reading(options, unused);
    const bool are_plain = goes_well(comm, [&] {
        const Range share = Range{0, text.bytes()}.share(comm.rank(), comm.size());
        for (const Range slice : text.slices(share, slice_bytes)) {
            lone_pulse(slice.first - share.first, share.size());
            edges.push_back(
                read_plain_rows(text.read(slice, reading), survey.layout.schema, slice.first == 0));
        }
        return true;
    });
    if (!are_plain || !survey.layout.suits(comm.sum(summed(edges, &EdgeList::size)))) return {};
    return edges;
}

// Collective. All but the adjacency and the names: on rank 0 for every node, or for none if there
// are no other files. Nothing if those are faulty or have ids that are no integers.
std::optional<Graph> read_node_files(const Communicator& comm, const InputOptions& options,
                                     SpreadIds& ids, ReadReport& report) {
    const bool has_files = options.has_side_files();
    std::vector<Index> all = has_files ? comm.gather<Index>(ids.kept()) : std::vector<Index>{0};
    Graph graph;
    const bool are_numbered = goes_well(comm, [&] {
        if (comm.is_root()) graph = read_graph_around(std::move(all), options, report);
        return graph.names.texts.empty();
    });
    if (!are_numbered) return {};
    broadcast_info(comm, graph.info);
    if (has_files) ids.widen(std::move(graph.names.numbers));
    return graph;
}

}  // namespace

bool may_read_in_parallel(const InputOptions& options) {
    return !files_to_slice(options).empty();
}

std::optional<Graph> read_in_parallel(const Communicator& comm, const InputOptions& options,
                                      ReadReport& report) {
    Survey survey;
    if (comm.size() == 1 ||
        !goes_well(comm, [&] { return !comm.is_root() || take_survey(options, survey, report); }))
        return {};
    broadcast_survey(comm, survey);
    std::optional<std::vector<EdgeList>> edges = read_share(comm, options, survey);
    if (!edges) return {};
    SpreadIds ids(comm, *edges);
    std::optional<Graph> block = read_node_files(comm, options, ids, report);
    if (!block) return {};

    const std::vector<Index> first_nodes = ids.renumber(*edges);
    if (options.has_side_files()) {
        move_rows(comm, *block, [&](NodeId node) { return block_holding(first_nodes, node); });
    } else {
        block->features = block->labels = SparseRows::empty(std::ssize(ids.kept()));
    }
    block->first = first_nodes[comm.rank()];
    block->names.numbers = std::move(ids.kept());
    block->adjacency = build_adjacency(comm, first_nodes, std::move(*edges), report.edges);
    GraphInfo& info = block->info;
    info.nodes = first_nodes.back();
    info.edges = comm.sum(block->adjacency.entries()) / 2;
    info.weighted = comm.any(!block->adjacency.values.empty());
    if (info.edges == 0) return {};
    return block;
}

}  // namespace ucmf::formats
