// From the parts that the readers produce to a graph.
#pragma once

#include "ucmf/formats/parts.hpp"

namespace ucmf::formats {

/// Joins the parts by id and checks them against each other.
Graph assemble(GraphParts parts, const InputOptions& options, ReadReport& report);

// Its steps.

/// Decides which nodes the graph has, and in what order. Afterwards the ends of the edges are
/// positions among the returned names, and so are the listed nodes and the ids of every row of the
/// other parts.
NodeNames order_nodes(GraphParts& parts, const InputOptions& options, ReadReport& report);

/// Those of `class_names` that mean "not known". `list` is the value of --unlabelled, if any.
std::vector<std::string> unlabelled_among(const std::vector<std::string>& class_names,
                                          std::string_view list);

/// Takes such classes away, with a note, and notes the names that leave a doubt.
void settle_classes(LabelRows& labels, std::string_view list, std::string_view target_type,
                    ReadReport& report);

/// Whether the names of the classes are to be taken for numbers, under this --target-type.
bool holds_numbers(const LabelRows& labels, std::string_view target_type);
/// If so, makes them numbers, with a note.
void settle_target(LabelRows& labels, const InputOptions& options, ReadReport& report);

/// As --repeats says.
Repeats repeats_asked(const InputOptions& options);
/// Call once `report` has the counts of the edges.
void note_repeats(const InputOptions& options, ReadReport& report);

/// Gives the edges with negative weights relations of their own.
void split_by_sign(GraphParts& parts, const std::string& path, ReadReport& report);
/// If the nodes have kinds and the edges no relations, the kinds of an edge's ends are its
/// relation.
void relate_by_kinds(GraphParts& parts, const Graph& graph);

/// Notes two of `names` that differ only in letter case or Unicode form. `what` is their plural.
void note_look_alikes(const std::vector<std::string>& names, std::string_view what,
                      ReadReport& report);

/// Removes a text column that is the labels again, from the features and from its rule.
/// `rules` must be those that made the features.
void drop_copies_of_labels(Graph& graph, std::vector<ColumnRule>& rules, const std::string& path,
                           ReadReport& report);

/// Notes the features that tell a class by themselves, beyond what chance would give.
/// `rules` are those that made the features, if they were just read from columns. With `ranks` it
/// is collective, and `graph` is this rank's block.
void note_leaks(const Graph& graph, std::span<const ColumnRule> rules, const std::string& path,
                ReadReport& report, const Communicator* ranks = nullptr);

}  // namespace ucmf::formats
