#include "ucmf/results/result_summary.hpp"

#include "ucmf/analysis/metric.hpp"

namespace ucmf {
namespace {

double ratio(double part, double whole) {
    return whole > 0 ? part / whole : 0;
}

enum class Missing { skip, refuse };

Columns read_columns(const h5::Reader& file, const std::string& group, Missing missing,
                     const std::vector<std::string_view>& names) {
    Columns columns;
    for (const std::string_view name : names) {
        const std::string dataset = group + "/" + std::string(name);
        if (missing == Missing::skip && !file.has(dataset)) continue;
        std::vector<double> values = file.read<double>(dataset);
        if (!columns.empty() && values.size() != columns.begin()->second.size())
            file.fail(dataset, "its length differs from that of the others in its group");
        columns[std::string(name)] = std::move(values);
    }
    return columns;
}

Index read_count(const h5::Reader& file, const std::string& dataset) {
    const auto values = file.read<Index>(dataset);
    if (values.size() != 1) file.fail(dataset, "it should be one number");
    return values.front();
}

Costs read_costs(const h5::Reader& file, Index edges) {
    Costs costs;
    costs.edge_cut = read_count(file, "/partition/edge_cut");
    costs.cut_share = ratio(costs.edge_cut, edges);
    costs.steps = read_count(file, "/partition/steps");
    costs.per_rank =
        read_columns(file, "/partition", Missing::refuse,
                     {"nodes", "edges", "remote_nodes", "exchange_bytes", "allreduce_bytes",
                      "compute_seconds", "communication_seconds", "peak_memory_bytes"});
    costs.per_rank.merge(read_columns(file, "/partition", Missing::skip, {"nodes", "work"}));
    if (costs.ranks() == 0) file.fail("/partition", "it lists no rank");
    return costs;
}

JobCosts read_job_costs(const h5::Reader& file) {
    const auto sum_of = [&](const std::string& dataset) {
        const std::vector<double> values = file.read<double>(dataset);
        return std::accumulate(values.begin(), values.end(), 0.0);
    };
    const auto seconds_in = [&](const std::string& phase) {
        const std::string group = "/costs/phases/" + phase;
        return file.has(group) ? ratio(sum_of(group + "/seconds"), file.rows(group + "/seconds"))
                               : 0;
    };
    const auto count = [&](const char* name) { return file.attribute<Index>("/partition", name); };
    JobCosts job{file.attribute<std::string>("/", "job_fingerprint"),
                 sum_of("/partition/sent_bytes"),
                 seconds_in("partitioning"),
                 /*run_seconds=*/0,
                 count("hosts"),
                 count("cores"),
                 count("team_size"),
                 count("shared_cores") != 0};
    for (const char* phase :
         {"context", "training", "guessing", "refinement", "smoothing", "evaluation", "clustering"})
        job.run_seconds += seconds_in(phase);
    return job;
}

std::map<std::string, double> read_phases(const h5::Reader& file) {
    std::map<std::string, double> phases;
    const NamedValues stored = file.attributes("/phases");
    for (const char* name : reported_phases)
        if (stored.contains(name)) phases[name] = file.attribute<double>("/phases", name);
    return phases;
}

}  // namespace

double Costs::total(const std::string& column) const {
    const std::vector<double>& values = per_rank.at(column);
    return std::accumulate(values.begin(), values.end(), 0.0);
}

double Costs::largest(const std::string& column) const {
    return std::ranges::max(per_rank.at(column));
}

double Costs::per_step(const std::string& column) const {
    return ratio(total(column), steps);
}

double Costs::imbalance() const {
    if (per_rank.contains("work"))
        return ratio(largest("work") * ranks() - total("work"), total("work"));
    double busiest = 0;
    for (Index rank = 0; rank < ranks(); ++rank)
        busiest = std::max(busiest, per_rank.at("nodes")[rank] + per_rank.at("edges")[rank]);
    const double mean = (total("nodes") + total("edges")) / ranks();
    return ratio(busiest - mean, mean);
}

double Costs::communication_share() const {
    const double communication = total("communication_seconds");
    return ratio(communication, communication + total("compute_seconds"));
}

double ResultSummary::job_seconds() const {
    double total = 0;
    for (const auto& [phase, seconds] : phases) total += seconds;
    return total;
}

std::optional<Summary> ResultSummary::metric(const std::string& key) const {
    const auto found = metrics.find(key);
    if (found == metrics.end()) return {};
    const Summary summary = summarise(found->second);
    if (summary.count == 0 || !std::isfinite(summary.mean)) return {};
    return summary;
}

std::string ResultSummary::option(const std::string& key) const {
    const auto found = config.find(key);
    return found == config.end() ? "" : to_text(found->second);
}

ResultSummary read_result_summary(const std::string& path) {
    const h5::Reader file(path, result_file);
    ResultSummary result{.path = path, .name = path};
    result.command_line = file.attribute<std::string>("/", "command_line");
    result.graph_fingerprint = file.attribute<std::string>("/", "graph_fingerprint");
    result.ranks = file.attribute<Index>("/", "ranks");
    result.nodes = file.attribute<Index>("/", "nodes");
    result.edges = file.attribute<Index>("/", "edges");
    result.features = file.attribute<Index>("/", "features");
    if (file.has("/config")) result.config = file.attributes("/config");
    std::vector<std::string_view> metrics(metric_kinds.size());
    std::ranges::transform(metric_kinds, metrics.begin(), &MetricKind::name);
    result.metrics = read_columns(file, "/metrics", Missing::skip, metrics);
    if (file.has("/history"))
        result.history = read_columns(file, "/history", Missing::refuse,
                                      {"cycle", "seconds", "structure_loss", "classification_loss",
                                       "val_accuracy", "neighbour_distance"});
    if (file.has("/partition")) result.costs = read_costs(file, result.edges);
    if (file.has("/costs")) result.job = read_job_costs(file);
    if (file.has("/phases")) result.phases = read_phases(file);
    return result;
}

}  // namespace ucmf
