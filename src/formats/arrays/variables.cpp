// The usual names of a graph's parts in files of named arrays: .npz and MAT.
#include "ucmf/formats/arrays/array.hpp"
#include "ucmf/formats/nodes/node_table.hpp"

namespace ucmf::formats {
namespace {

/// A part of a graph, with the letters of its usual names, best first.
struct Part {
    std::string_view name;
    std::vector<std::string> spellings;
};

const Part adjacency_part{
    "adjacency",
    {"adj", "adjmatrix", "adjacency", "adjacencymatrix", "network", "net", "graph", "a", "w", "g"}};
const Part edges_part{"edges", {"edges", "edgeindex", "edgelist"}};
const Part sources_part{"sources", {"src", "source", "sources", "srcids", "srcnodes"}};
const Part targets_part{"targets",
                        {"dst", "dstids", "dstnodes", "destination", "target", "targets"}};
const Part weights_part{"weights", {"edgeweight", "edgeweights", "weights", "weight"}};
const Part features_part{"features",
                         {"attr", "attrmatrix", "attributes", "attrb", "features", "feature",
                          "nodefeatures", "nodefeature", "nodefeat", "feats", "feat", "fea", "x"}};
const Part labels_part{"labels",
                       {"labels", "label", "nodelabels", "nodelabel", "gnd", "group", "groups", "y",
                        "target", "class"}};
const Part ids_part{"ids", {"nodenames", "nodeids"}};
const Part classes_part{"classes", {"classnames"}};
const Part relations_part{"relations", {"edgetype", "edgetypes", "etype", "etypes"}};
const Part relation_names_part{"relation names", {"edgetypenames", "relationnames"}};
const Part kinds_part{"kinds", {"nodetype", "nodetypes", "ntype", "ntypes"}};
const Part kind_names_part{"kind names", {"nodetypenames"}};

Part role_part(std::string_view name, std::initializer_list<std::string> words) {
    Part part{name, {}};
    for (const std::string& word : words)
        for (const std::string& spelling :
             {"idx" + word, word + "idx", word + "mask", word + "masks", word + "index",
              word + "indices", "mask" + word, word})
            part.spellings.push_back(spelling);
    return part;
}

const std::array role_parts{role_part("train", {"train"}),
                            role_part("val", {"val", "valid", "validation"}),
                            role_part("test", {"test"})};

const Array& dense(const Variable& variable) {
    if (const auto* array = std::get_if<Array>(&variable)) return *array;
    throw InputError("expected a dense array, found a sparse matrix");
}

std::pair<Index, Index> shape_of(const Variable& variable) {
    if (const auto* array = std::get_if<Array>(&variable)) return {array->rows(), array->columns()};
    const auto& matrix = std::get<SparseMatrix>(variable);
    return {matrix.rows(), matrix.width};
}

class VariableReader {
public:
    VariableReader(const Variables& file, Reading& reading)
        : file_(file), reading_(reading), parts_(reading.parts), first_index_(file.first_index) {}

    void read_graph() {
        const InputOptions& options = reading_.options;
        const bool listed = !chosen(edges_part).empty() ||
                            (find(adjacency_part).empty() && !find(edges_part).empty());
        const bool paired =
            !chosen(sources_part).empty() ||
            (find(adjacency_part).empty() && !listed && !find(sources_part).empty());
        if (paired) {
            read_sources_and_targets();
        } else if (listed) {
            use(edges_part, find(edges_part), [&](const auto& edges) { set_edges(dense(edges)); });
        } else {
            use(adjacency_part, require(adjacency_part), [&](Variable matrix) {
                const auto [rows, columns] = shape_of(matrix);
                if (rows != columns && (rows == 2 || columns == 2)) return set_edges(dense(matrix));
                parts_.set_adjacency(to_sparse(std::move(matrix)), first_index_);
            });
        }
        const bool edges_are_keys = parts_.nodes.empty();
        if (edges_are_keys && !options.ignore_weights) read_weights();
        if (edges_are_keys && options.relation_column != "none") read_relations();
        read_kinds();
        if (options.features.empty()) read_features(find(features_part));
        if (options.labels.empty()) read_labels(find(labels_part));
        if (edges_are_keys) number_edge_ends();
        read_ids();
        if (options.split.empty() && !parts_.nodes.empty()) read_split();

        const auto unused =
            filtered(file_.names, [&](const std::string& name) { return !used_.contains(name); });
        if (unused.empty()) return;
        const std::string skipped = fmt::format("skipped {}", fmt::join(unused, " "));
        if (options.has_side_files() || (parts_.features && parts_.labels))
            return reading_.details.push_back(skipped);
        reading_.notes.push_back(skipped + "; --variables can name features or labels among them");
    }

