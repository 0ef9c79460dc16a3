// A graph from the files that the user names. docs/formats.md describes each format.
#pragma once

#include "ucmf/formats/schema_file/graph_schema.hpp"
#include "ucmf/graph/adjacency.hpp"
#include "ucmf/graph/builder.hpp"
#include "ucmf/graph/graph.hpp"
#include "ucmf/text/remarks.hpp"
#include "ucmf/text/tokenizer.hpp"

namespace ucmf {

/// One field for each flag of the same name. What is left empty is taken from the content.
struct InputOptions {
    std::string input;
    std::string schema;  ///< If set, `input` is the same.
    std::string format;
    std::string features;
    std::string labels;
    std::string split;

    std::string id_column;
    std::string label_column;
    std::string source_column;
    std::string target_column;
    std::string weight_column;
    std::string relation_column;
    std::string kind_columns;
    std::string missing_ends;
    std::string repeats;
    std::string direction;
    std::string target_type;
    std::string header;
    std::string delimiter;
    std::string encoding;
    std::string first_id;
    std::string first_feature;
    std::string variables;
    std::string unlabelled;
    std::string ignore_columns;
    std::string categorical_columns;
    bool ignore_weights = false;
    bool multi_label = false;
    bool no_labels = false;
    bool bipartite = false;
    bool no_bipartite = false;

    /// No flags: whether the graph is for a stored model, and that model's `GraphInfo::reading`.
    bool follows_model = false;
    std::string earlier_reading;
    bool keeps_tags = false;  ///< That model follows relations or a direction.

    bool names_ends() const { return !(source_column.empty() && target_column.empty()); }
    bool has_side_files() const { return !(features.empty() && labels.empty() && split.empty()); }
};

/// The name and meaning of one of those fields, for --help and for a result's record.
struct InputFlag {
    using Text = std::string InputOptions::*;
    using Switch = bool InputOptions::*;

    const char* name;
    const char* placeholder;
    std::string help;
    std::variant<Text, Switch> member;
};

/// Those that name the files and say what to take from them, and those that overrule a guess.
extern const std::vector<InputFlag> graph_flags;
extern const std::vector<InputFlag> doubt_flags;

/// `options` with more `flags`, written as on a command line but without quotes. Those that it has
/// already are taken out of `flags`. None if it has one with another value.
std::optional<InputOptions> with_flags(InputOptions options, std::string& flags);

/// What was read, guessed and dropped.
struct ReadReport : text::Remarks {
    struct File {
        std::string path;
        std::string read_as;
    };

    std::string format;
    std::vector<File> files;
    EdgeCounts edges;
    std::string first_feature;    ///< What svmlight indices were taken to count from.
    Index added_nodes = 0;        ///< Named only by the features, the labels or the split.
    formats::GraphSchema schema;  ///< One that reads the same.
    std::string beyond_schema;    ///< A file that none can describe.
};

/// The whole graph, read by this process alone. Without `input`, the nodes are the rows of
/// `features` and have no edges.
///
/// A format that numbers its nodes keeps its order. Otherwise nodes are sorted by id.
Graph read_graph(const InputOptions& options, ReadReport& report);

/// Whether a native file with this `info` can be used as it is, block by block. If not, it needs
/// `read_graph`, as when some of its classes mean "not known".
bool serves_as_stored(const InputOptions& options, const GraphInfo& info);

/// Throws InputError for a wrong value of those flags that a stored graph obeys too.
void check_choices(const InputOptions& options);

/// Whether the name of `input` shows that it is more than one table, whatever its bytes are.
bool is_special_input(const InputOptions& options);

/// Every file that `read_graph` would open.
std::vector<std::string> files_to_read(const InputOptions& options);

/// An edge list taken as a list of questions, not as a graph.
struct PairList {
    std::vector<std::string> ids;  ///< Distinct.
    /// Two places in `ids` for each row of the file, in its order, with repeats and loops.
    std::vector<Index> ends;
    std::vector<std::string> notes;  ///< Guesses that the user should check.
    bool starts_on_right = false;    ///< Its header names a graph's two sides the other way round.
};

/// Reads `options.input`. Columns beside the two ends are ignored. A known id is taken for one
/// even where it looks like a comment, a header or a missing value. `graph_reading` is the
/// `GraphInfo::reading` of the graph that is asked.
PairList read_pair_list(InputOptions options, text::KnownIds is_known,
                        const std::string& graph_reading = "");

}  // namespace ucmf
