#include "ucmf/formats/native_file.hpp"

#include "ucmf/core/matrix.hpp"
#include "ucmf/formats/format.hpp"
#include "ucmf/graph/generator.hpp"

namespace ucmf {
namespace {

constexpr h5::FileKind graph_file{"ucmf-graph", 2, "graph file"};
constexpr Index most_columns = std::numeric_limits<std::int32_t>::max();

// Dense rows of a `full_width` need no columns, but scripts that read the file may expect them.
void write_sparse(h5::Writer& file, const std::string& group, const SparseRows& block,
                  bool with_values, Index full_width = 0) {
    const Communicator& comm = file.comm();
    const std::vector<Index> entries = comm.all_gather(block.entries());
    std::vector<Index> offsets(block.offsets.begin() + (comm.is_root() ? 0 : 1),
                               block.offsets.end());
    Index entries_before = 0;
    for (int rank = 0; rank < comm.rank(); ++rank) entries_before += entries[rank];
    for (Index& offset : offsets) offset += entries_before;
    file.write_joined<Index>(group + "/offsets", offsets);
    if (full_width > 0) {
        file.write_cycle(group + "/columns", summed(entries), full_width);
    } else {
        file.write_joined<std::int32_t>(group + "/columns", block.columns);
    }
    if (with_values) file.write_joined<float>(group + "/values", block.values);
}

// Sets those of `block`, and returns its entries' range in the file.
Range read_offsets(const h5::Reader& file, const std::string& group, Range rows,
                   SparseRows& block) {
    block.offsets = file.read<Index>(group + "/offsets", Range{rows.first, rows.last + 1});
    if (std::ssize(block.offsets) != rows.size() + 1 || !std::ranges::is_sorted(block.offsets))
        file.fail(group, "offsets must be one rising list");
    const Range entries{block.offsets.front(), block.offsets.back()};
    for (Index& offset : block.offsets) offset -= entries.first;
    return entries;
}

std::vector<float> read_values(const h5::Reader& file, const std::string& group, Range entries) {
    std::vector<float> values = file.read<float>(group + "/values", entries);
    if (std::ssize(values) != entries.size()) file.fail(group, "values must be a plain list");
    if (!all_finite(values)) file.fail(group, "a value is not finite");
    return values;
}

SparseRows read_sparse(const h5::Reader& file, const std::string& group, Range rows, Index columns,
                       bool with_values) {
    SparseRows block;
    const Range entries = read_offsets(file, group, rows, block);
    block.columns = file.read<std::int32_t>(group + "/columns", entries);
    if (std::ssize(block.columns) != entries.size())
        file.fail(group, "columns must be a plain list");
    if (with_values) block.values = read_values(file, group, entries);

    for (Index row = 0; row < block.rows(); ++row) {
        Index previous = -1;
        for (const Index column : block.columns_of(row)) {
            if (column <= previous || column >= columns)
                file.fail(group, fmt::format("the columns of row {} must rise and be below {}",
                                             rows.first + row, columns));
            previous = column;
        }
    }
    return block;
}

Features read_features(const h5::Reader& file, const GraphInfo& info, Range rows) {
    const std::string group = "/features";
    if (!info.dense_features) return read_sparse(file, group, rows, info.features, true);
    SparseRows block;
    block.values = read_values(file, group, read_offsets(file, group, rows, block));
    for (Index row = 0; row < block.rows(); ++row)
        if (block.length(row) != 0 && block.length(row) != info.features)
            file.fail(group, fmt::format("dense row {} must have {} values or none",
                                         rows.first + row, info.features));
    return Features::dense(std::move(block), info.features);
}

Relations read_relations(const h5::Reader& file) {
    if (!file.has("/relations")) return {};
    Relations relations{file.read_texts("/relations/names"),
                        file.read<std::uint8_t>("/relations/directed")};
    if (relations.count() > Relations::most || relations.count() != std::ssize(relations.directed))
        file.fail("/relations", "each needs a name and a direction");
    const std::string mixtures = "/relations/mixtures";
    relations.mixtures = read_sparse(file, mixtures, {0, file.rows(mixtures + "/offsets") - 1},
                                     3 * relations.count(), false);
    return relations;
}

// Each must be below `bound`.
std::vector<std::uint16_t> read_codes(const h5::Reader& file, const std::string& dataset,
                                      Range rows, Index bound) {
    std::vector<std::uint16_t> codes = file.read<std::uint16_t>(dataset, rows);
    if (std::ssize(codes) != rows.size() || (!codes.empty() && std::ranges::max(codes) >= bound))
        file.fail(dataset, fmt::format("it must be a plain list of numbers below {}", bound));
    return codes;
}

// Collective.
void write_relations(h5::Writer& file, const Graph& block) {
    const Relations& relations = block.info.relations;
    if (!relations.has_tags()) return;
    file.write_joined<EdgeTag>("/adjacency/tags", block.adjacency.tags);
    file.write("/relations/names", relations.names);
    file.write("/relations/directed", relations.directed);
    file.write("/relations/mixtures/offsets", relations.mixtures.offsets);
    file.write("/relations/mixtures/columns", relations.mixtures.columns);
}

GraphInfo read_info(const h5::Reader& file) {
    GraphInfo info;
    info.nodes = file.rows("/nodes/id");
    info.edges = file.rows("/adjacency/columns") / 2;
    info.features = file.attribute<Index>("/", "features");
    info.splits = file.has("/splits") ? file.shape("/splits").back() : 0;
    info.dense_features =
        info.features > 0 && file.attributes("/features/columns")["period"] == Value(info.features);
    info.weighted = file.has("/adjacency/values");
    if (file.attribute<Index>("/", "multi_label") != 0) info.target = Target::label_set;
    info.class_names = file.read_texts("/classes");
    if (file.has("/labels/values")) {
        info.target = Target::number;
        info.class_names = {file.attribute<std::string>("/labels", "name")};
    }
    if (file.has("/kinds")) info.kind_names = file.read_texts("/kinds");
    info.relations = read_relations(file);
    if (info.nodes > most_columns || info.features < 0 || info.features > most_columns)
        file.fail("/", fmt::format("nodes and features must number 0 to {}", most_columns));
    info.feature_names = read_feature_names(file, info.features);
    info.reading = read_reading(file, "/reading");
    return info;
}

}  // namespace

bool is_native_graph(const std::string& path) {
    // Probing a pipe would use up its start.
    return text::is_file_on_disk(path) && h5::Reader::is_kind(path, graph_file);
}

Graph read_native_graph(const std::string& path, int block, int blocks) {
    const h5::Reader file(path, graph_file);
    Graph graph;
    graph.info = read_info(file);
    const GraphInfo& info = graph.info;
    const Range rows = Range{0, info.nodes}.share(block, blocks);
    graph.first = rows.first;
    graph.names = read_node_names(file, rows);
    graph.adjacency = read_sparse(file, "/adjacency", rows, info.nodes, info.weighted);
    graph.features = read_features(file, info, rows);
    graph.labels = read_sparse(file, "/labels", rows, info.classes(), info.has_numbers());
    if (info.relations.has_tags()) {
        const Index first =
            file.read<Index>("/adjacency/offsets", Range{rows.first, rows.first + 1})[0];
        graph.adjacency.tags =
            read_codes(file, "/adjacency/tags", {first, first + graph.adjacency.entries()},
                       info.relations.tags());
    }
    if (!info.kind_names.empty())
        graph.kinds = read_codes(file, "/nodes/kind", rows, std::ssize(info.kind_names));
    if (info.splits > 0) graph.roles = file.read<Role>("/splits", rows);

    if (graph.names.size() != rows.size()) file.fail("/nodes/id", "it must be a plain list");
    if (std::ranges::any_of(graph.adjacency.values, [](float weight) { return weight < 0; }))
        file.fail("/adjacency", "a weight is negative");
    if (std::ssize(graph.roles) != rows.size() * info.splits ||
        std::ranges::any_of(graph.roles, [](Role role) { return role > Role::test; }))
        file.fail("/splits", "it must be nodes × splits, with values from 0 to 3");
    return graph;
}

void write_native_graph(const Communicator& comm, const std::string& path, const Graph& block) {
    const GraphInfo& info = block.info;
    h5::Writer file(comm, path, graph_file);
    file.set_attributes("/", {{"features", info.features},
                              {"multi_label", Index{info.target == Target::label_set}}});
    write_node_names(file, block.names);
    file.write("/classes", info.listed_classes());
    write_feature_names(file, info.feature_names);
    write_reading(file, "/reading", info.reading);
    write_sparse(file, "/adjacency", block.adjacency, info.weighted);
    write_sparse(file, "/features", block.features.arrays(), true,
                 info.dense_features ? info.features : 0);
    write_sparse(file, "/labels", block.labels, info.has_numbers());
    if (info.has_numbers()) file.set_attributes("/labels", {{"name", info.class_names[0]}});
    write_relations(file, block);
    if (!info.kind_names.empty()) {
        file.write("/kinds", info.kind_names);
        file.write_joined<std::uint16_t>("/nodes/kind", block.kinds);
    }
    if (info.splits > 0) file.write_joined<Role>("/splits", block.roles, info.splits);
    file.commit();
}

NodeNames read_node_names(const h5::Reader& file, std::optional<Range> range) {
    if (file.holds_text("/nodes/id")) return {{}, file.read_texts("/nodes/id", range)};
    return {file.read<std::int64_t>("/nodes/id", range), {}};
}

void write_node_names(h5::Writer& file, const NodeNames& names) {
    if (file.comm().any(!names.texts.empty())) return file.write_joined("/nodes/id", names.texts);
    file.write_joined<std::int64_t>("/nodes/id", names.numbers);
}

std::vector<std::string> read_feature_names(const h5::Reader& file, Index features) {
    if (!file.has("/feature_names")) return {};
    file.expect_shape("/feature_names", {features});
    return file.read_texts("/feature_names");
}

void write_feature_names(h5::Writer& file, const std::vector<std::string>& names) {
    if (!names.empty()) file.write("/feature_names", names);
}

std::string read_reading(const h5::Reader& file, const std::string& dataset) {
    if (!file.has(dataset)) return "";
    const std::vector<std::uint8_t> bytes = file.read<std::uint8_t>(dataset);
    return {bytes.begin(), bytes.end()};
}

void write_reading(h5::Writer& file, const std::string& dataset, const std::string& reading) {
    if (!reading.empty())
        file.write(dataset, std::vector<std::uint8_t>(reading.begin(), reading.end()));
}

namespace formats {

void read_packed_native(FileBytes& file, Reading& reading) {
    reading.parts = take_apart(read_native_graph(PlainFile(reading.path, file).path()));
}

void read_native(Reading& reading) {
    if (!is_native_graph(reading.path))
        return with_loaded(reading, [&](FileBytes file) { read_packed_native(file, reading); });
    reading.parts = take_apart(read_native_graph(reading.path));
}

extern const Format native_format{
    "native",
    [](std::string_view, const Reading& reading) { return is_native_graph(reading.path); },
    read_native};
// From a pipe, or compressed.
extern const Format packed_native_format{
    "native", [](std::string_view bytes, const Reading&) { return bytes.starts_with("\x89HDF"); },
    read_packed_native, Serves::unnamed_graph};
extern const Format demo_format{
    "demo", [](std::string_view path, const Reading&) { return path == "demo"; },
    [](Reading& reading) { reading.parts = take_apart(generate_graph(Communicator::self(), {})); },
    Serves::unnamed_graph};

}  // namespace formats
}  // namespace ucmf