    void read_features(const std::string& name) {
        use(features_part, name, [&](Variable matrix) {
            parts_.features = {{}, to_sparse(by_node(std::move(matrix)))};
        });
    }

    void read_labels(const std::string& name) {
        use(labels_part, name, [&](Variable labels) {
            parts_.labels = to_labels(by_node(std::move(labels)), reading_.options.target_type);
        });
        if (name.empty()) return;
        const std::vector<std::string> given = optional_names(classes_part);
        if (given.empty()) return;
        std::vector<std::string> named;
        const bool from_one = first_index_ == 1 && !parts_.labels->class_names.empty() &&
                              parts_.labels->class_names.front() != "0";
        for (const std::string& label : parts_.labels->class_names) {
            const Index index = plain_integer(label).value_or(-1) - Index{from_one};
            if (index < 0 || index >= std::ssize(given))
                return reading_.note("skipped class names that do not fit the labels");
            named.push_back(given[index]);
        }
        parts_.labels->class_names = std::move(named);
    }

    /// False if the file has no training nodes.
    bool read_split() {
        if (find_role(role_parts[0]).empty()) return false;
        parts_.split.emplace();
        for (int part = 0; part < std::ssize(role_parts); ++part)
            use(role_parts[part], find_role(role_parts[part]), [&](const auto& members) {
                add_role(dense(members), static_cast<Role>(part + 1));
            });
        return true;
    }

    /// The part's variable, or the only variable that there is.
    std::string require(const Part& part) const {
        std::string name = find(part);
        if (!name.empty()) return name;
        if (file_.names.size() == 1) return file_.names.front();
        throw InputError(
            "cannot tell which of its variables ({}) holds the {}; say --variables {}=NAME",
            fmt::join(file_.names, ", "), part.name, part.name);
    }

private:
    // What --variables says of `part`.
    std::string chosen(const Part& part) const {
        const std::string list = "," + reading_.options.variables + ",";
        const std::size_t entry = list.find(fmt::format(",{}=", part.name));
        if (entry == npos) return "";
        const std::size_t start = list.find('=', entry) + 1;
        std::string name = list.substr(start, list.find(',', start) - start);
        if (std::ranges::find(file_.names, name) == file_.names.end())
            throw InputError("it has no variable {}, only {}", in_quotes(name),
                             fmt::join(file_.names, ", "));
        return name;
    }

    std::string find(const Part& part) const {
        if (std::string name = chosen(part); !name.empty()) return name;
        for (const std::string& spelling : part.spellings) {
            const auto found = filtered(file_.names, [&](const std::string& name) {
                return letters_of(name) == spelling && !used_.contains(name);
            });
            if (found.size() > 1)
                throw InputError("each of {} could hold the {}; say --variables {}=NAME",
                                 fmt::join(found, ", "), part.name, part.name);
            if (!found.empty()) return found.front();
        }
        return "";
    }

    // A plain "train" may also hold the edges of link prediction, or anything else.
    std::string find_role(const Part& part) const {
        std::string name = find(part);
        if (name.empty() || !role_named(name) || !chosen(part).empty()) return name;
        try {
            const auto [rows, columns] = shape_of(file_.load(name));
            return rows == 1 || columns == 1 ? name : "";
        } catch (const InputError&) {
            return "";
        }
    }

    void use(const Part& part, const std::string& name, const std::function<void(Variable)>& take) {
        if (name.empty()) return;
        within("variable " + in_quotes(name), [&] { take(file_.load(name)); });
        used_.insert(name);
        reading_.details.push_back(fmt::format("{} from {}", part.name, name));
    }

