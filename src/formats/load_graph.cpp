#include "ucmf/formats/load_graph.hpp"

#include <filesystem>

#include "ucmf/comm/ledger.hpp"
#include "ucmf/comm/memory_check.hpp"
#include "ucmf/comm/progress.hpp"
#include "ucmf/comm/team.hpp"
#include "ucmf/core/text.hpp"
#include "ucmf/formats/direction.hpp"
#include "ucmf/formats/native_file.hpp"
#include "ucmf/formats/parallel/parallel.hpp"
#include "ucmf/graph/blocks.hpp"
#include "ucmf/graph/generator.hpp"

namespace ucmf {
namespace {

// Collective. Says what was guessed, dropped or missed.
Graph read_and_tell(const Communicator& comm, InputOptions& input) {
    ReadReport report;
    std::optional<Progress> progress(comm);
    std::optional<Graph> shared_out = formats::read_in_parallel(comm, input, report);
    Graph block = shared_out ? std::move(*shared_out) : Graph();
    if (!shared_out) {
        report = {};
        comm.on_root([&] { block = read_graph(input, report); });
        broadcast_info(comm, block.info);
        if (!comm.is_root()) block.first = block.info.nodes;
    }
    progress.reset();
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

// Collective.
Graph read_in_any_way(const Communicator& comm, InputOptions& input) {
    const bool as_stored = !input.has_side_files() && !input.multi_label &&
                           input.first_id.empty() && input.unlabelled.empty() &&
                           input.relation_column.empty() && input.schema.empty();
    check_choices(input);
    if (as_stored && input.format.empty() && input.input == "demo" && !input.no_labels &&
        input.target_type != "number")
        return generate_graph(comm, {});

    bool native = false;
    comm.on_root([&] {
        native = as_stored && (input.format.empty() || input.format == "native") &&
                 is_native_graph(input.input);
    });
    if (!comm.any(native)) return read_and_tell(comm, input);

    // The file is as large as its graph in memory, and moving the rows takes a third more.
    const auto file_bytes = static_cast<Index>(std::filesystem::file_size(input.input));
    require_memory(comm, file_bytes / comm.size() * 4 / 3);
    Graph block;
    comm.together([&] {
        const Progress progress(comm);
        block = read_native_graph(input.input, comm.rank(), comm.size());
    });
    if (block.info.edges == 0) throw InputError("{}: it has no edges", input.input);
    if (!serves_as_stored(input, block.info)) {
        block = {};
        return read_and_tell(comm, input);
    }
    formats::take_sides_from_ids(block);
    formats::restate_direction(input, block);
    if (input.ignore_weights) {
        block.info.weighted = false;
        block.adjacency.values = std::vector<float>();
    }
    if (input.no_labels) {
        block.labels = SparseRows::empty(block.rows());
        block.roles.clear();
        block.info.class_names.clear();
        block.info.splits = 0;
        block.info.target = Target::one_class;
    }
    return block;
}

}  // namespace

NamedValues input_config(const InputOptions& input) {
    NamedValues config;
    for (const auto* flags : {&graph_flags, &doubt_flags}) {
        for (const InputFlag& flag : *flags) {
            if (const auto* text = std::get_if<InputFlag::Text>(&flag.member)) {
                if (!(input.**text).empty()) config[flag.name] = input.**text;
            } else if (input.*std::get<InputFlag::Switch>(flag.member)) {
                config[flag.name] = Index{1};
            }
        }
    }
    return config;
}

void inherit_reading(const std::map<std::string, std::string>& earlier, InputOptions& input) {
    if (input.first_feature.empty() && earlier.contains("first-feature"))
        input.first_feature = earlier.at("first-feature");
    if (input.repeats.empty() && earlier.contains("repeats")) input.repeats = earlier.at("repeats");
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
    const During reading(Phase::reading);
    Graph block = read_in_any_way(comm, input);
    choose_form_of_features(comm, block);
    return block;
}

void require_room_for_features(const Communicator& comm, const InputOptions& input,
                               const GraphInfo& graph, Index dim) {
    constexpr Index copies = 3;  // The weights, and the optimiser's two moments.
    // Each rank makes its own first weights, before its team shares them.
    const auto bytes = static_cast<double>(graph.features * dim * Index{sizeof(float)});
    const MemoryNeed need = MemoryNeed::most_of(
        {MemoryNeed::own(bytes), MemoryNeed::shared(copies * bytes, comm.team().size())});
    require_memory(comm, need,
                   fmt::format("{} implies {}, each with weights on every rank; number them "
                               "without gaps, or use a smaller --dim",
                               input.features.empty() ? input.input : input.features,
                               number_of(graph.features, "feature")));
}

std::string describe_size(const GraphInfo& graph) {
    return fmt::format(
        "{}, {}, {}, {}", number_of(graph.nodes, "node"), number_of(graph.edges, "edge"),
        number_of(graph.features, "feature"),
        graph.has_numbers() ? "a number to predict" : number_of(graph.classes(), "class"));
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
        add(graph.info.relations.has_tags() ? 0 : report.edges.reversed, "reverse edge", "merged");
    add(report.added_nodes, "node", "added from the features, labels or split");
    const auto lacking = [&](const SparseRows& rows) {
        return comm.sum(std::ranges::count(rows.lengths(), 0));
    };
    if (graph.info.features > 0) add(lacking(graph.features.arrays()), "node", "without features");
    if (graph.info.classes() > 0) add(lacking(graph.labels), "node", "without a label");
    return changes;
}

}  // namespace ucmf
