#include "ucmf/report/reproduction.hpp"

#include <cstdlib>
#include <filesystem>

#include "ucmf/core/error.hpp"
#include "ucmf/report/comparison.hpp"

namespace ucmf {
namespace {

struct PaperGraph {
    const char* key;  // As in jobs/paper and in the names of result files.
    const char* name;
};

constexpr std::array<PaperGraph, 5> paper_graphs{{{"cora", "Cora"},
                                                  {"citeseer", "Citeseer"},
                                                  {"pubmed", "Pubmed"},
                                                  {"blogcatalog", "BlogCatalog"},
                                                  {"flickr", "Flickr"}}};

struct PaperRow {
    const char* model;
    // jobs/reproduce_paper.sh leaves GRAPH-EXPERIMENT.h5.
    const char* experiment;
    std::array<double, paper_graphs.size()> percent;
};

struct PaperTable {
    int number;
    const char* subject;
    const char* metric = "test_accuracy";  // Under /metrics.
    bool lower_is_better = false;
    const char* proposed = "UCMF";  // The model that the paper tests against the others.
    std::vector<PaperRow> rows;
};

// The tables of Liu, Zhang and Liu, "Simplification of Graph Convolutional Networks: A Matrix
// Factorization-based Perspective", as printed there.
std::vector<PaperTable> paper_tables() {
    return {
        {.number = 1,
         .subject = "test accuracy (%) without features",
         .rows = {{"MF", "mf", {50.8, 33.3, 43.6, 45.8, 24.6}},
                  {"DeepWalk", "deepwalk", {67.2, 43.2, 65.3, 61.8, 41.5}},
                  {"node2vec", "node2vec", {67.8, 43.5, 65.8, 63.1, 42.2}},
                  {"UCMF-U", "ucmf-u-featureless", {51.2, 35.4, 44.4, 60.9, 38.6}},
                  {"UCMF-C", "ucmf-c-featureless", {55.1, 35.5, 44.2, 53.1, 25.1}},
                  {"UCMF", "ucmf-featureless", {69.1, 46.2, 66.2, 66.2, 43.2}},
                  {"GCN", "gcn-featureless", {65.6, 44.4, 58.3, 58.3, 30.9}}}},
        {.number = 2,
         .subject = "test accuracy (%) with features",
         .rows = {{"Planetoid", "planetoid", {75.7, 64.3, 77.2, 84.7, 70.9}},
                  {"GCN", "gcn", {81.2, 70.3, 79.0, 65.2, 62.8}},
                  {"fastGCN", "fastgcn", {78.8, 68.8, 77.4, 64.2, 61.6}},
                  {"SGC", "sgc", {81.0, 71.9, 78.9, 58.8, 37.2}},
                  {"UCMF", "ucmf", {81.4, 71.5, 80.4, 91.6, 77.8}}}},
        {.number = 3,
         .subject = "test accuracy (%) on two ranks",
         .rows = {{"Random-GCN", "random-gcn", {71.7, 61.9, 71.8, 55.2, 53.9}},
                  {"Cluster-GCN", "cluster-gcn", {77.1, 64.8, 76.6, 59.8, 57.5}},
                  {"fastGCN", "fastgcn-distributed", {77.6, 68.7, 77.1, 64.1, 61.2}},
                  {"SGC", "sgc-distributed", {80.8, 71.5, 78.6, 58.4, 36.9}},
                  {"UCMF", "ucmf-distributed", {81.2, 71.3, 80.3, 91.5, 77.6}}}},
        {.number = 4,
         .subject = "conductance (%) of communities, where lower is better",
         .metric = "conductance",
         .lower_is_better = true,
         .proposed = "UCMF-C",
         .rows = {{"MF", "mf", {25.5, 27.5, 26.6, 76.5, 50.1}},
                  {"LINE", "line", {21.2, 29.9, 33.3, 81.5, 55.9}},
                  {"DeepWalk", "deepwalk", {26.3, 20.2, 21.6, 76.2, 49.6}},
                  {"node2vec", "node2vec", {25.8, 19.6, 20.5, 74.8, 48.5}},
                  {"UCMF-C", "ucmf-c", {12.3, 7.4, 14.3, 71.4, 48.1}}}},
    };
}

constexpr double tolerance = 2;  // Points.

// One cell of a table.
struct Outcome {
    const PaperRow* row;
    double paper;
    std::optional<Summary> ours;    // In percent.
    std::optional<double> p_value;  // Against the proposed model.

