#include "ucmf/formats/exports/attributed_graph.hpp"

#include "ucmf/formats/edges/evidence.hpp"
#include "ucmf/formats/nodes/cells.hpp"

namespace ucmf::formats {

void AttributedGraph::set_attribute(const std::string& name, std::string_view value) {
    constexpr Index most_attributes = 100'000;
    const auto [entry, is_new] = attributes_.try_emplace(name, std::ssize(attribute_names_));
    if (is_new) attribute_names_.push_back(name);
    if (entry->second >= most_attributes)
        throw InputError("its nodes have more than {} attributes", most_attributes);
    nodes_.back().attributes.emplace_back(entry->second, trimmed(value));
}

void AttributedGraph::add_edge(std::string_view source, std::string_view target) {
    ends_.insert(ends_.end(), {end_ids_.key(source), end_ids_.key(target)});
}

void AttributedGraph::set_end(int end, std::string_view id) {
    ends_[ends_.size() - 2 + end] = end_ids_.key(id);
}

void AttributedGraph::set_edge_attribute(const std::string& name, std::string_view value) {
    const InputOptions& options = reading_.options;
    const std::string lowered = lower_case(name);
    const bool is_relation = options.relation_column.empty()
                                 ? names_relation(name)
                                 : lowered == lower_case(options.relation_column);
    if (is_relation && relation_attribute_.empty()) relation_attribute_ = name;
    if (is_relation && name == relation_attribute_) {
        relations_.resize(ends_.size() / 2);
        relations_.back() = trimmed(value);
    }
    const bool wanted = options.weight_column.empty()
                            ? is_one_of(lowered, {"weight", "value"})
                            : lowered == lower_case(options.weight_column);
    if (!wanted || options.ignore_weights || trimmed(value).empty()) return;
    Weights& weights = weights_[lowered];
    weights.values.resize(ends_.size() / 2, 1);
    const std::optional<double> number = real_number(trimmed(value));
    weights.values.back() = static_cast<float>(number.value_or(1));
    if (!number && weights.fault.empty()) weights.fault = value;
}

std::string_view AttributedGraph::value_of(const Node& node, Index attribute) const {
    std::string_view last;  // It overrides a default.
    for (const auto& [which, value] : node.attributes)
        if (which == attribute) last = value;
    return last;
}

bool AttributedGraph::tells_nodes_apart(Index attribute) const {
    std::set<std::string_view> seen{""};
    return std::ranges::all_of(
        nodes_, [&](const Node& node) { return seen.insert(value_of(node, attribute)).second; });
}

void AttributedGraph::resolve_ends(const Conventions& conventions) {
    std::unordered_map<Key, Index> positions;
    for (Index node = 0; node < nodes(); ++node) {
        if (nodes_[node].id.empty()) throw InputError("node {} of {} has no id", node + 1, nodes());
        if (!positions.emplace(end_ids_.key(nodes_[node].id), node).second)
            throw InputError("two nodes have the id {}", in_quotes(nodes_[node].id));
    }
    const auto is_declared = [&](Key end) { return positions.contains(end); };
    const auto is_position = [&](Key end) { return end >= 0 && end < nodes(); };
    if (conventions.ends_may_be_positions && !std::ranges::all_of(ends_, is_declared) &&
        std::ranges::all_of(ends_, is_position)) {
        reading_.note(
            "the edges do not name the nodes' ids, so took their ends for positions from 0");
        return;
    }
    const Index declared = nodes();
    for (Index at = 0; at < std::ssize(ends_); ++at) {
        if (!is_declared(ends_[at])) {
            const std::string id = end_ids_.text(ends_[at]);
            if (id.empty())
                throw InputError("edge {} of {} lacks a source or a target", at / 2 + 1,
                                 ends_.size() / 2);
            if (!conventions.ends_may_be_new)
                throw InputError("edge {} names the node {}, which is not declared", at / 2 + 1,
                                 in_quotes(id));
            positions.emplace(ends_[at], nodes());
            add_node(id);
        }
        ends_[at] = positions.at(ends_[at]);
    }
    if (nodes() > declared)
        reading_.note("added {} that only the edges name", number_of(nodes() - declared, "node"));
}

void AttributedGraph::take_weights() {
    const InputOptions& options = reading_.options;
    if (weights_.empty() && !options.weight_column.empty() && !options.ignore_weights)
        throw InputError("--weight-column {} is no attribute of its edges",
                         in_quotes(options.weight_column));
    if (weights_.empty()) return;
    auto& [name, weights] = *weights_.rbegin();  // "weight" goes before "value".
    if (!weights.fault.empty() && name == "value" && options.weight_column.empty()) return;
    if (!weights.fault.empty())
        throw InputError(
            "expected a number as an edge's {}, found {}; mend it, or say --ignore-weights",
            in_quotes(name), in_quotes(weights.fault));
    weights.values.resize(ends_.size() / 2, 1);
    reading_.parts.edges.weights = std::move(weights.values);
    reading_.details.push_back("weights from " + in_quotes(name));
}

void AttributedGraph::take_relations() {
    if (relations_.empty()) return;
    relations_.resize(ends_.size() / 2);
    const std::set<std::string_view> distinct(relations_.begin(), relations_.end());
    const bool is_guessed = reading_.options.relation_column.empty();
    if (is_guessed && (distinct.size() < 2 || std::ssize(distinct) > Relations::most ||
                       distinct.contains("Directed") || distinct.contains("Undirected")))
        return;
    GraphParts& parts = reading_.parts;
    parts.edges.relations = mapped(relations_, [&](const std::string& name) {
        return parts.relations.code(name, "relations");
    });
    reading_.details.push_back("relations from " + in_quotes(relation_attribute_));
}

// The attribute stays among the features too.
void AttributedGraph::take_kinds(std::optional<Index> classes) {
    const auto found = std::ranges::find_if(attribute_names_, [](const std::string& name) {
        return is_one_of(letters_of(name), {"kind", "nodetype", "ntype"}) || name == "_labels";
    });
    const Index attribute = found - attribute_names_.begin();
    if (found == attribute_names_.end() || attribute == classes) return;
    const std::vector<std::string_view> names =
        mapped(nodes_, [&](const Node& node) { return value_of(node, attribute); });
    constexpr std::size_t most_kinds = 100;
    if (std::set(names.begin(), names.end()).size() > std::min(most_kinds, names.size() / 2))
        return;
    KindRows& kinds = reading_.parts.kinds.emplace();
    kinds.codes =
        mapped(names, [&](std::string_view name) { return kinds.names.code(name, "kinds"); });
    reading_.details.push_back("kinds from " + in_quotes(*found));
}

std::optional<Index> AttributedGraph::take_names(const char* naming_attribute) {
    const InputOptions& options = reading_.options;
    const std::string name = options.id_column.empty() || options.has_side_files()
                                 ? naming_attribute
                                 : options.id_column;
    std::optional<Index> naming;
    if (const auto found = attributes_.find(name);
        found != attributes_.end() && !name.empty() && name != options.label_column) {
        if (tells_nodes_apart(found->second)) naming = found->second;
        if (!naming)
            reading_.note("not every node has a {} of its own, so the ids are kept",
                          in_quotes(name));
    } else if (name != naming_attribute && name != "id") {
        throw InputError("--id-column {} is not among its nodes' attributes: {}", in_quotes(name),
                         quoted_list(attribute_names_));
    }
    if (naming) reading_.details.push_back("ids from " + in_quotes(name));
    for (const Node& node : nodes_)
        reading_.parts.nodes.push_back(
            reading_.parts.ids.key(naming ? value_of(node, *naming) : node.id));
    return naming;
}

std::optional<Index> AttributedGraph::class_attribute(std::optional<Index> naming) const {
    const InputOptions& options = reading_.options;
    const auto find = [&](const std::string& name) -> std::optional<Index> {
        if (attributes_.contains(name)) return attributes_.at(name);
        if (attributes_.contains(name + "[0]")) return attributes_.at(name + "[0]");
        const auto found = std::ranges::find(attribute_names_, lower_case(name), lower_case);
        return found == attribute_names_.end() ? std::nullopt
                                               : std::optional(found - attribute_names_.begin());
    };
    if (!options.label_column.empty()) {
        const std::optional<Index> named = find(options.label_column);
        if (named || !options.labels.empty() || !options.features.empty()) return named;
        throw InputError("--label-column {} is not among its nodes' attributes: {}",
                         in_quotes(options.label_column), quoted_list(attribute_names_));
    }
    if (reading_.earlier && !reading_.earlier->class_column.empty())
        return find(reading_.earlier->class_column);
    // A "label" is more often what is written beside a node.
    for (const char* name : {"class", "label"}) {
        const std::optional<Index> named = find(name);
        if (!named || named == naming) continue;
        std::set<std::string_view> values;
        Index filled = 0;
        for (const Node& node : nodes_) {
            filled += Index{!value_of(node, *named).empty()};
            values.insert(value_of(node, *named));
        }
        values.erase("");
        if (values.size() > 1 && 2 * std::ssize(values) <= filled) return named;
    }
    return {};
}

std::vector<Index> AttributedGraph::items_of_list(Index attribute) const {
    std::string name = attribute_names_[attribute];
    if (name.ends_with("[0]") && reading_.options.label_column != name)
        name.resize(name.size() - 3);
    std::vector<Index> items{attribute};
    for (auto next = attributes_.find(name + "[1]"); next != attributes_.end();
         next = attributes_.find(fmt::format("{}[{}]", name, items.size())))
        items.push_back(next->second);
    return items;
}

void AttributedGraph::take_labels(const std::vector<Index>& items) {
    const std::string& name = attribute_names_[items[0]];
    reading_.parts.remembered.class_column = name;
    if (!reading_.options.labels.empty()) return;
    // Lists of one length with only 0 and 1 mark the classes by their places.
    const bool are_marks =
        items.size() > 1 && std::ranges::all_of(nodes_, [&](const Node& node) {
            const auto is_bit = [&](Index item) {
                return truth_value(value_of(node, item)).has_value();
            };
            return value_of(node, items[0]).empty() || std::ranges::all_of(items, is_bit);
        });
    LabelCollector classes;
    for (const Node& node : nodes_) {
        for (std::size_t place = 0; place < items.size(); ++place) {
            const std::string_view value = value_of(node, items[place]);
            if (!are_marks) classes.add_field(value, reading_.options.multi_label);
            if (are_marks && truth_value(value) == true) classes.add(std::to_string(place));
        }
        classes.end_row();
    }
    reading_.parts.labels = classes.finish();
    reading_.details.push_back("classes from " + in_quotes(name));
}

void AttributedGraph::take_features(const std::vector<Index>& attributes) {
    const InputOptions& options = reading_.options;
    Cells cells;
    std::vector<Index> column_of(attribute_names_.size(), -1);
    for (const Index attribute : attributes) {
        const std::string& name = attribute_names_[attribute];
        column_of[attribute] = std::ssize(cells.columns);
        cells.columns.push_back(
            {name, "the attribute " + in_quotes(name), printable(shell_quoted(name))});
    }
    const auto set_use = [&](const char* flag, const std::string& list, Meaning use) {
        for (const std::string_view name : listed_columns(
                 list, [&](std::string_view whole) { return attributes_.contains(whole); })) {
            const auto found = attributes_.find(name);
            if (found == attributes_.end())
                throw InputError("--{} {} is not among its nodes' attributes: {}", flag,
                                 in_quotes(name), quoted_list(attribute_names_));
            if (column_of[found->second] >= 0) cells.columns[column_of[found->second]].use = use;
        }
    };
    set_use("categorical-columns", options.categorical_columns, Meaning::category);
    set_use("ignore-columns", options.ignore_columns, Meaning::ignored);
    cells.place_of = [&](Index node) { return "node " + in_quotes(nodes_[node].id); };
    cells.for_each_row = [&](const Cells::RowVisit& visit) {
        std::vector<std::string_view> row;
        for (const Node& node : nodes_) {
            row.assign(attributes.size(), "");
            for (const auto& [attribute, value] : node.attributes)
                if (column_of[attribute] >= 0) row[column_of[attribute]] = value;
            visit(row);
        }
    };
    reading_.parts.features = encode_cells(cells, reading_);
    std::vector<std::string> used;
    for (const ColumnRule& rule : reading_.parts.remembered.columns)
        if (rule.features() > 0) used.push_back(rule.name);
    if (used.empty()) return;
    reading_.details.push_back("features from " + quoted_list(used));
    if (!reading_.parts.labels && options.labels.empty() && !options.no_labels && !reading_.earlier)
        reading_.note("no attribute was taken for the classes; --label-column names one");
}

void AttributedGraph::finish(const Conventions& conventions) {
    resolve_ends(conventions);
    if (nodes_.empty()) throw InputError("it has no nodes");
    take_weights();
    take_relations();
    reading_.parts.edges.ends = std::move(ends_);
    const std::optional<Index> naming = take_names(conventions.naming_attribute);
    const std::optional<Index> classes = class_attribute(naming);
    const std::vector<Index> items = classes ? items_of_list(*classes) : std::vector<Index>();
    if (classes) take_labels(items);
    take_kinds(classes);
    const auto rest =
        filtered(consecutive<Index>({0, std::ssize(attribute_names_)}),
                 [&](Index at) { return at != naming && std::ranges::count(items, at) == 0; });
    if (!rest.empty() && reading_.options.features.empty()) take_features(rest);
}

}  // namespace ucmf::formats
