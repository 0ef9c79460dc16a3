#include "ucmf/cli/input.hpp"

#include <fmt/format.h>

#include <array>
#include <filesystem>

#include "ucmf/comm/memory_check.hpp"
#include "ucmf/core/error.hpp"
#include "ucmf/core/text.hpp"
#include "ucmf/formats/native_file.hpp"
#include "ucmf/formats/parallel/read_in_parallel.hpp"
#include "ucmf/graph/blocks.hpp"
#include "ucmf/graph/generator.hpp"

namespace ucmf::cli {
namespace {

struct TextOption {
    const char* name;
    const char* placeholder;
    const char* help;
    std::string InputOptions::*value;
};

const std::array file_options{
    TextOption{"input", "GRAPH",
               "a graph file, - for standard input, a folder of part files or in OGB's or "
               "GraphSAINT's layout, a Planetoid prefix such as ind.cora, or demo",
               &InputOptions::input},
    TextOption{"features", "FILE",
               "a table with ids and columns of numbers or text, JSON index lists, svmlight, "
               "Matrix Market, .npy or .npz",
               &InputOptions::features},
    TextOption{"labels", "FILE", "rows of id and class", &InputOptions::labels},
    TextOption{"split", "FILE", "rows of id and train, val or test, or a data set's folder",
               &InputOptions::split},
};

const std::array guess_options{
    TextOption{"format", "NAME",
               "of --input: edges, adjlist, linqs, mtx, metis, graphml, gml, node-link, pajek, "
               "parquet, mat, npz, npy, planetoid or native",
               &InputOptions::format},
    TextOption{"id-column", "COLUMN",
               "where the labels have their ids: a name, a number from 1, or none",
               &InputOptions::id_column},
    TextOption{"label-column", "COLUMN",
               "the column of the labels or features, or the node attribute, that has the class",
               &InputOptions::label_column},
    TextOption{"unlabelled", "LIST",
               "the class names that mean not known, or none (default unknown, ? and the like)",
               &InputOptions::unlabelled},
    TextOption{"ignore-columns", "LIST", "columns of the features to leave out",
               &InputOptions::ignore_columns},
    TextOption{"categorical-columns", "LIST",
               "columns of the features in which each value is a category",
               &InputOptions::categorical_columns},
    TextOption{"source-column", "COLUMN", "where an edge list has one end",
               &InputOptions::source_column},
    TextOption{"target-column", "COLUMN", "where it has the other", &InputOptions::target_column},
    TextOption{"weight-column", "COLUMN", "where it has the weight", &InputOptions::weight_column},
    TextOption{"header", "LIST",
               "the tables that start with a header: any of input,features,labels,split, or none",
               &InputOptions::header},
    TextOption{"delimiter", "CHAR", "between fields: one character, tab or space",
               &InputOptions::delimiter},
    TextOption{"encoding", "NAME", "of text without a byte-order mark, as iconv names it",
               &InputOptions::encoding},
    TextOption{"first-id", "0|1", "the id of the first row, where rows have no ids",
               &InputOptions::first_id},
    TextOption{"first-feature", "0|1", "the index of the first feature in svmlight",
               &InputOptions::first_feature},
    TextOption{"variables", "LIST", "in a MAT or .npz file: adjacency=A,features=X,labels=Y",
               &InputOptions::variables},
};

Index count_empty_rows(const SparseRows& matrix) {
    Index count = 0;
    for (Index row = 0; row < matrix.rows(); ++row) count += matrix.length(row) == 0;
    return count;
}

// Collective.
Graph read_on_root(const Communicator& comm, const InputOptions& input, ReadReport& report) {
    Graph graph;
    report = {};
    comm.on_root([&] { graph = read_graph(input, report); });
    broadcast_info(comm, graph.info);
    if (!comm.is_root()) graph.first = graph.info.nodes;
    return graph;
}

// Collective. Says what was guessed, dropped or missed.
Graph read_and_tell(const Communicator& comm, InputOptions& input) {
    ReadReport report;
    std::optional<Graph> shared_out = read_in_parallel(comm, input, report);
    Graph block = shared_out ? std::move(*shared_out) : read_on_root(comm, input, report);
    if (!report.first_feature.empty()) input.first_feature = report.first_feature;
    comm.broadcast(input.first_feature);
    const std::vector<std::string> changes = describe_changes(comm, block, report);
    if (!comm.is_root()) return block;
    for (const ReadReport::File& file : report.files)
        fmt::print(stderr, "Read {}: {}\n", printable(file.path), printable(file.read_as));
    for (const std::string& note : report.notes) fmt::print(stderr, "Note: {}\n", printable(note));
    if (!changes.empty()) fmt::print(stderr, "Input: {}\n", fmt::join(changes, ", "));
    return block;
}

}  // namespace

void add_input_options(Options& options, InputOptions& input) {
    const auto add = [&](const TextOption& option) {
        options.add(option.name, option.placeholder, option.help,
                    [&input, &option](const std::string& text) {
                        if (text.empty()) throw InputError("--{} needs a value", option.name);
                        input.*option.value = text;
                    });
    };
    options.section("The graph");
    for (const TextOption& option : file_options) add(option);
    options.flag("multi-label", "a node may have several labels", input.multi_label);
    options.flag("no-labels", "ignore the graph's labels and splits", input.no_labels);
    options.flag("ignore-weights", "treat all edges alike", input.ignore_weights);
    options.section("Where the files leave a doubt");
    for (const TextOption& option : guess_options) add(option);
    options.flag("bipartite",
                 "the two ends number different things; ids become left:ID and right:ID",
                 input.bipartite);
    options.flag("no-bipartite", "they do not, whatever the header suggests", input.no_bipartite);
}

std::vector<std::string> input_files(const InputOptions& input) {
    return files_to_read(input);
}

NamedValues input_config(const InputOptions& input) {
    NamedValues config;
    const auto add = [&](const TextOption& option) {
        if (!(input.*option.value).empty()) config[option.name] = input.*option.value;
    };
    for (const TextOption& option : file_options) add(option);
    for (const TextOption& option : guess_options) add(option);
    if (input.multi_label) config["multi-label"] = Index{1};
    if (input.ignore_weights) config["ignore-weights"] = Index{1};
    if (input.no_labels) config["no-labels"] = Index{1};
    if (input.bipartite) config["bipartite"] = Index{1};
    if (input.no_bipartite) config["no-bipartite"] = Index{1};
    return config;
}

void inherit_reading(const GivenSettings& earlier, InputOptions& input) {
    if (input.first_feature.empty() && earlier.contains("first-feature"))
        input.first_feature = earlier.at("first-feature");
    input.follows_model = true;
    input.no_bipartite |= earlier.contains("no-bipartite") && !input.bipartite;
    input.ignore_weights |= earlier.contains("ignore-weights");
}

Graph load_graph(const Communicator& comm, const InputOptions& input) {
    InputOptions settled = input;
    return load_graph_and_settle(comm, settled);
}

Graph load_graph_and_settle(const Communicator& comm, InputOptions& input) {
    const Building building("the graph",
                            "use more machines, and as --input a file from 'ucmf_mpi convert', of "
                            "which each rank reads only its share");
    const bool as_stored = !input.has_side_files() && !input.multi_label &&
                           input.first_id.empty() && input.unlabelled.empty();
    if (as_stored && input.format.empty() && input.input == "demo" && !input.no_labels)
        return generate_graph(comm, {});

    bool native = false;
    comm.on_root([&] {
        std::error_code unknown;  // Probing a pipe would use up its start.
        native = as_stored && (input.format.empty() || input.format == "native") &&
                 std::filesystem::is_regular_file(input.input, unknown) &&
                 is_native_graph(input.input);
    });
    if (!comm.any(native)) return read_and_tell(comm, input);

    // The file is as large as its graph in memory, and moving the rows takes a third more.
    const auto file_bytes = static_cast<Index>(std::filesystem::file_size(input.input));
    require_memory(comm, file_bytes / comm.size() * 4 / 3);
    Graph block;
    comm.together([&] { block = read_native_graph(input.input, comm.rank(), comm.size()); });
    if (block.info.edges == 0) throw InputError("{}: it has no edges", input.input);
    if (!serves_as_stored(input, block.info)) {
        block = {};
        return read_and_tell(comm, input);
    }
    if (input.ignore_weights) {
        block.info.weighted = false;
        block.adjacency.values = std::vector<float>();
    }
    if (input.no_labels) {
        block.labels = SparseRows::empty(block.rows());
        block.roles.clear();
        block.info.class_names.clear();
        block.info.splits = 0;
        block.info.multi_label = false;
    }
    return block;
}

void require_room_for_features(const Communicator& comm, const InputOptions& input,
                               const GraphInfo& graph, Index dim) {
    constexpr Index copies = 3;  // The weights, and the optimiser's two moments.
    require_memory(comm, graph.features * dim * copies * Index{sizeof(float)},
                   fmt::format("{} implies {}, each with weights on every rank; number them "
                               "without gaps, or use a smaller --dim",
                               input.features.empty() ? input.input : input.features,
                               number_of(graph.features, "feature")));
}

std::string describe_size(const GraphInfo& graph) {
    return fmt::format("{}, {}, {}, {}", number_of(graph.nodes, "node"),
                       number_of(graph.edges, "edge"), number_of(graph.features, "feature"),
                       number_of(graph.classes(), "class"));
}

std::vector<std::string> describe_changes(const Communicator& comm, const Graph& graph,
                                          const ReadReport& report) {
    std::vector<std::string> changes;
    const auto add = [&](Index count, const char* thing, const char* fate) {
        if (count > 0) changes.push_back(fmt::format("{} {}", number_of(count, thing), fate));
    };
    add(report.edges.self_loops, "self loop", "dropped");
    add(report.edges.zero_weight, "edge", "of weight 0 dropped");
    add(report.edges.duplicates, "duplicate edge", "merged");
    if (report.edges.reversed != graph.info.edges)  // Else the file is simply symmetric.
        add(report.edges.reversed, "reverse edge", "merged");
    add(report.added_nodes, "node", "added from the features, labels or split");
    if (graph.info.features > 0)
        add(comm.sum(count_empty_rows(graph.features)), "node", "without features");
    if (graph.info.classes() > 0)
        add(comm.sum(count_empty_rows(graph.labels)), "node", "without a label");
    return changes;
}

}  // namespace ucmf::cli
