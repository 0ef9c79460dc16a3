#include "ucmf/analysis/graph_statistics.hpp"
#include "ucmf/cli/commands.hpp"
#include "ucmf/cli/output.hpp"
#include "ucmf/cli/shared_options.hpp"
#include "ucmf/core/error.hpp"
#include "ucmf/core/memory.hpp"
#include "ucmf/core/staged_file.hpp"
#include "ucmf/core/text.hpp"

namespace ucmf::cli {
namespace {

constexpr std::array target_names{"class", "labels", "number"};
constexpr Index names_shown = 12;
constexpr Index features_shown = 12;

double mean_degree(const GraphInfo& info) {
    return 2.0 * static_cast<double>(info.edges) /
           static_cast<double>(std::max<Index>(info.nodes, 1));
}

Json to_json(const Graph& graph, const GraphStatistics& measured, const ReadReport& report) {
    const GraphInfo& info = graph.info;
    Json files = Json::array();
    for (const ReadReport::File& file : report.files)
        files.push_back({{"path", file.path}, {"read_as", file.read_as}});
    Json splits = Json::array();
    for (const auto& sizes : measured.split_sizes)
        splits.push_back({{"train", sizes[1]}, {"val", sizes[2]}, {"test", sizes[3]}});
    const GraphChecksums sums = checksums_of(graph);
    const auto hex = [](std::uint64_t sum) { return fmt::format("{:016x}", sum); };
    return {{"nodes", info.nodes},
            {"edges", info.edges},
            {"features", info.features},
            {"feature_nonzeros", graph.features.entries()},
            {"feature_names", info.feature_names},
            {"classes", info.listed_classes().size()},
            {"target",
             info.classes() == 0 ? Json() : Json(target_names[static_cast<int>(info.target)])},
            {"directed", info.relations.has_direction()},
            {"relations", info.relations.count()},
            {"relation_names", info.relations.names},
            {"relation_sizes", measured.relation_sizes},
            {"kinds", std::max<std::size_t>(1, info.kind_names.size())},
            {"kind_names", info.kind_names},
            {"kind_sizes", measured.kind_sizes},
            {"labelled", measured.labelled},
            {"isolated", measured.isolated},
            {"with_features", measured.with_features},
            {"weighted", info.weighted},
            {"multi_label", info.target == Target::label_set},
            {"degree",
             {{"min", measured.least_degree},
              {"median", measured.median_degree},
              {"mean", mean_degree(info)},
              {"max", measured.most_degree}}},
            {"components", measured.components},
            {"largest_component", measured.largest_component},
            {"class_names", info.listed_classes()},
            {"class_sizes", info.has_numbers() ? std::vector<Index>() : measured.class_sizes},
            {"homophily", measured.homophily ? Json(*measured.homophily) : Json()},
            {"splits", splits},
            {"checksums",
             {{"ids", hex(sums.ids)},
              {"edges", hex(sums.edges)},
              {"features", hex(sums.features)},
              {"labels", hex(sums.labels)},
              {"splits", hex(sums.splits)}}},
            {"format", report.format},
            {"files", files},
            {"listed_edges", report.edges.listed},
            {"self_loops", report.edges.self_loops},
            {"zero_weight_edges", report.edges.zero_weight},
            {"duplicate_edges", report.edges.duplicates},
            {"reverse_edges", report.edges.reversed},
            {"added_nodes", report.added_nodes},
            {"notes", report.notes}};
}

template <class... Args>
void print_row(std::string_view title, fmt::format_string<Args...> format, Args&&... args) {
    fmt::print("{:<12}{}\n", title, printable(fmt::format(format, std::forward<Args>(args)...)));
}

// The largest first.
void print_sizes(const std::vector<std::string>& names, const std::vector<Index>& sizes) {
    const Index count = std::ssize(names);
    std::vector<Index> order = consecutive<Index>({0, count});
    std::ranges::stable_sort(order, {}, [&](Index at) { return -sizes[at]; });
    for (const Index at : std::span(order).first(std::min(count, names_shown)))
        print_row("", "{:>8}  {}", sizes[at], names[at]);
    if (count > names_shown)
        print_row("", "and {} more, the smallest with {}", count - names_shown,
                  sizes[order.back()]);
}

void print_types(const GraphInfo& info, const GraphStatistics& measured) {
    if (!info.kind_names.empty()) print_row("Kinds", "{}", info.kind_names.size());
    print_sizes(info.kind_names, measured.kind_sizes);
    std::vector<std::string> names = info.relations.names;
    if (!names.empty()) print_row("Relations", "{}", names.size());
    for (std::size_t at = 0; at < names.size(); ++at)
        if (info.relations.directed[at] != 0) names[at] += ", directed";
    print_sizes(names, measured.relation_sizes);
}

void print_labels(const GraphInfo& info, const GraphStatistics& measured) {
    if (info.classes() == 0) return print_row("Classes", "none");
    if (info.has_numbers()) {
        print_row("Target", "a number from {:g} to {:g}, on {} nodes", measured.numbers.least,
                  measured.numbers.most, measured.labelled);
    } else {
        print_row("Classes", "{}, on {} nodes{}", info.classes(), measured.labelled,
                  info.target == Target::label_set ? ", which may have several" : "");
        print_sizes(info.class_names, measured.class_sizes);
    }
    if (measured.homophily)
        print_row("Homophily", "{:.1f}% of the edges between labelled nodes stay within a class",
                  100 * *measured.homophily);
    if (info.splits == 0) return print_row("Split", "none given; each run draws its own");
    const auto& sizes = measured.split_sizes.front();
    print_row("Split", "{} train, {} val, {} test{}", sizes[1], sizes[2], sizes[3],
              info.splits > 1 ? fmt::format(" in the first of {}", info.splits) : "");
}

void print_text(const Graph& graph, const GraphStatistics& measured, const ReadReport& report) {
    const GraphInfo& info = graph.info;
    for (const ReadReport::File& file : report.files)
        print_row("Read", "{}: {}", file.path, file.read_as);
    for (const std::string& note : report.notes) print_row("Note", "{}", note);
    const std::vector<std::string> changes = describe_changes(Communicator::self(), graph, report);
    if (!changes.empty()) print_row("Resolved", "{}", fmt::join(changes, ", "));
    fmt::print("\n");
    print_row("Nodes", "{}, with {} ids; {} isolated", info.nodes,
              graph.names.texts.empty() ? "integer" : "text", measured.isolated);
    print_row("Edges", "{} {}, {}", info.edges,
              info.relations.has_direction() ? "with a direction" : "undirected",
              info.weighted ? fmt::format("with weights from {:g} to {:g}", measured.weights.least,
                                          measured.weights.most)
                            : "unweighted");
    print_types(info, measured);
    print_row("Degree", "min {}, median {}, mean {:.1f}, max {}", measured.least_degree,
              measured.median_degree, mean_degree(info), measured.most_degree);
    print_row("Components", "{}; the largest has {} nodes", measured.components,
              measured.largest_component);
    if (info.features == 0) print_row("Features", "none");
    if (info.features > 0)
        print_row("Features", "{}, on {} nodes; {} non-zeros from {:g} to {:g}", info.features,
                  measured.with_features, graph.features.entries(), measured.feature_values.least,
                  measured.feature_values.most);
    if (!info.feature_names.empty()) {
        const Index shown = std::min(info.features, features_shown);
        print_row("", "{}{}", fmt::join(std::span(info.feature_names).first(shown), ", "),
                  shown < info.features ? ", ..." : "");
    }
    print_labels(info, measured);
}

}  // namespace

void inspect(const Invocation& invocation) {
    InputOptions input;
    bool json = false;
    Output schema;
    Options options("inspect --input GRAPH [OPTIONS]",
                    "Says what was read, guessed and dropped, and describes the graph.",
                    "ucmf_mpi inspect --input edges.csv --labels labels.csv");
    options.flag("json", "print the outcome as one JSON object", json);
    options.add("write-schema", "FILE",
                "write how the tables were read, to edit and give as --schema", schema.path);
    options.flag("overwrite", "replace that file if it exists", schema.overwrite);
    add_input_options(options, input);
    options.require("input");
    if (!options.parse(invocation)) return;

    if (!schema.path.empty()) schema.check(invocation.comm, files_to_read(input));
    invocation.comm.on_root([&] {
        const Building building("the graph",
                                "inspect reads it on one rank, so give --input a part of it");
        ReadReport report;
        const Graph graph = read_graph(input, report);
        if (!schema.path.empty() && !report.beyond_schema.empty())
            throw InputError("--write-schema describes plain tables with ids, and {} is none",
                             report.beyond_schema);
        if (!schema.path.empty()) write_file(schema.path, report.schema.to_json(schema.path));
        const GraphStatistics measured = measure_graph(graph);
        if (json) return print_json(to_json(graph, measured, report));
        print_text(graph, measured, report);
    });
}

}  // namespace ucmf::cli
