// What the readers produce: each file's content in its own order, before rows are joined by id.
#pragma once

#include <optional>

#include "ucmf/formats/edges/edge_layout.hpp"
#include "ucmf/formats/id_table.hpp"
#include "ucmf/formats/input.hpp"
#include "ucmf/formats/remembered.hpp"
#include "ucmf/text/remarks.hpp"

namespace ucmf::formats {

/// Which node each row of a file belongs to.
struct RowIds {
    std::vector<Key> ids;      ///< None where only the order of the rows tells.
    std::vector<Index> lines;  ///< Of each row in a text file, for messages.
    std::string path;
    std::string id_heading;              ///< Of the column of ids, in a table with a header.
    bool may_start_with_header = false;  ///< The first row could be the column numbers of pandas.
};

/// Has values. Its rows may be unsorted, repeat a column or store zeros.
struct SparseMatrix : SparseRows {
    Index width = 0;
};

struct FeatureRows : RowIds {
    SparseMatrix matrix;
    bool width_is_lower_bound = false;
    std::optional<int> first_index;  ///< Where the format leaves it open.
    std::vector<std::string> names;  ///< Of the columns, if a header gives them.
    bool from_columns = false;       ///< Just read by the rules in `Remembered::columns`.
};

/// Features of value 1 at each row's columns, which may repeat.
FeatureRows features_from_indices(SparseRows indices);

struct LabelRows : RowIds {
    SparseRows classes;
    std::vector<std::string> class_names;
    bool multi_label = false;
    std::string heading;           ///< Of the column of classes, in a table with a header.
    bool named_by_header = false;  ///< Each class has a column of its own.
};

struct SplitRows : RowIds {
    std::vector<Role> roles;  ///< rows × splits.
    Index splits = 1;
};

struct GraphParts {
    IdTable ids;
    /// The nodes in order, where the format numbers them. The ends of `edges` are then positions
    /// in this list; otherwise they are keys.
    std::vector<Key> nodes;
    /// Where it does not number them: nodes that it names, whether or not they have edges.
    std::vector<Key> listed_nodes;
    EdgeList edges;
    bool edges_are_elsewhere = false;  ///< Other ranks hold them, and their ends are listed.
    std::optional<FeatureRows> features;
    std::optional<LabelRows> labels;
    std::optional<SplitRows> split;
    Remembered remembered;

    void count_nodes(Index first_id, Index count);
    /// Changes the first id, if the nodes are counted from 0 or 1.
    void recount_nodes(Index first_id);
    /// Those of the features, labels and split that are present.
    std::vector<RowIds*> row_files();
    /// The nodes and edges of a square matrix.
    void set_adjacency(const SparseMatrix& matrix, Index first_id);
};

/// Collects labels row by row, and numbers the classes in the order of their names.
class LabelCollector {
public:
    void add(std::string_view name) { keys_.push_back(names_.key(name)); }
    void end_row() { offsets_.push_back(std::ssize(keys_)); }
    /// Fills in the classes and their names.
    void finish(LabelRows& labels);

private:
    IdTable names_;
    std::vector<Key> keys_;
    std::vector<Index> offsets_{0};
};

/// The option that named a file.
enum class Given { input, features, labels, split };
inline constexpr std::string_view given_names[] = {"input", "features", "labels", "split"};

/// What a reader is given beside the file's bytes, and where it says what it did.
struct Reading : Remarks {
    Reading(const InputOptions& flags, GraphParts& graph);

    const InputOptions& options;
    GraphParts& parts;
    std::optional<Remembered> earlier;  ///< If the graph is for a stored model.
    bool from_parquet = false;          ///< The text was made from it, with commas and a header.
    /// Set by an edge list whose rows can be read without knowing the others.
    std::optional<EdgeLayout> edge_layout;
};

/// Notes which file the parts that were just read came from, and how it was read.
void record_reading(const std::string& path, const std::string& format, Reading& reading,
                    ReadReport& report);

/// Joins the parts by id and checks them against each other.
Graph assemble(GraphParts parts, const InputOptions& options, ReadReport& report);

/// The inverse, so that other files can be joined to a finished graph.
GraphParts take_apart(Graph graph);

}  // namespace ucmf::formats
