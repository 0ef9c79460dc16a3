#include "ucmf/formats/format.hpp"

namespace ucmf {

const std::vector<std::string_view> format_choices = formats::format_names();

const std::vector<InputFlag> graph_flags{
    {"input", "GRAPH",
     "a graph file, - for standard input, a folder of part files or in OGB's or "
     "GraphSAINT's layout, a Planetoid prefix such as ind.cora, or demo",
     &InputOptions::input},
    {"schema", "FILE", "in place of --input: a JSON file that names tables of nodes and of edges",
     &InputOptions::schema},
    {"features", "FILE",
     "a table with ids and columns of numbers or text, JSON index lists, svmlight, "
     "Matrix Market, .npy or .npz",
     &InputOptions::features},
    {"labels", "FILE", "rows of id and class, or of id and number", &InputOptions::labels},
    {"split", "FILE", "rows of id and train, val or test, or a data set's folder",
     &InputOptions::split},
    {"target-type", "NAME", "what the labels are: auto (the default), class or number",
     &InputOptions::target_type},
    {"direction", "NAME",
     "whether an edge's direction may be used: auto (the default: if the file has one, and "
     "validation gains), keep or ignore",
     &InputOptions::direction},
    {"multi-label", "", "a node may have several labels", &InputOptions::multi_label},
    {"no-labels", "", "ignore the graph's labels and splits", &InputOptions::no_labels},
    {"ignore-weights", "", "treat all edges alike", &InputOptions::ignore_weights},
};

const std::vector<InputFlag> doubt_flags{
    {"format", "NAME",
     fmt::format("of --input: {} or {}",
                 fmt::join(format_choices.begin(), format_choices.end() - 1, ", "),
                 format_choices.back()),
     &InputOptions::format},
    {"id-column", "COLUMN", "where the labels have their ids: a name, a number from 1, or none",
     &InputOptions::id_column},
    {"label-column", "COLUMN",
     "the column of the labels or features, or the node attribute, that has the class",
     &InputOptions::label_column},
    {"unlabelled", "LIST",
     "the class names that mean not known, or none (default unknown, ? and the like)",
     &InputOptions::unlabelled},
    {"ignore-columns", "LIST", "columns of the features to leave out",
     &InputOptions::ignore_columns},
    {"categorical-columns", "LIST", "columns of the features in which each value is a category",
     &InputOptions::categorical_columns},
    {"source-column", "COLUMN", "where an edge list has one end", &InputOptions::source_column},
    {"target-column", "COLUMN", "where it has the other", &InputOptions::target_column},
    {"weight-column", "COLUMN", "where it has the weight", &InputOptions::weight_column},
    {"relation-column", "COLUMN", "where it says what kind of edge it is, or none",
     &InputOptions::relation_column},
    {"header", "LIST",
     "the tables that start with a header: any of input,features,labels,split, or none",
     &InputOptions::header},
    {"delimiter", "CHAR", "between fields: one character, tab or space", &InputOptions::delimiter},
    {"encoding", "NAME", "of text without a byte-order mark, as iconv names it",
     &InputOptions::encoding},
    {"first-id", "0|1", "the id of the first row, where rows have no ids", &InputOptions::first_id},
    {"first-feature", "0|1", "the index of the first feature in svmlight",
     &InputOptions::first_feature},
    {"variables", "LIST", "in a MAT or .npz file: adjacency=A,features=X,labels=Y",
     &InputOptions::variables},
    {"bipartite", "", "the two ends number different things; ids become left:ID and right:ID",
     &InputOptions::bipartite},
    {"no-bipartite", "", "they do not, whatever the header suggests", &InputOptions::no_bipartite},
};

}  // namespace ucmf