    // Names are often saved as Python objects. The graph is whole without them.
    std::vector<std::string> optional_names(const Part& part) {
        std::vector<std::string> names;
        const std::string name = find(part);
        try {
            use(part, name, [&](const auto& list) { names = dense(list).texts(); });
        } catch (const InputError& error) {
            reading_.note("skipped {}", error.what());
        }
        return names;
    }

    // MATLAB users often keep a node in each column.
    Variable by_node(Variable variable) {
        const auto [rows, columns] = shape_of(variable);
        const Index nodes = std::ssize(parts_.nodes);
        if (rows == nodes || columns != nodes || nodes == 0) return variable;
        if (rows > 1)
            reading_.note("took each column of a {} × {} matrix for a node", rows, columns);
        return transposed(to_sparse(std::move(variable)));
    }

    void set_edges(const Array& edges) {
        const std::vector<Index> ends = edges.integers();
        if (std::ranges::any_of(ends, IdTable::is_text))
            throw InputError("a node's number is too small");
        // A 2 × 2 array could be either; PyTorch Geometric's name tells.
        const bool by_row = edges.columns() == 2 &&
                            (edges.rows() != 2 || letters_of(find(edges_part)) != "edgeindex");
        if (by_row) {
            parts_.edges.ends = ends;
        } else if (edges.rows() == 2) {
            for (Index edge = 0; edge < edges.columns(); ++edge)
                parts_.edges.add(ends[edge], ends[edges.columns() + edge]);
        } else {
            throw InputError("expected edges × 2 or 2 × edges, found {} × {}", edges.rows(),
                             edges.columns());
        }
    }

    // As DGL has them.
    void read_sources_and_targets() {
        std::vector<Index> sources;
        use(sources_part, find(sources_part),
            [&](const auto& list) { sources = dense(list).integers(); });
        use(targets_part, require(targets_part), [&](const auto& list) {
            const std::vector<Index> targets = dense(list).integers();
            if (targets.size() != sources.size())
                throw InputError("expected a target for each of the {} sources", sources.size());
            for (std::size_t edge = 0; edge < sources.size(); ++edge)
                parts_.edges.add(sources[edge], targets[edge]);
            if (std::ranges::any_of(parts_.edges.ends, IdTable::is_text))
                throw InputError("a node's number is too small");
        });
    }

    void read_weights() {
        use(weights_part, find(weights_part), [&](const auto& weights) {
            parts_.edges.weights = dense(weights).floats();
            if (std::ssize(parts_.edges.weights) != parts_.edges.size())
                throw InputError("expected a weight for each of the {} edges", parts_.edges.size());
        });
    }

    // Numbers stand for the names in another array, if there is one that has them all.
    std::vector<std::uint16_t> coded(const Array& types, const Part& part, const Part& names_part,
                                     NameCodes& codes) {
        if (types.holds_text())
            return mapped(types.texts(),
                          [&](const std::string& name) { return codes.code(name, part.name); });
        const std::vector<std::string> names = optional_names(names_part);
        const std::vector<Index> numbers = types.integers();
        const bool are_named = std::set(names.begin(), names.end()).size() == names.size() &&
                               std::ranges::all_of(numbers, [&](Index number) {
                                   return Range{0, std::ssize(names)}.has(number);
                               });
        std::unordered_map<Index, std::uint16_t> known;
        return mapped(numbers, [&](Index number) {
            const auto [found, is_new] = known.try_emplace(number);
            if (is_new)
                found->second =
                    codes.code(are_named ? names[number] : std::to_string(number), part.name);
            return found->second;
        });
    }

    void read_relations() {
        use(relations_part, find(relations_part), [&](const auto& types) {
            if (dense(types).size() != parts_.edges.size())
                throw InputError(
                    "expected a type for each of the {} edges; --relation-column none leaves them "
                    "out",
                    parts_.edges.size());
            parts_.edges.relations =
                coded(dense(types), relations_part, relation_names_part, parts_.relations);
        });
    }

    void read_kinds() {
        use(kinds_part, find(kinds_part), [&](const auto& types) {
            KindRows& kinds = parts_.kinds.emplace();
            kinds.codes = coded(dense(types), kinds_part, kind_names_part, kinds.names);
        });
    }

