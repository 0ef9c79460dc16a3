// The folders in which OGB and GraphSAINT publish a graph. Ids are 0 to n - 1. What the options
// take from elsewhere is left out.
#include <filesystem>

#include "ucmf/formats/arrays/array.hpp"
#include "ucmf/formats/layouts/layouts.hpp"
#include "ucmf/formats/nodes/node_table.hpp"

namespace ucmf::formats {
namespace {

using Path = std::filesystem::path;

std::string file_in(const Path& folder, const std::string& name) {
    return find_plain_or_packed(folder / name);
}

// Runs `parse` on a file's decoded text.
template <class Parse>
auto parse_text_file(const std::string& path, const Parse& parse) {
    return within(path, [&] {
        Remarks unused;
        return parse(decode_text(read_file(path).bytes, "", unused));
    });
}

Path raw_folder(const Path& folder) {
    return is_folder(folder / "raw") ? folder / "raw" : folder;
}

// PyTorch Geometric moves the files into raw/.
Path graphsaint_folder(const Path& folder) {
    return file_in(folder / "raw", "adj_full.npz").empty() ||
                   !file_in(folder, "adj_full.npz").empty()
               ? folder
               : folder / "raw";
}

std::string role_file(const Path& folder, std::initializer_list<std::string> names) {
    for (const std::string& name : names)
        for (const char* ending : {".csv", ".txt"})
            if (std::string path = file_in(folder, name + ending); !path.empty()) return path;
    return "";
}

// OGB keeps each split in split/NAME.
std::vector<Path> folders_with_roles(const Path& folder) {
    if (!role_file(folder, {"train"}).empty()) return {folder};
    std::error_code unknown;
    const Path parent = is_folder(folder / "split") ? folder / "split" : folder;
    std::vector<Path> found;
    for (const auto& entry : std::filesystem::directory_iterator(parent, unknown))
        if (!role_file(entry.path(), {"train"}).empty()) found.push_back(entry.path());
    std::sort(found.begin(), found.end());
    return found;
}

void add_members(std::string_view text, Role role, Index which, SplitRows& split, IdTable& ids) {
    for (Tokenizer row(text, {','}); row.next_filled();) {
        if (row.size() != 1) row.fail("expected one node, found {} fields", row.size());
        if (row.line() == 1 && is_one_of(letters_of(row[0]), {"id", "node", "nodeid"}) &&
            !ids.has_text(row[0]))
            continue;
        split.ids.push_back(key_on(row, row[0], ids));
        split.roles.resize(split.roles.size() + split.splits, Role::none);
        split.roles[split.roles.size() - split.splits + which] = role;
    }
}

void read_split_folder(Reading& reading) {
    const std::string& folder = reading.path;
    GraphParts& parts = reading.parts;
    if (const std::string path = file_in(graphsaint_folder(folder), "role.json"); !path.empty())
        return parse_text_file(path, [&](std::string_view text) { read_json_split(text, parts); });
    const std::vector<Path> folders = folders_with_roles(folder);
    if (std::ssize(folders) > most_splits)
        throw InputError("{}: it has more than {} splits", folder, most_splits);
    SplitRows split{.splits = std::ssize(folders)};
    for (Index which = 0; which < split.splits; ++which) {
        const auto read_role = [&](Role role, std::initializer_list<std::string> names) {
            const auto add = [&](const auto& text) {
                add_members(text, role, which, split, parts.ids);
            };
            const std::string path = role_file(folders[which], names);
            if (!path.empty()) parse_text_file(path, add);
        };
        read_role(Role::train, {"train"});
        read_role(Role::validation, {"valid", "val"});
        read_role(Role::test, {"test"});
        reading.details.push_back("split from " + folders[which].string());
    }
    if (split.ids.empty()) throw InputError("{}: it names no node", folder);
    parts.split = std::move(split);
}

void read_ogb(Reading& reading) {
    const Path folder = reading.path;
    const InputOptions& options = reading.options;
    GraphParts& parts = reading.parts;
    const Path raw = raw_folder(folder);
    const std::string edges = file_in(raw, "edge.csv");
    if (edges.empty())
        throw InputError(
            "{}: it is an OGB data set with several kinds of node, or in binary form; expected "
            "raw/edge.csv.gz",
            folder.string());
    const Index nodes = parse_text_file(file_in(raw, "num-node-list.csv"), parse_ogb_count);
    parse_text_file(edges,
                    [&](std::string_view text) { parse_ogb_edges(text, nodes, parts.edges); });
    if (const std::string path = file_in(raw, "num-edge-list.csv"); !path.empty())
        if (const Index count = parse_text_file(path, parse_ogb_count); count != parts.edges.size())
            throw InputError("{}: it has {} edges, but {} promises {}; is it truncated?", edges,
                             parts.edges.size(), path, count);
    if (const std::string path = file_in(raw, "edge_weight.csv");
        !path.empty() && !options.ignore_weights) {
        const SparseMatrix weights = parse_text_file(path, parse_ogb_features);
        if (weights.width != 1 || weights.rows() != parts.edges.size())
            throw InputError("{}: expected one weight for each of the {} edges", path,
                             parts.edges.size());
        parts.edges.weights = tabulate(
            weights.rows(), [&](Index edge) { return summed<float>(weights.values_of(edge)); });
        reading.details.push_back("weights from " + path);
    }
    within(folder.string(), [&] { check_declared_rows(nodes, parts.edges.size()); });
    parts.count_nodes(0, nodes);
    if (const std::string path = file_in(raw, "node-feat.csv");
        !path.empty() && options.features.empty())
        parts.features = {{.path = path}, parse_text_file(path, parse_ogb_features)};
    if (const std::string path = file_in(raw, "node-label.csv");
        !path.empty() && options.labels.empty()) {
        parts.labels = parse_text_file(path, parse_ogb_labels);
        parts.labels->path = path;
    }
    if (!file_in(raw, "edge-feat.csv").empty())
        reading.note("left unused: the features of its edges");
    if (options.split.empty() && !folders_with_roles(folder).empty()) read_split_folder(reading);
}

void read_graphsaint(Reading& reading) {
    const Path folder = graphsaint_folder(reading.path);
    const InputOptions& options = reading.options;
    GraphParts& parts = reading.parts;
    const std::string adjacency = file_in(folder, "adj_full.npz");
    within(adjacency, [&] {
        const FileBytes file = read_file(adjacency);
        const Variables variables = open_npz(file.bytes);
        if (variables.names.size() != 1) throw InputError("expected one sparse matrix");
        parts.set_adjacency(to_sparse(variables.load(variables.names[0])), 0);
    });
    if (const std::string path = file_in(folder, "feats.npy");
        !path.empty() && options.features.empty())
        parts.features = {{.path = path}, within(path, [&] {
                              return to_sparse(parse_npy(read_file(path).bytes));
                          })};
    if (const std::string path = file_in(folder, "class_map.json");
        !path.empty() && options.labels.empty()) {
        parse_text_file(path, [&](std::string_view text) { read_json_labels(text, parts); });
        parts.labels->path = path;
    }
    if (options.split.empty() && !file_in(folder, "role.json").empty()) read_split_folder(reading);
}

bool is_ogb(std::string_view folder, const Reading& /*reading*/) {
    for (const char* sign : {"num-node-list.csv", "num-node-dict.csv", "triplet-type-list.csv"})
        if (!file_in(raw_folder(folder), sign).empty()) return true;
    return !file_in(Path(folder) / "raw", "data.npz").empty();
}

bool is_graphsaint(std::string_view folder, const Reading& /*reading*/) {
    return !file_in(graphsaint_folder(folder), "adj_full.npz").empty();
}

// It has train, valid and test files, is a data set, or holds a data set's splits.
bool is_split_folder(std::string_view folder, const Reading& reading) {
    return reading.given == Given::split &&
           (!file_in(graphsaint_folder(folder), "role.json").empty() ||
            !folders_with_roles(folder).empty());
}

}  // namespace

extern const Format ogb_format{"ogb", is_ogb, read_ogb, Serves::unnamed_graph};
extern const Format graphsaint_format{"graphsaint", is_graphsaint, read_graphsaint,
                                      Serves::unnamed_graph};
extern const Format split_folder_format{"folder", is_split_folder, read_split_folder,
                                        Serves::nodes};

Index parse_ogb_count(std::string_view text) {
    Tokenizer row(text, {','});
    if (!row.next_filled()) throw InputError("it has no count");
    const Index count = row.integer(0, "a count", 0, std::numeric_limits<Index>::max());
    if (row.next_filled())
        throw InputError("the data set has several graphs; expected one, as those named ogbn have");
    return count;
}

void parse_ogb_edges(std::string_view text, Index nodes, EdgeList& edges) {
    for (Tokenizer row(text, {','});;) {
        row.take_integer_pairs(edges.ends);
        if (!row.next_filled()) break;
        if (row.size() != 2) row.fail("expected two nodes, found {} fields", row.size());
        edges.add(row.integer(0, "a node", 0, nodes - 1), row.integer(1, "a node", 0, nodes - 1));
    }
    for (const Index end : edges.ends)
        if (end >= nodes)
            throw InputError("an edge names node {}, but the nodes are 0 to {}", end, nodes - 1);
}

SparseMatrix parse_ogb_features(std::string_view text) {
    SparseMatrix matrix;
    for (Tokenizer row(text, {','}); row.next_filled(); matrix.end_row()) {
        if (matrix.rows() == 0) matrix.width = row.size();
        if (row.size() != matrix.width)
            row.fail("expected {} features as in the first row, found {}", matrix.width,
                     row.size());
        for (std::int32_t column = 0; column < matrix.width; ++column) {
            const auto value = static_cast<float>(real_number(row[column]).value_or(NAN));
            if (!std::isfinite(value))
                row.fail("expected a finite number in column {}, found {}", column + 1,
                         in_quotes(row[column]));
            matrix.add(column, value);
        }
    }
    return matrix;
}

// One column of classes, or a column of 0 and 1 for each of several tasks.
LabelRows parse_ogb_labels(std::string_view text) {
    if (text.substr(0, text.find('\n')).find(',') != npos) {
        SparseMatrix tasks = parse_ogb_features(text);
        for (const float value : tasks.values)
            if (value != 1)
                throw InputError("expected only 0 and 1 in several columns of labels, found {}",
                                 value);
        LabelRows labels = labels_from_indicators(std::move(tasks));
        labels.multi_label = true;
        return labels;
    }
    LabelCollector classes;
    for (Tokenizer row(text, {','}); row.next(); classes.end_row())
        if (whole_number(row[0]) != -1) classes.add_field(row[0], false);
    return classes.finish();
}

}  // namespace ucmf::formats
