#include "ucmf/report/reproduction.hpp"

#include <filesystem>

#include "ucmf/core/error.hpp"
#include "ucmf/report/comparison.hpp"
#include "ucmf/report/paper_tables.hpp"

namespace ucmf {
namespace {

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

}  // namespace ucmf