    // Beside arrays with a row for each node, the ends of edges are row numbers.
    void number_edge_ends() {
        if (!parts_.features && !parts_.labels && !parts_.kinds) return;
        const Index nodes = parts_.features ? parts_.features->matrix.rows()
                            : parts_.labels ? parts_.labels->classes.rows()
                                            : std::ssize(parts_.kinds->codes);
        // A MAT file that Python saved counts from 0.
        if (std::ranges::find(parts_.edges.ends, 0) != parts_.edges.ends.end()) first_index_ = 0;
        parts_.count_nodes(first_index_, nodes);
        for (Index& end : parts_.edges.ends) {
            if (end < first_index_ || end - first_index_ >= nodes)
                throw InputError("an edge names node {}, but the nodes are {} to {}", end,
                                 first_index_, nodes - 1 + first_index_);
            end -= first_index_;
        }
    }

    void read_ids() {
        const std::vector<std::string> ids = optional_names(ids_part);
        if (ids.empty()) return;
        if (ids.size() != parts_.nodes.size() ||
            std::set(ids.begin(), ids.end()).size() != ids.size())
            return reading_.note("skipped node names that are not one for each node");
        parts_.nodes = mapped(ids, [&](const std::string& id) { return parts_.ids.key(id); });
    }

    // `members` is a mask or a list of nodes, or a matrix with one of these for each split.
    void add_role(const Array& members, Role role) {
        SplitRows& split = *parts_.split;
        const Index nodes = node_count();
        const std::vector<Index> values = members.integers();
        const bool mask =
            (members.rows() == nodes || members.columns() == nodes) &&
            std::ranges::all_of(values, [](Index value) { return value == 0 || value == 1; });
        if (members.holds_truth_values() && !mask)
            throw InputError("expected a mask over {} nodes", nodes);
        const bool split_by_column = mask ? members.rows() == nodes : members.columns() == 1;
        const Index splits = split_by_column ? members.columns() : members.rows();
        if (role == Role::train) {
            if (splits < 1 || splits > most_splits)
                throw InputError("expected 1 to {} splits, found {}", most_splits, splits);
            split.splits = splits;
            split.roles.assign(nodes * splits, Role::none);
        }
        // One list may serve every split, as a shared test set does.
        if (splits != 1 && splits != split.splits && !values.empty())
            throw InputError("expected {} splits, found {}", split.splits, splits);
        for (Index at = 0; at < std::ssize(values); ++at) {
            if (mask && values[at] == 0) continue;
            const Index row = at / members.columns();
            const Index column = at % members.columns();
            if (!mask && (values[at] < first_index_ || values[at] - first_index_ >= nodes))
                throw InputError("it names node {}, which the graph lacks", values[at]);
            const Index node = mask ? (split_by_column ? row : column) : values[at] - first_index_;
            const Index first = split_by_column ? column : row;
            for (Index which = first; which < (splits == 1 ? split.splits : first + 1); ++which) {
                Role& held = split.roles[node * split.splits + which];
                if (held != Role::none && held != role)
                    throw InputError("node {} is in two parts of the split", node + first_index_);
                held = role;
            }
        }
    }

    Index node_count() const {
        if (!parts_.nodes.empty()) return std::ssize(parts_.nodes);
        if (parts_.features && parts_.features->ids.empty()) return parts_.features->matrix.rows();
        if (parts_.labels && parts_.labels->ids.empty()) return parts_.labels->classes.rows();
        throw InputError("a split by row number needs a graph, features or labels given as arrays");
    }

    const Variables& file_;
    Reading& reading_;
    GraphParts& parts_;
    Index first_index_;
    std::set<std::string> used_;
};

}  // namespace

void read_variables(const Variables& file, Reading& reading) {
    VariableReader reader(file, reading);
    if (reading.given == Given::input) return reader.read_graph();
    if (reading.given == Given::features)
        return reader.read_features(reader.require(features_part));
    if (reading.given == Given::labels) return reader.read_labels(reader.require(labels_part));
    if (!reader.read_split())
        throw InputError("expected variables such as train_mask or idx_train");
}

}  // namespace ucmf::formats
