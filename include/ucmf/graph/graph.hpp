#pragma once

#include "ucmf/core/sparse_rows.hpp"
#include "ucmf/graph/features.hpp"
#include "ucmf/graph/relations.hpp"

namespace ucmf {

/// A node's place in a split. Files hold these values.
enum class Role : std::uint8_t { none = 0, train = 1, validation = 2, test = 3 };

/// The user's own ids: numbers if all are plain integers, else UTF-8 texts. One list is empty.
struct NodeNames {
    std::vector<std::int64_t> numbers;
    std::vector<std::string> texts;

    static NodeNames counting(Range range) { return {consecutive<std::int64_t>(range)}; }

    Index size() const { return std::ssize(numbers) + std::ssize(texts); }
    std::string operator[](Index row) const {
        return texts.empty() ? std::to_string(numbers[row]) : texts[row];
    }
    bool operator==(const NodeNames&) const = default;
};

/// What is known of a labelled node, and predicted for the others. Each has its `Objective`.
enum class Target : std::uint8_t { one_class, label_set, number };

/// A graph's counts and kinds, which are plain enough to travel as bytes.
struct GraphOutline {
    Index nodes = 0;
    Index edges = 0;     ///< Distinct, undirected, without self loops.
    Index features = 0;  ///< Columns; 0 for none.
    Index splits = 0;    ///< Splits given with the graph; with 0, each run draws its own.
    bool weighted = false;
    /// Their form on all ranks, for what is planned or forecast without any rows at hand.
    bool dense_features = false;
    Target target = Target::one_class;
    /// The file does not state the width, so `features` only reaches the largest index in it.
    bool feature_count_is_lower_bound = false;
};

/// What every rank knows about the whole graph.
struct GraphInfo : GraphOutline {
    /// As the user wrote them; empty without labels. A number counts as one, named by its column.
    std::vector<std::string> class_names;
    std::vector<std::string> feature_names;  ///< Empty unless a header named them.
    std::vector<std::string> kind_names;     ///< Sorted. None if all nodes are of one kind.
    Relations relations;
    /// How its files were read, so that later ones can be read alike. Only `formats` looks inside.
    std::string reading;

    /// The columns of a model's output.
    Index classes() const { return std::ssize(class_names); }
    bool has_numbers() const { return target == Target::number; }
    /// What users count as classes.
    std::vector<std::string> listed_classes() const {
        return has_numbers() ? std::vector<std::string>() : class_names;
    }
};

/// Everything about some nodes. Each matrix has a row for each of them, with sorted columns.
struct NodeData {
    SparseRows adjacency;  ///< Symmetric, without loops. Has values only if weighted.
    Features features;
    SparseRows labels;        ///< Columns are classes, or a number is the value. Empty if unknown.
    std::vector<Role> roles;  ///< rows × splits, row-major.
    std::vector<std::uint16_t> kinds;  ///< For each row, if there are several.

    Index rows() const { return adjacency.rows(); }
    /// For what treats all three alike, such as moving them.
    std::array<SparseRows*, 3> matrices() { return {&adjacency, &features.arrays(), &labels}; }
};

/// A whole graph, or the block of consecutive nodes from `first` that one rank read or generated.
struct Graph : NodeData {
    GraphInfo info;
    NodeNames names;
    Index first = 0;

    /// The features, for changing their columns.
    SparseRows& sparse_features() {
        info.dense_features = false;
        return features.make_sparse();
    }
};

}  // namespace ucmf
