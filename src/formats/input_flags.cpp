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
    {"repeats", "max|sum",
     "what several rows for one edge make of its weight: the largest (the default), or the sum",
     &InputOptions::repeats},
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
    {"kind-columns", "A,B", "where it says what kinds of node the two ends are, or none",
     &InputOptions::kind_columns},
    {"missing-ends", "skip|keep",
     "what becomes of its rows with an end that is empty, NA or the like",
     &InputOptions::missing_ends},
    {"header", "LIST",
     "the tables that start with a header: any of input,features,labels,split, or none",
     &InputOptions::header},
    {"delimiter", "CHAR", "between fields: one character, ::, tab or space",
     &InputOptions::delimiter},
    {"encoding", "NAME", "of text without a byte-order mark, as iconv names it",
     &InputOptions::encoding},
    {"first-id", "0|1", "the id of the first row, where rows have no ids", &InputOptions::first_id},
    {"first-feature", "0|1", "the index of the first feature in svmlight",
     &InputOptions::first_feature},
    {"variables", "LIST", "in a MAT, .npz or .h5ad file: adjacency=A,features=X,labels=Y",
     &InputOptions::variables},
    {"bipartite", "", "the two ends number different things; ids become left:ID and right:ID",
     &InputOptions::bipartite},
    {"no-bipartite", "", "they do not, whatever the header suggests", &InputOptions::no_bipartite},
};

std::optional<InputOptions> with_flags(InputOptions options, std::string& flags) {
    const std::vector<std::string_view> words = text::split_list(flags, " ");
    std::vector<std::string> added;
    for (auto word = words.begin(); word != words.end(); ++word) {
        const std::string_view name = word->substr(2);
        const auto& list =
            std::ranges::count(graph_flags, name, &InputFlag::name) > 0 ? graph_flags : doubt_flags;
        const InputFlag& flag = *std::ranges::find(list, name, &InputFlag::name);
        if (const auto* text = std::get_if<InputFlag::Text>(&flag.member)) {
            const std::string before = std::exchange(options.**text, *++word);
            if (before.empty()) added.push_back(fmt::format("--{} {}", name, *word));
            if (!before.empty() && before != *word) return {};
        } else if (!std::exchange(options.*std::get<InputFlag::Switch>(flag.member), true)) {
            added.emplace_back(*word);
        }
    }
    flags = fmt::format("{}", fmt::join(added, " "));
    if (options.bipartite && options.no_bipartite) return {};
    return options;
}

}  // namespace ucmf
