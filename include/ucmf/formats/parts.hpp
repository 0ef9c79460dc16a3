// What the readers produce: each file's content in its own order, before rows are joined by id.
#pragma once

#include "ucmf/core/text.hpp"
#include "ucmf/formats/elsewhere.hpp"
#include "ucmf/formats/input.hpp"
#include "ucmf/formats/limits.hpp"
#include "ucmf/formats/name_codes.hpp"
#include "ucmf/formats/remembered.hpp"
#include "ucmf/formats/schema.hpp"
#include "ucmf/text/file_bytes.hpp"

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

    /// Adds to the row that is not yet ended, unless `value` is 0.
    void add(Index column, float value) {
        if (value == 0) return;
        columns.push_back(static_cast<std::int32_t>(column));
        values.push_back(value);
    }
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
    bool is_stored = false;        ///< From a native file, whose classes stay classes.

    /// If so, `classes` has them as values, in the one column that `class_names` names.
    bool are_numbers() const { return !classes.values.empty(); }
};

/// A class for each column, named by its number, of a matrix whose values are all 1.
LabelRows labels_from_indicators(SparseMatrix matrix);

struct SplitRows : RowIds {
    std::vector<Role> roles;  ///< rows × splits.
    Index splits = 1;
};

struct KindRows : RowIds {
    std::vector<std::uint16_t> codes;
    NameCodes names;
};

struct GraphParts {
    IdTable ids;
    /// The nodes in order, where the format numbers them. The ends of `edges` are then positions
    /// in this list; otherwise they are keys.
    std::vector<Key> nodes;
    /// Where it does not number them: nodes that it names, whether or not they have edges.
    std::vector<Key> listed_nodes;
    EdgeList edges;
    NameCodes relations;
    bool is_undirected = false;                                 ///< The file says so.
    std::optional<std::vector<std::uint8_t>> stored_direction;  ///< As a native file has it.
    std::optional<KindRows> kinds;
    bool is_from_schema = false;
    std::string target_kind;         ///< Of a schema's several.
    Elsewhere* elsewhere = nullptr;  ///< Set if other ranks hold the edges.
    std::optional<FeatureRows> features;
    std::optional<LabelRows> labels;
    std::optional<SplitRows> split;
    Remembered remembered;

    /// Null unless other ranks hold some of them.
    FeaturesElsewhere* features_elsewhere() const {
        return elsewhere != nullptr && elsewhere->features ? &*elsewhere->features : nullptr;
    }

    void count_nodes(Index first_id, Index count);
    /// Changes the first id, if the nodes are counted from 0 or 1.
    void recount_nodes(Index first_id);
    /// Those of the features, labels, split and kinds that are present.
    std::vector<RowIds*> row_files();
    /// The nodes and edges of a square matrix.
    void set_adjacency(const SparseMatrix& matrix, Index first_id);
};

/// Collects labels row by row, and numbers the classes in the order of their names.
class LabelCollector {
public:
    void add(std::string_view name) { keys_.push_back(names_.key(name)); }
    /// Adds the class in `field` if it has one; with `several`, each class of a list such as a;b.
    void add_field(std::string_view field, bool several);
    /// The same, from a cell of the table that is being read.
    void add_cell(std::string_view field, const Reading& reading);
    void end_row() { offsets_.push_back(std::ssize(keys_)); }
    /// `labels` with the classes and their names filled in.
    LabelRows finish(LabelRows labels = {});

private:
    IdTable names_;
    std::vector<Key> keys_;
    std::vector<Index> offsets_{0};
};

/// The option that named a file.
enum class Given { input, features, labels, split };

/// What a reader is given beside the file's bytes, and where it says what it did.
struct Reading : Remarks {
    Reading(const InputOptions& flags, GraphParts& graph, Given option = Given::input);

    const InputOptions& options;
    GraphParts& parts;
    Given given;
    std::string path;                   ///< That option's value.
    std::optional<Remembered> earlier;  ///< If the graph is for a stored model.
    std::optional<ParquetFacts>
        parquet;            ///< Set if the text was made from that, with commas and a header.
    std::string_view text;  ///< All of the file, while it is read, if other readings can be tried.
    bool is_trial = false;  ///< This is one of those.
    KnownIds is_known;      ///< Set if the ids are a stored graph's, and not those of `parts`.
    bool standardises =
        false;  ///< Measurements are to be centred and scaled among this table's rows.
    std::optional<Schema> schema;  ///< Set if the file was a table.
    bool is_sample = false;        ///< The text is only some stretches of the file.
    /// Set by an edge list whose rows can be read without knowing the others.
    std::optional<Schema> plain_edges;

    /// Whether the file's types say that this is a text like any other, though it looks missing.
    bool is_literal(std::string_view word) const {
        return parquet && parquet->literal_words.contains(word);
    }
};

/// Notes which file the parts that were just read came from, and how it was read.
void record_reading(std::string_view format, Reading& reading, ReadReport& report);

/// `read_graph` for an `input` that other ranks hold, and whose text ids have their keys in `ids`.
Graph read_graph_around(Elsewhere& elsewhere, IdTable ids, const InputOptions& options,
                        ReadReport& report);

/// The inverse, so that other files can be joined to a finished graph.
GraphParts take_apart(Graph graph);

}  // namespace ucmf::formats
