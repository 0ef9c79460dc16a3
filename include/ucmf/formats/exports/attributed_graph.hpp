// What GraphML, GEXF, GML and the like have in common: declared nodes with named attributes,
// and edges between them. The attributes become features and labels as a table's columns do.
#pragma once

#include "ucmf/formats/parts.hpp"

namespace ucmf::formats {

class AttributedGraph {
public:
    explicit AttributedGraph(Reading& reading) : reading_(reading) {}

    /// Starts a node, which needs an id before the next one.
    void add_node(std::string_view id = "") { nodes_.push_back({std::string(id)}); }
    Index nodes() const { return std::ssize(nodes_); }
    void set_id(std::string_view id) { nodes_.back().id = id; }
    bool has_id() const { return !nodes_.back().id.empty(); }
    /// Of the latest node.
    void set_attribute(const std::string& name, std::string_view value);

    /// Starts an edge, which needs both ends before the next one.
    void add_edge(std::string_view source = "", std::string_view target = "");
    /// `end` is 0 or 1. It may name a node that comes later.
    void set_end(int end, std::string_view id);
    /// Of the latest edge. Only a weight and a relation are kept.
    void set_edge_attribute(const std::string& name, std::string_view value);

    void set_undirected(bool is_undirected) { reading_.parts.is_undirected = is_undirected; }

    struct Conventions {
        const char* naming_attribute = "";  ///< It replaces the ids, if each node has its own.
        bool ends_may_be_positions = false;
        bool ends_may_be_new = false;
    };
    /// Fills in the reading's parts.
    void finish(const Conventions& conventions);

private:
    struct Node {
        std::string id;
        std::vector<std::pair<Index, std::string>> attributes;
    };
    struct Weights {
        std::vector<float> values;  ///< 1 for an edge without. It may end early.
        std::string fault;          ///< The first value that is no number.
    };

    std::string_view value_of(const Node& node, Index attribute) const;
    bool tells_nodes_apart(Index attribute) const;
    void resolve_ends(const Conventions& conventions);
    void take_weights();
    void take_relations();
    void take_kinds(std::optional<Index> classes);
    std::optional<Index> take_names(const char* naming_attribute);
    std::optional<Index> class_attribute(std::optional<Index> naming) const;
    /// A list's items are the attributes NAME or NAME[0], then NAME[1] and so on.
    std::vector<Index> items_of_list(Index attribute) const;
    void take_labels(const std::vector<Index>& items);
    void take_features(const std::vector<Index>& attributes);

    Reading& reading_;
    std::vector<Node> nodes_;
    std::vector<std::string> attribute_names_;
    std::map<std::string, Index, std::less<>> attributes_;
    IdTable end_ids_;
    std::vector<Key> ends_;
    std::map<std::string, Weights> weights_;
    std::string relation_attribute_;
    std::vector<std::string> relations_;  // Of each edge. It may end early.
};

}  // namespace ucmf::formats
