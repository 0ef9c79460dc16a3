#include "ucmf/formats/parts.hpp"

namespace ucmf::formats {

FeatureRows features_from_indices(SparseRows indices) {
    indices.values.assign(indices.entries(), 1);
    sort_and_merge(indices);
    std::ranges::fill(indices.values, 1);
    const Index width = indices.columns.empty() ? 0 : std::ranges::max(indices.columns) + 1;
    return {{}, {std::move(indices), width}, true};
}

LabelRows labels_from_indicators(SparseMatrix matrix) {
    LabelRows labels{.class_names =
                         tabulate(matrix.width, [](Index at) { return std::to_string(at); })};
    for (Index row = 0; row < matrix.rows(); ++row) labels.multi_label |= matrix.length(row) > 1;
    labels.classes = {std::move(matrix.offsets), std::move(matrix.columns), {}};
    return labels;
}

void GraphParts::count_nodes(Index first_id, Index count) {
    nodes = consecutive<Key>({first_id, first_id + count});
}

void GraphParts::recount_nodes(Index first_id) {
    const Index previous = 1 - first_id;
    if (nodes.empty() || nodes != consecutive<Key>({previous, previous + std::ssize(nodes)}))
        return;
    count_nodes(first_id, std::ssize(nodes));
    for (RowIds* rows : row_files())
        for (Key& id : rows->ids) id += first_id - previous;
}

std::vector<RowIds*> GraphParts::row_files() {
    std::vector<RowIds*> files;
    if (features) files.push_back(&*features);
    if (labels) files.push_back(&*labels);
    if (split) files.push_back(&*split);
    if (kinds) files.push_back(&*kinds);
    return files;
}

void GraphParts::set_adjacency(const SparseMatrix& matrix, Index first_id) {
    if (matrix.rows() != matrix.width)
        throw InputError("the matrix is {} × {}; an adjacency matrix must be square", matrix.rows(),
                         matrix.width);
    count_nodes(first_id, matrix.rows());
    edges.ends.reserve(2 * matrix.entries());
    edges.weights.reserve(matrix.entries());
    for (Index row = 0; row < matrix.rows(); ++row) {
        for (Index at = matrix.offsets[row]; at < matrix.offsets[row + 1]; ++at) {
            if (matrix.values[at] == 0) continue;
            edges.add(row, matrix.columns[at]);
            edges.weights.push_back(matrix.values[at]);
        }
    }
}

Reading::Reading(const InputOptions& flags, GraphParts& graph, Given option)
    : options(flags),
      parts(graph),
      given(option),
      path(std::array{flags.input, flags.features, flags.labels,
                      flags.split}[static_cast<int>(option)]) {
    if (flags.follows_model) earlier = Remembered::from_text(flags.earlier_reading);
}

GraphParts take_apart(Graph graph) {
    GraphParts parts;
    GraphInfo& info = graph.info;
    parts.remembered = Remembered::from_text(info.reading);
    for (Index node = 0; node < graph.rows(); ++node)
        parts.nodes.push_back(parts.ids.key(graph.names[node]));
    parts.edges = list_edges(graph);
    for (const std::string& name : info.relations.names) parts.relations.code(name, "relations");
    parts.stored_direction = info.relations.directed;
    if (!info.kind_names.empty()) parts.kinds = {{}, std::move(graph.kinds)};
    for (const std::string& name : info.kind_names) parts.kinds->names.code(name, "kinds");
    if (info.features > 0)
        parts.features = {.matrix = {std::move(graph.sparse_features()), info.features},
                          .names = std::move(info.feature_names)};
    if (info.classes() > 0)
        parts.labels = {.classes = std::move(graph.labels),
                        .class_names = std::move(info.class_names),
                        .multi_label = info.target == Target::label_set,
                        .is_stored = true};
    if (info.splits > 0) parts.split = {{}, std::move(graph.roles), info.splits};
    return parts;
}

void record_reading(std::string_view format, Reading& reading, ReadReport& report) {
    for (RowIds* rows : reading.parts.row_files())
        if (rows->path.empty()) rows->path = reading.path;
    reading.details.emplace(reading.details.begin(), format);
    report.files.push_back({reading.path, fmt::format("{}", fmt::join(reading.details, ", "))});
    for (const std::string& note : reading.notes) report.note("{}: {}", reading.path, note);
}

}  // namespace ucmf::formats
