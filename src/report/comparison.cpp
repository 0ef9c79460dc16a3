#include "ucmf/report/comparison.hpp"

#include <cctype>

#include "ucmf/core/text.hpp"

namespace ucmf {
namespace {

constexpr std::array<std::string_view, 5> unreported_options{"output", "overwrite", "json",
                                                             "checkpoint", "checkpoint-interval"};

struct Wording {
    MetricName metric;
    const char* name;
    const char* title;
};

// These lead a report. Any other score follows them, under its own name.
constexpr std::array leading_metrics{
    Wording{"test_r2", "test R²", "R²"},
    Wording{"val_r2", "validation R²", "Validation R²"},
    Wording{"test_rmse", "test RMSE", "RMSE"},
    Wording{"test_mae", "test MAE", "MAE"},
    Wording{"test_coverage", "coverage of the intervals", "Coverage"},
    Wording{"test_micro_f1", "test micro F1", "Micro F1"},
    Wording{"test_auc", "test AUC", "AUC"},
    Wording{"test_accuracy", "test accuracy", "Test accuracy"},
    Wording{"val_accuracy", "validation accuracy", "Validation"},
    Wording{"test_macro_f1", "test macro F1", "Macro F1"},
    Wording{"test_average_precision", "test average precision", "Average precision"},
    Wording{"link_auc", "link AUC", "Link AUC"},
    Wording{"link_hits_at_50", "link hits at 50", "Hits at 50"},
};

// Three significant digits, or more where the integer part has more.
int decimals_for_seconds(double seconds) {
    return seconds >= 100 ? 0 : seconds >= 10 ? 1 : seconds >= 1 ? 2 : 3;
}

// The length of the folder that all paths start with.
std::size_t common_folder_length(const std::vector<std::string>& paths) {
    std::string_view shared = paths.front();
    for (const std::string& path : paths)
        shared = shared.substr(0, std::ranges::mismatch(shared, path).in1 - shared.begin());
    return shared.rfind('/') + 1;  // 0 if there is none.
}

void add_costs(Record& record, const std::optional<Costs>& costs) {
    const auto add = [&](const char* name, const auto& measure) {
        record.emplace_back(name, costs ? Value(measure()) : absent);
    };
    add("edge_cut", [&] { return costs->edge_cut; });
    add("cut_share", [&] { return costs->cut_share; });
    add("imbalance", [&] { return costs->imbalance(); });
    add("remote_nodes", [&] { return costs->total("remote_nodes"); });
    add("steps", [&] { return costs->steps; });
    add("exchange_bytes_per_step", [&] { return costs->per_step("exchange_bytes"); });
    add("allreduce_bytes_per_step", [&] { return costs->per_step("allreduce_bytes"); });
    add("communication_share", [&] { return costs->communication_share(); });
    add("peak_memory_bytes", [&] { return costs->largest("peak_memory_bytes"); });
}

void add_phases(Record& record, const ResultSummary& result) {
    for (const char* name : reported_phases)
        record.emplace_back(fmt::format("phase_{}_seconds", name),
                            result.phases.contains(name) ? result.phases.at(name) : absent);
    record.emplace_back("job_seconds", result.phases.empty() ? absent : result.job_seconds());
}

}  // namespace

std::string Metric::show(double value) const {
    if (unit == Unit::share) return show_percent(value);
    if (unit == Unit::number) return fmt::format("{:.3f}", value);
    if (unit == Unit::amount) return fmt::format("{:.5g}", value);
    return show_seconds(value);
}

std::string Metric::show_deviation(const Summary& summary) const {
    if (summary.count < 2) return "";
    if (unit == Unit::share) return fmt::format("± {:.1f}", 100 * summary.deviation);
    if (unit == Unit::amount) return fmt::format("± {:.3g}", summary.deviation);
    return fmt::format("± {:.{}f}", summary.deviation,
                       unit == Unit::number ? 3 : decimals_for_seconds(summary.mean));
}

std::string show_percent(double share) {
    return fmt::format("{:.1f}%", 100 * share);
}

std::string show_seconds(double seconds) {
    return fmt::format("{:.{}f} s", seconds, decimals_for_seconds(seconds));
}

std::string show_p_value(double p_value) {
    if (p_value < 0.001) return "< 0.001";
    return fmt::format("{:.{}f}", p_value, p_value < 0.1 ? 3 : 2);
}

std::string counted(Index count, std::string_view noun) {
    return fmt::format("{} {}", fmt::group_digits(count), plural(count, noun));
}

std::string capitalised(std::string text) {
    text.front() = static_cast<char>(std::toupper(text.front()));
    return text;
}

Comparison Comparison::read(const std::vector<std::string>& paths) {
    Comparison comparison;
    const std::size_t folder_length = common_folder_length(paths);
    for (const std::string& path : paths) {
        comparison.results.push_back(read_result_summary(path));
        comparison.results.back().name = path.substr(folder_length);
        comparison.class_qualities.push_back(read_class_quality(path));
    }
    if (comparison.compares_partitions())
        for (ResultSummary& result : comparison.results) result.name = result.option("partition");
    return comparison;
}

bool Comparison::times_whole_jobs() const {
    return !first().phases.empty() && std::ranges::none_of(results, [&](const auto& result) {
        return same_graph(result) && result.runs() > 0 && result.phases.empty();
    });
}

std::vector<Metric> Comparison::metrics() const {
    std::vector<Metric> all = mapped(leading_metrics, [](const Wording& words) {
        const MetricKind& kind = metric_kinds[words.metric.place];
        return Metric{std::string(kind.name), words.name, words.title, kind.unit};
    });
    for (const auto& [key, unit] : metric_kinds) {
        if (key == training_time.key || std::ranges::count(all, key, &Metric::key) > 0) continue;
        std::string name(key);
        std::ranges::replace(name, '_', ' ');
        all.push_back({std::string(key), name, capitalised(name), unit});
    }
    all.push_back(training_time);
    return filtered(all, [&](const Metric& metric) {
        return std::ranges::any_of(results,
                                   [&](auto& one) { return bool(one.metric(metric.key)); });
    });
}

std::vector<Metric> Comparison::headline_scores() const {
    std::vector<Metric> scores;
    for (const Metric& metric : metrics()) {
        const bool wanted = scores.empty() || metric.key == "link_auc" ||
                            (metric.key == "test_accuracy" && first().metric("test_auc"));
        if (wanted && metric.unit != Metric::Unit::seconds && first().metric(metric.key))
            scores.push_back(metric);
    }
    return scores;
}

std::optional<double> Comparison::p_value(const ResultSummary& result, const Metric& metric) const {
    const auto reference = first().metric(metric.key);
    const auto own = result.metric(metric.key);
    if (&result == &first() || !same_graph(result) || !reference || !own) return {};
    return welch_p_value(*reference, *own);
}

std::vector<std::string> Comparison::differing_options() const {
    std::set<std::string> names;
    for (const ResultSummary& result : results)
        for (const auto& entry : result.config)
            for (const ResultSummary& other : results)
                if (other.option(entry.first) != to_text(entry.second)) names.insert(entry.first);
    for (const std::string_view name : unreported_options) names.erase(std::string(name));
    return {names.begin(), names.end()};
}

std::vector<std::string> Comparison::warnings() const {
    const auto describe = [](const ResultSummary& result) {
        return fmt::format("{} ({}, {}, {})", result.name, counted(result.nodes, "node"),
                           counted(result.edges, "edge"), counted(result.features, "feature"));
    };
    std::string others;
    for (const ResultSummary& result : results)
        if (!same_graph(result)) others += (others.empty() ? "" : ", ") + describe(result);
    std::vector<std::string> found;
    for (const ResultSummary& result : results)
        if (result.job && result.job->shared_cores && found.empty())
            found.push_back(
                fmt::format("the ranks of {} shared {} on {}, so its times say little about a "
                            "cluster. Bytes and scores are not affected.",
                            result.name, counted(result.job->cores, "core"),
                            counted(result.job->hosts, "host")));
    if (others.empty()) return found;
    found.push_back(fmt::format(
        "these results come from different graphs. The graph of {} is not that of {}. No test is "
        "made across graphs.",
        describe(first()), others));
    return found;
}

std::vector<Record> Comparison::records() const {
    const std::vector<std::string> options = differing_options();
    return mapped(results, [&](const ResultSummary& result) {
        Record record{
            {"file", result.path},         {"graph_fingerprint", result.graph_fingerprint},
            {"nodes", result.nodes},       {"edges", result.edges},
            {"features", result.features}, {"ranks", result.ranks},
            {"runs", result.runs()}};
        for (const Metric& metric : metrics()) {
            const std::string& key = metric.key;
            const auto summary = result.metric(key);
            record.emplace_back(key, summary ? summary->mean : absent);
            record.emplace_back(key + "_deviation", summary ? summary->deviation : absent);
            record.emplace_back(key + "_p_value", p_value(result, metric).value_or(absent));
        }
        add_costs(record, result.costs);
        add_phases(record, result);
        record.emplace_back("sent_bytes", result.job ? result.job->sent_bytes : absent);
        for (const std::string& option : options)
            record.emplace_back("option_" + option,
                                result.config.contains(option) ? result.config.at(option) : absent);
        return record;
    });
}

}  // namespace ucmf
