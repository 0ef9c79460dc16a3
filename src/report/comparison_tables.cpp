#include <filesystem>

#include "ucmf/core/text.hpp"
#include "ucmf/report/comparison.hpp"

namespace ucmf {
namespace {

constexpr Index most_ranks_listed = 16;

Cell name_cell(const Comparison& comparison, const ResultSummary& result) {
    return {.text = result.name,
            .aside = comparison.same_graph(result) ? "" : "(another graph)",
            .colour = comparison.position(result)};
}

Cell whole_number(double value) {
    return {fmt::format("{:.0f}", value)};
}

// A check sees one batch, so this is the mean over the last fifth of them.
Cell final_value(const ResultSummary& result, const char* column) {
    const auto found = result.history.find(column);
    if (found == result.history.end() || found->second.empty()) return {no_value};
    const auto last = std::span(found->second).last(divide_up(std::ssize(found->second), 5));
    const double mean = summed<double>(last) / static_cast<double>(last.size());
    return {std::isnan(mean) ? no_value : fmt::format("{:.3f}", mean)};
}

// For results that have nothing to be scored on.
void add_fit_to_the_edges(const Comparison& comparison, Table& table) {
    table.header.insert(table.header.end(), {"Structure loss", "Distance of neighbours"});
    for (std::size_t at = 0; at < table.rows.size(); ++at)
        for (const char* column : {"structure_loss", "neighbour_distance"})
            table.rows[at].push_back(final_value(comparison.results[at], column));
    table.caption +=
        " The loss and the cosine distance are from the end of the stored run, and lower is better."
        " --hold-out-edges 0.05 would score the vectors on edges that they were not trained on.";
}

Table scores(const Comparison& comparison) {
    Table table{"Scores", "Mean ± sample deviation over the runs.", {"Result", "Runs"}};
    for (const ResultSummary& result : comparison.results)
        table.rows.push_back({name_cell(comparison, result), whole_number(result.runs())});
    const std::vector<Metric> headlines = comparison.headline_scores();
    const bool compares = comparison.results.size() > 1;
    if (headlines.empty() && !comparison.first().history.empty())
        add_fit_to_the_edges(comparison, table);
    for (const Metric& metric : comparison.metrics()) {
        const bool headline = std::ranges::count(headlines, metric.key, &Metric::key) > 0;
        const bool tested = compares && (headline || metric.unit == Metric::Unit::seconds);
        table.header.emplace_back(metric.title);
        if (tested) table.header.emplace_back("p");
        for (std::size_t at = 0; at < table.rows.size(); ++at) {
            const ResultSummary& result = comparison.results[at];
            const auto summary = result.metric(metric.key);
            table.rows[at].push_back(
                summary ? Cell{metric.show(summary->mean), metric.show_deviation(*summary)}
                        : Cell{no_value});
            if (!tested) continue;
            const auto p = comparison.p_value(result, metric);
            table.rows[at].push_back(p ? Cell{show_p_value(*p), "", *p < significance_level}
                                       : Cell{no_value});
        }
    }
    if (compares)
        table.caption += fmt::format(
            " p is from Welch's t-test against the first result; below {} it counts as "
            "significant.",
            significance_level);
    return table;
}

Table phase_times(const Comparison& comparison) {
    Table table{"Where the time went", "Totals over all runs.", {"Result"}};
    for (const char* name : reported_phases) table.header.push_back(capitalised(name));
    table.header.emplace_back("Whole job");
    for (const ResultSummary& result : comparison.results) {
        if (result.phases.empty()) continue;
        std::vector<Cell>& row = table.rows.emplace_back(1, name_cell(comparison, result));
        for (const char* name : reported_phases)
            row.push_back(
                {result.phases.contains(name) ? show_seconds(result.phases.at(name)) : no_value});
        row.push_back({.text = show_seconds(result.job_seconds()), .strong = true});
    }
    return table;
}

Table costs(const Comparison& comparison) {
    Table table{
        "Partition and traffic",
        "Imbalance is the busiest rank's work above the mean. Exchange "
        "(embeddings and their gradients) and Allreduce are bytes a training step, from all ranks. "
        "In MPI is the share of the time spent communicating or waiting. Memory is the "
        "largest rank's peak.",
        {"Result", "Ranks", "Edge cut", "Imbalance", "Remote nodes", "Exchange", "Allreduce",
         "In MPI", "Memory"}};
    for (const ResultSummary& result : comparison.results) {
        if (!result.costs) continue;
        const Costs& cost = *result.costs;
        table.rows.push_back({name_cell(comparison, result),
                              whole_number(result.ranks),
                              {show_percent(cost.cut_share), fmt::format("({})", cost.edge_cut)},
                              {show_percent(cost.imbalance())},
                              whole_number(cost.total("remote_nodes")),
                              {format_bytes(cost.per_step("exchange_bytes"))},
                              {format_bytes(cost.per_step("allreduce_bytes"))},
                              {show_percent(cost.communication_share())},
                              {format_bytes(cost.largest("peak_memory_bytes"))}});
    }
    return table;
}

Table whole_jobs(const Comparison& comparison) {
    Table table{"The whole job",
                "Sent is all that the ranks handed to MPI for each other, from reading to writing. "
                "The ranks of a team share memory.",
                {"Result", "Sent", "Ranks", "Hosts", "Cores", "Team size"}};
    for (const ResultSummary& result : comparison.results)
        if (const std::optional<JobCosts>& job = result.job; job && result.ranks > 1)
            table.rows.push_back({name_cell(comparison, result),
                                  {format_bytes(job->sent_bytes)},
                                  whole_number(result.ranks),
                                  whole_number(job->hosts),
                                  whole_number(job->cores),
                                  whole_number(job->team_size)});
    return table;
}

// The longer of the two lists, results or options, runs down the table.
Table options(const Comparison& comparison) {
    const std::vector<std::string> names = comparison.differing_options();
    Table table{.title = "Options that differ", .numeric = false};
    if (names.empty()) return table;
    const auto value = [](const ResultSummary& result, const std::string& name) {
        return Cell{result.config.contains(name) ? result.option(name) : no_value};
    };
    if (names.size() <= comparison.results.size()) {
        table.header = names;
        table.header.insert(table.header.begin(), "Result");
        for (const ResultSummary& result : comparison.results) {
            table.rows.push_back({name_cell(comparison, result)});
            for (const std::string& name : names) table.rows.back().push_back(value(result, name));
        }
        return table;
    }
    table.header = {"Option"};
    for (const ResultSummary& result : comparison.results) table.header.push_back(result.name);
    for (const std::string& name : names) {
        table.rows.push_back({{name}});
        for (const ResultSummary& result : comparison.results)
            table.rows.back().push_back(value(result, name));
    }
    return table;
}

Table each_rank(const Comparison& comparison) {
    Table table{.title = "Each rank",
                .caption = "Bytes sent and seconds are totals over all runs.",
                .header = {"Result", "Rank", "Nodes", "Edges", "Remote", "Exchange", "Allreduce",
                           "Compute", "Communication", "Memory"},
                .folded = true};
    bool shortened = false;
    for (const ResultSummary& result : comparison.results) {
        if (!result.costs) continue;
        shortened |= result.costs->ranks() > most_ranks_listed;
        // Those that compute longest keep the others waiting.
        const Columns& per_rank = result.costs->per_rank;
        for (const Index rank : largest_places(per_rank.at("compute_seconds"), most_ranks_listed)) {
            const auto of = [&](const char* name) { return per_rank.at(name)[rank]; };
            table.rows.push_back({name_cell(comparison, result),
                                  whole_number(rank),
                                  whole_number(of("nodes")),
                                  whole_number(of("edges")),
                                  whole_number(of("remote_nodes")),
                                  {format_bytes(of("exchange_bytes"))},
                                  {format_bytes(of("allreduce_bytes"))},
                                  {show_seconds(of("compute_seconds"))},
                                  {show_seconds(of("communication_seconds"))},
                                  {format_bytes(of("peak_memory_bytes"))}});
        }
    }
    if (shortened)
        table.caption += fmt::format(
            " Of more than {0} ranks, the {0} that compute longest are listed; --json has all.",
            most_ranks_listed);
    return table;
}

std::string title(const Comparison& comparison) {
    if (!std::ranges::all_of(comparison.results,
                             [&](const auto& one) { return comparison.same_graph(one); }))
        return "Results on different graphs";
    const ResultSummary& first = comparison.first();
    const std::string graph = std::filesystem::path(first.option("input")).filename().string();
    return fmt::format("Results on {}: {}, {}, {}", graph.empty() ? "a graph" : graph,
                       counted(first.nodes, "node"), counted(first.edges, "edge"),
                       counted(first.features, "feature"));
}

}  // namespace

Document comparison_document(const Comparison& comparison) {
    Document document{title(comparison), comparison.finding(), comparison.warnings()};
    const auto add = [&](Table table) {
        if (!table.rows.empty()) document.blocks.emplace_back(std::move(table));
    };
    if (!comparison.metrics().empty()) add(scores(comparison));
    for (const auto make : {phase_times, whole_jobs, costs, options}) add(make(comparison));
    for (Table& table : class_tables(comparison)) add(std::move(table));
    add(each_rank(comparison));
    return document;
}

}  // namespace ucmf