    // As printed, so that a reader who subtracts gets the same side of the tolerance.
    int side() const {
        const double tenths = std::round(10 * ours->mean) - std::round(10 * paper);
        return std::abs(tenths) <= 10 * tolerance ? 0 : tenths > 0 ? 1 : -1;
    }
};

// One graph's cells in a table.
struct Column {
    std::vector<Outcome> outcomes;
    std::size_t proposed = 0;
    std::optional<std::size_t> best_other;
    bool proposed_wins = false;  // Significantly, over each of the others that was run.
};

Column judge(const Reproduction& reproduction, const PaperTable& table, std::size_t graph) {
    Column column;
    for (const PaperRow& row : table.rows) {
        if (std::string_view(row.model) == table.proposed) column.proposed = column.outcomes.size();
        Outcome& outcome = column.outcomes.emplace_back(Outcome{&row, row.percent[graph]});
        const ResultSummary* result = reproduction.find(paper_graphs[graph].key, row.experiment);
        if (const auto share = result ? result->metric(table.metric) : std::nullopt)
            outcome.ours = Summary{100 * share->mean, 100 * share->deviation, share->count};
    }
    const Outcome& proposed = column.outcomes[column.proposed];
    if (!proposed.ours) return column;
    const auto merit = [&](const Outcome& outcome) {
        return table.lower_is_better ? -outcome.ours->mean : outcome.ours->mean;
    };
    bool beats_all = true;
    for (std::size_t at = 0; at < column.outcomes.size(); ++at) {
        Outcome& other = column.outcomes[at];
        if (at == column.proposed || !other.ours) continue;
        other.p_value = welch_p_value(*proposed.ours, *other.ours);
        beats_all &=
            merit(proposed) > merit(other) && other.p_value.value_or(1) < significance_level;
        if (!column.best_other || merit(other) > merit(column.outcomes[*column.best_other]))
            column.best_other = at;
    }
    column.proposed_wins = beats_all && column.best_other;
    return column;
}

Cell outcome_cell(const Outcome& outcome, bool wins) {
    const std::string paper = fmt::format("({:.1f})", outcome.paper);
    if (!outcome.ours) return {no_value, paper};
    std::string text =
        fmt::format("{}{:.1f}", std::array{"▼ ", "", "▲ "}[outcome.side() + 1], outcome.ours->mean);
    if (outcome.ours->count > 1) text += fmt::format(" ± {:.1f}", outcome.ours->deviation);
    return {wins ? text + "*" : text, paper, wins};
}

// One number where all graphs had as many.
Cell runs_cell(const std::vector<Column>& columns, std::size_t row) {
    auto runs = mapped(columns, [&](const Column& column) {
        return column.outcomes[row].ours.value_or(Summary()).count;
    });
    if (std::ranges::min(runs) == std::ranges::max(runs)) runs.resize(1);
    return {fmt::format("{}", fmt::join(runs, "/"))};
}

Cell test_cell(const Column& column) {
    if (!column.best_other) return {no_value};
    const Outcome& other = column.outcomes[*column.best_other];
    return {other.p_value ? show_p_value(*other.p_value) : no_value,
            fmt::format("({})", other.row->model)};
}

Table to_table(const PaperTable& paper, const std::vector<Column>& columns) {
    Table table{fmt::format("Table {}: {}", paper.number, paper.subject), "", {"Model"}};
    for (const PaperGraph& graph : paper_graphs) table.header.emplace_back(graph.name);
    table.header.emplace_back("Runs");
    for (std::size_t row = 0; row < paper.rows.size(); ++row) {
        std::vector<Cell> cells{{paper.rows[row].model}};
        for (const Column& column : columns)
            cells.push_back(
                outcome_cell(column.outcomes[row], row == column.proposed && column.proposed_wins));
        cells.push_back(runs_cell(columns, row));
        table.rows.push_back(cells);
    }
    table.rows.push_back({{fmt::format("p, {} against the best other", paper.proposed)}});
    for (const Column& column : columns) table.rows.back().push_back(test_cell(column));
    table.rows.back().emplace_back();
    return table;
}

Figure convergence(const Reproduction& reproduction) {
    Figure figure{"Figure 1: accuracy and neighbours' distance while a GCN trains",
                  "Validation accuracy, and the mean cosine distance between the representations "
                  "of neighbours, in the best run of Table 2's GCN."};
    const auto add_panels = [&](const char* key, const char* title, double factor) {
        for (const Index graph : {0, 2}) {  // Cora and Pubmed, as in the paper.
            const ResultSummary* gcn = reproduction.find(paper_graphs[graph].key, "gcn");
            if (gcn == nullptr || gcn->history.empty()) continue;
            figure.panels.push_back(line_chart(
                fmt::format("{}: {}", paper_graphs[graph].name, title), "epoch",
                {Curve::of(graph, gcn->history.at("cycle"), gcn->history.at(key), factor)}));
        }
    };
    add_panels("val_accuracy", "accuracy (%)", 100);
    add_panels("neighbour_distance", "cosine distance", 1);
    return figure;
}

// Table 2's UCMF, and the results named GRAPH-ucmf-LETTER and a number, by the option's value.
Curve sweep(const Reproduction& reproduction, Index graph, char letter, const std::string& option) {
    const std::string base = fmt::format("{}-ucmf", paper_graphs[graph].key);
    Curve curve{graph};
    for (const auto& [name, result] : reproduction.results) {
        if (name != base && !name.starts_with(base + '-' + letter)) continue;
        if (const auto accuracy = result.metric("test_accuracy"))
            curve.points.push_back({std::atof(result.option(option).c_str()), 100 * accuracy->mean,
                                    100 * accuracy->deviation});
    }
    std::ranges::sort(curve.points, {}, &Curve::Point::x);
    return curve;
}

Figure sweeps(const Reproduction& reproduction) {
    Figure figure{"Figure 2: UCMF's test accuracy (%) as k and b vary",
                  "Mean ± sample deviation, with features. The other settings are those of "
                  "Table 2."};
    std::vector<Curve> negatives;
    std::vector<Curve> balances;
    for (Index graph = 0; graph < std::ssize(paper_graphs); ++graph) {
        negatives.push_back(sweep(reproduction, graph, 'k', "negatives"));
        balances.push_back(sweep(reproduction, graph, 'b', "structure-batches"));
        if (!negatives.back().points.empty() || !balances.back().points.empty())
            figure.legend.push_back({paper_graphs[graph].name, graph});
    }
    figure.panels = {sweep_chart("Negatives an edge", "k", negatives),
                     sweep_chart("Structure steps a classification step", "b", balances)};
    return figure;
}

}  // namespace

Reproduction Reproduction::read(const std::string& folder) {
    namespace fs = std::filesystem;
    std::error_code failure;
    const fs::directory_iterator entries(folder, failure);
    if (failure) throw InputError("cannot read the folder {}: {}", folder, failure.message());
    Reproduction reproduction;
    for (const fs::directory_entry& entry : entries) {
        const fs::path& path = entry.path();
        const std::string name = path.stem().string();
        const auto starts_name = [&](const PaperGraph& graph) {
            return name.starts_with(std::string(graph.key) + "-");
        };
        if (path.extension() == ".h5" && std::ranges::any_of(paper_graphs, starts_name))
            reproduction.results[name] = read_result_summary(path.string());
        reproduction.quick |= path.filename() == "quick";
    }
    if (reproduction.results.empty())
        throw InputError("{} holds no result of jobs/reproduce_paper.sh", folder);
    return reproduction;
}

const ResultSummary* Reproduction::find(std::string_view graph, std::string_view experiment) const {
    const auto found = results.find(fmt::format("{}-{}", graph, experiment));
    return found == results.end() ? nullptr : &found->second;
}

std::vector<Record> Reproduction::records() const {
    std::vector<Record> all;
    for (const PaperTable& table : paper_tables())
        for (std::size_t graph = 0; graph < paper_graphs.size(); ++graph)
            for (const Outcome& outcome : judge(*this, table, graph).outcomes) {
                const std::optional<Summary>& ours = outcome.ours;
                all.push_back({{"table", Index{table.number}},
                               {"model", outcome.row->model},
                               {"graph", paper_graphs[graph].key},
                               {"paper", outcome.paper},
                               {"mean", ours ? ours->mean : absent},
                               {"deviation", ours ? ours->deviation : absent},
                               {"runs", ours ? ours->count : 0},
                               {"p_value", outcome.p_value.value_or(absent)}});
            }
    return all;
}

Document reproduction_document(const Reproduction& reproduction) {
    Document document{"The paper's experiments, reproduced"};
    Index near = 0;
    Index better = 0;
    Index worse = 0;
    Index missing = 0;
    for (const PaperTable& table : paper_tables()) {
        const auto columns = tabulate(
            paper_graphs.size(), [&](Index graph) { return judge(reproduction, table, graph); });
        document.blocks.emplace_back(to_table(table, columns));
        for (const Column& column : columns)
            for (const Outcome& outcome : column.outcomes)
                if (!outcome.ours)
                    ++missing;
                else if (outcome.side() == 0)
                    ++near;
                else
                    ++((outcome.side() < 0) == table.lower_is_better ? better : worse);
    }
    document.finding = {
        fmt::format("Of {} measured, {} {} within {} points of the paper, {} better and {} worse.",
                    counted(near + better + worse, "cell"), near, near == 1 ? "is" : "are",
                    tolerance, better, worse),
        fmt::format(
            "A cell gives our mean ± sample deviation, then the paper's figure in brackets. ▲ and "
            "▼ mark a mean more than {} points above or below the paper's. * marks where the "
            "paper's model beats each of the others in our runs, by Welch's t-test at p < {}.",
            tolerance, significance_level)};
    if (reproduction.quick)
        document.warnings.emplace_back(
            "this is a quick run, which checks that the experiments work. Its models are barely "
            "trained, and its figures mean nothing.");
    if (missing > 0)
        document.warnings.push_back(
            fmt::format("there is no result for {}.", counted(missing, "cell")));
    return document;
}

void add_figures(Document& document, const Reproduction& reproduction) {
    document.add(convergence(reproduction), document.blocks.size());
    document.add(sweeps(reproduction), document.blocks.size());
}

}  // namespace ucmf
