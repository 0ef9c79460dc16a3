// Reading the tables that a schema file names, and the reverse: a schema from how tables were read.
#pragma once

#include "ucmf/formats/tables.hpp"

namespace ucmf::formats {

/// Fills `parts` from `options.schema`.
void read_by_schema(const GraphSchema& schema, const InputOptions& options, GraphParts& parts,
                    ReadReport& report);

/// Gives bare ids the prefix of the kind that has the target.
void place_on_target_kind(RowIds& rows, GraphParts& parts);

/// One table of a schema, as the usual guessers and readers want it.
class SchemaTable {
public:
    /// `flags` are for this table alone.
    SchemaTable(const TableFile& file, InputOptions flags, Given given);

    /// Errors get the place in the schema and the file's name.
    void read(const std::function<void(Table&)>& work);
    /// The column that the schema's `key` names.
    static Index column(const Table& table, std::string_view key, const std::string& choice);

    GraphParts parts;
    InputOptions options;
    Reading reading;

private:
    const TableFile& file_;
};

/// With several kinds, ids become KIND:ID.
class KindedIds {
public:
    KindedIds(IdTable& ids, bool has_kinds) : ids_(ids), has_kinds_(has_kinds) {}
    Key key(std::string_view kind, std::string_view id);

private:
    IdTable& ids_;
    bool has_kinds_;
    std::string joined_;
};

/// What one table of nodes gives, with keys of the graph's.
struct NodeTableRows {
    std::vector<Key> ids;
    std::optional<FeatureRows> features;
    std::optional<LabelRows> labels;
    std::optional<SplitRows> split;
    Remembered remembered;
};

struct NodeTableUse {
    std::vector<Index> ends;  ///< Its columns that are ends of edges, and so no features.
    bool guesses_target = false;
    bool standardises = false;
};

/// Settles what `entry` left open.
NodeTableRows read_node_table(NodeTable& entry, const NodeTableUse& use,
                              const InputOptions& options, KindedIds& ids, ReadReport& report);

/// How a schema would say what `schema` does.
EdgeTable edge_entry(const Schema& schema, const std::string& path);
NodeTable node_entry(const Schema& schema, const std::string& path);

/// Adds a file that was just read without a schema to the report's.
void add_to_schema(const Reading& reading, ReadReport& report);

}  // namespace ucmf::formats
