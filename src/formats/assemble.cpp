#include "ucmf/formats/assemble.hpp"

#include "ucmf/formats/direction.hpp"
#include "ucmf/text/file_bytes.hpp"

namespace ucmf::formats {
namespace {

std::string place_of(const RowIds& file, Index row) {
    return file.lines.empty() ? file.path : fmt::format("{}: line {}", file.path, file.lines[row]);
}

void join_kinds(GraphParts& parts, Graph& graph) {
    if (!parts.kinds && parts.remembered.sides) {
        graph.info.reading = parts.remembered.to_text();
        take_sides_from_ids(graph);
    }
    if (!parts.kinds) return;
    graph.info.kind_names = parts.kinds->names.finish(parts.kinds->codes);
    if (graph.info.kind_names.empty()) return;
    graph.kinds.assign(graph.info.nodes, 0);
    for (std::size_t row = 0; row < parts.kinds->codes.size(); ++row)
        graph.kinds[parts.kinds->ids[row]] = parts.kinds->codes[row];
}

void join_edges(GraphParts& parts, const InputOptions& options, Graph& graph, ReadReport& report) {
    EdgeList& edges = parts.edges;
    if (options.ignore_weights) edges.weights.clear();
    for (Index edge = 0; edge < std::ssize(edges.weights); ++edge) {
        const float weight = edges.weights[edge];
        if (std::isfinite(weight)) continue;
        throw InputError(
            "{}: the edge from {} to {} has weight {}; weights must be finite, or left out with "
            "--ignore-weights",
            options.input, in_quotes(graph.names[edges.ends[2 * edge]]),
            in_quotes(graph.names[edges.ends[2 * edge + 1]]), weight);
    }
    if (options.relation_column == "none" && parts.stored_direction) {
        parts.relations = {};
        parts.stored_direction.reset();
    } else if (!parts.stored_direction && options.relation_column != "none") {
        relate_by_kinds(parts, graph);
    }
    split_by_sign(parts, options.input, report);
    Relations& relations = graph.info.relations;
    relations.names = parts.relations.finish(edges.relations);
    graph.adjacency =
        build_adjacency(graph.info.nodes, std::move(edges), relations, report.edges,
                        parts.stored_direction ? Repeats::largest : repeats_asked(options));
    if (parts.stored_direction) {
        relations.directed = *parts.stored_direction;
        if (!relations.has_tags()) graph.adjacency.tags = std::vector<EdgeTag>();
        restate_direction(options, graph);
    } else {
        settle_direction(direction_asked(options, parts.is_undirected), natural_places(graph.names),
                         graph);
    }
    graph.info.edges = graph.adjacency.entries() / 2;
    graph.info.weighted = !graph.adjacency.values.empty();
    if (graph.info.edges == 0 && !options.input.empty())
        throw InputError("{}: it has no edges{}", options.input,
                         report.edges.self_loops > 0 ? " other than self loops" : "");
}

void join_features(FeatureRows file, Graph& graph) {
    SparseMatrix& matrix = file.matrix;
    within(file.path, [&] { check_feature_count(matrix.width, matrix.entries()); });
    graph.info.features = matrix.width;
    graph.info.feature_count_is_lower_bound = file.width_is_lower_bound;
    graph.info.feature_names = std::move(file.names);
    sort_and_merge(matrix);

    std::vector<Index> row_of(graph.info.nodes, -1);
    bool in_order = matrix.rows() == graph.info.nodes;
    for (Index row = 0; row < matrix.rows(); ++row) {
        const Index node = file.ids[row];
        for (const float value : matrix.values_of(row))
            if (!std::isfinite(value))
                throw InputError("{}: node {} has the feature value {}; expected a finite number",
                                 place_of(file, row), in_quotes(graph.names[node]), value);
        const Index earlier = std::exchange(row_of[node], row);
        if (earlier >= 0 &&
            !(std::ranges::equal(matrix.columns_of(earlier), matrix.columns_of(row)) &&
              std::ranges::equal(matrix.values_of(earlier), matrix.values_of(row))))
            throw InputError(
                "{}: node {} already has other features; if the ids are elsewhere, say --id-column",
                place_of(file, row), in_quotes(graph.names[node]));
        in_order = in_order && node == row;
    }
    SparseRows& features = graph.sparse_features();
    if (in_order) return std::swap<SparseRows>(features, matrix);
    features = {};
    features.columns.reserve(matrix.entries());
    features.values.reserve(matrix.entries());
    for (const Index row : row_of) {
        if (row >= 0) {
            std::ranges::copy(matrix.columns_of(row), std::back_inserter(features.columns));
            std::ranges::copy(matrix.values_of(row), std::back_inserter(features.values));
        }
        features.end_row();
    }
}

// A feature with the heading and the values of the labels would hand every test node its class.
void refuse_labels_among_features(const LabelRows& file, const Graph& graph) {
    const std::vector<std::string>& names = graph.info.feature_names;
    const auto twin = std::ranges::find(names, lower_case(file.heading), lower_case);
    if (file.heading.empty() || twin == names.end() || file.class_names.size() < 2) return;
    for (Index row = 0; row < file.classes.rows(); ++row) {
        const auto columns = graph.features.columns_of(file.ids[row]);
        const Index at = std::ranges::find(columns, twin - names.begin()) - columns.begin();
        const float value =
            at < std::ssize(columns) ? graph.features.values_of(file.ids[row])[at] : 0;
        for (const std::int32_t label : file.classes.columns_of(row)) {
            const std::string& name = file.class_names[label];
            const std::optional<double> number =
                truth_value(name) ? *truth_value(name) : real_number(name);
            if (!columns.empty() && (!number || static_cast<float>(*number) != value)) return;
        }
    }
    throw InputError(
        "{0}: its column {1} is among the features too; --label-column {1} leaves it out of them",
        file.path, in_quotes(file.heading));
}

void join_numbers(LabelRows file, Graph& graph) {
    std::vector<float> numbers(graph.info.nodes, NAN);
    for (Index row = 0; row < file.classes.rows(); ++row) {
        for (const float number : file.classes.values_of(row)) {
            const float earlier = std::exchange(numbers[file.ids[row]], number);
            if (!std::isnan(earlier) && earlier != number)
                throw InputError("{}: node {} has two numbers, {} and {}; keep one",
                                 place_of(file, row), in_quotes(graph.names[file.ids[row]]),
                                 earlier, number);
        }
    }
    graph.labels = known_numbers(numbers);
    graph.info.class_names = std::move(file.class_names);
    graph.info.target = Target::number;
}

void join_labels(LabelRows file, Graph& graph) {
    if (file.are_numbers()) return join_numbers(std::move(file), graph);
    std::vector<NodeId> nodes;
    std::vector<std::int32_t> first_label(graph.info.nodes, -1);
    for (Index row = 0; row < file.classes.rows(); ++row) {
        const Index node = file.ids[row];
        for (const std::int32_t label : file.classes.columns_of(row)) {
            std::int32_t& first = first_label[node];
            if (first < 0) first = label;
            if (first != label && !file.multi_label)
                throw InputError(
                    "{}: node {} has two labels, {} and {}; if nodes may have several, "
                    "say --multi-label",
                    place_of(file, row), in_quotes(graph.names[node]),
                    in_quotes(file.class_names[first]), in_quotes(file.class_names[label]));
            nodes.push_back(static_cast<NodeId>(node));
        }
    }
    if (nodes.empty()) return;
    graph.labels = group_by_row(graph.info.nodes, nodes, file.classes.columns,
                                std::vector<float>(nodes.size(), 1));
    sort_and_merge(graph.labels);
    graph.labels.values = std::vector<float>();
    graph.info.class_names = std::move(file.class_names);
    if (file.multi_label) graph.info.target = Target::label_set;
}

void join_split(const SplitRows& file, Graph& graph, ReadReport& report) {
    const Index splits = file.splits;
    graph.info.splits = splits;
    graph.roles.assign(graph.info.nodes * splits, Role::none);
    std::vector<bool> trains(splits);
    Index unlabelled = 0;
    for (Index at = 0; at < std::ssize(file.roles); ++at) {
        const Index node = file.ids[at / splits];
        if (file.roles[at] == Role::none) continue;
        if (graph.labels.length(node) == 0) {
            ++unlabelled;
            continue;
        }
        Role& role = graph.roles[node * splits + at % splits];
        if (role != Role::none && role != file.roles[at])
            throw InputError("{}: node {} is in two parts of the split",
                             place_of(file, at / splits), in_quotes(graph.names[node]));
        role = file.roles[at];
        if (role == Role::train) trains[at % splits] = true;
    }
    if (std::find(trains.begin(), trains.end(), false) != trains.end())
        throw InputError("{}: a split has no training node with a label", file.path);
    if (unlabelled > 0)
        report.note("{}: left {} without a label out of the split", file.path,
                    number_of(unlabelled, "member"));
}

// What only the values could settle is left to a reader that has them all.
void hand_over_rows(const GraphParts& parts, FeaturesElsewhere& shared) {
    const FeatureRows& file = parts.features.value();
    std::vector<Key> nodes = file.ids;
    std::ranges::sort(nodes);
    const bool may_have_labels =
        parts.labels && !parts.labels->heading.empty() &&
        std::ranges::count(file.names, lower_case(parts.labels->heading), lower_case) > 0;
    if (std::ssize(nodes) != shared.rows || std::ranges::adjacent_find(nodes) != nodes.end() ||
        may_have_labels)
        throw InputError("{}: its rows cannot be read apart", file.path);
    shared.node_of_row.assign(file.ids.begin(), file.ids.end());
}

}  // namespace

Repeats repeats_asked(const InputOptions& options) {
    return options.repeats == "sum" ? Repeats::sum : Repeats::largest;
}

void note_repeats(const InputOptions& options, ReadReport& report) {
    if (report.edges.duplicates == 0 || !options.repeats.empty()) return;
    report.note(
        "{}: merged {} into an earlier one for the same edge, which keeps the largest weight; "
        "--repeats sum adds the weights up, or counts the rows",
        options.input, number_of(report.edges.duplicates, "row"));
}

Graph assemble(GraphParts parts, const InputOptions& options, ReadReport& report) {
    Graph graph;
    graph.names = order_nodes(parts, options, report);
    graph.info.nodes = graph.names.size();
    note_look_alikes(graph.names.texts, "ids", report);
    join_kinds(parts, graph);
    FeaturesElsewhere* const shared = parts.features_elsewhere();
    if (shared != nullptr) hand_over_rows(parts, *shared);
    if (parts.elsewhere != nullptr) {
        parts.elsewhere->ends = std::move(parts.listed_nodes);
        graph.adjacency = SparseRows::empty(graph.info.nodes);
    } else {
        join_edges(parts, options, graph, report);
    }
    graph.features = graph.labels = SparseRows::empty(graph.info.nodes);
    const std::string features_path = parts.features ? parts.features->path : "";
    const bool from_columns = parts.features && parts.features->from_columns;
    Remembered& remembered = parts.remembered;
    if (parts.features) join_features(std::move(*parts.features), graph);
    if (parts.labels) {
        parts.labels->multi_label |= options.multi_label;
        if (!options.unlabelled.empty() || !remembered.unlabelled)
            remembered.unlabelled = options.unlabelled;
        settle_classes(*parts.labels, *remembered.unlabelled, options.target_type, report);
        refuse_labels_among_features(*parts.labels, graph);
        settle_target(*parts.labels, options, report);
        join_labels(std::move(*parts.labels), graph);
    }

    const bool labelled = graph.info.classes() > 0;
    if (!labelled && !options.labels.empty() && !options.no_labels)
        throw InputError("{}: it gives no node a label", options.labels);
    if (!labelled && !options.split.empty() && !options.no_labels)
        throw InputError("--split needs labels; give them with --labels");
    if (labelled && parts.split) join_split(*parts.split, graph, report);
    if (graph.info.nodes == 0) throw InputError("{}: it has no rows", options.features);
    if (labelled && from_columns && !options.follows_model && options.categorical_columns.empty())
        drop_copies_of_labels(graph, remembered.columns, features_path, report);
    if (shared == nullptr)
        note_leaks(graph, from_columns ? std::span(remembered.columns) : std::span<ColumnRule>(),
                   features_path, report);
    note_look_alikes(graph.info.relations.names, "relations", report);
    note_repeats(options, report);
    graph.info.reading = remembered.to_text();
    return graph;
}

}  // namespace ucmf::formats
