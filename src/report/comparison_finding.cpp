// The sentences that open a comparison. None starts with a file's name, which Markdown could take
// for the start of a list.
#include "ucmf/core/text.hpp"
#include "ucmf/report/comparison.hpp"

namespace ucmf {
namespace {

using Results = std::vector<const ResultSummary*>;

enum class Verdict { higher, lower, alike, untested };

// For example "a, b and c".
std::string listed(const std::vector<std::string>& items) {
    std::string text;
    for (std::size_t at = 0; at < items.size(); ++at)
        text += (at == 0 ? "" : at + 1 == items.size() ? " and " : ", ") + items[at];
    return text;
}

std::string mean_of(const ResultSummary& result, const Metric& metric) {
    return metric.show(result.metric(metric.key)->mean);
}

std::string describe_alone(const ResultSummary& result, const Metric& metric) {
    const std::string deviation = metric.show_deviation(*result.metric(metric.key));
    return fmt::format("In {}, {} is {}{} over {} on {}.", result.name, metric.name,
                       mean_of(result, metric), deviation.empty() ? "" : " " + deviation,
                       counted(result.runs(), "run"), counted(result.ranks, "rank"));
}

Verdict judge(const Comparison& comparison, const ResultSummary& other, const Metric& metric) {
    const auto p_value = comparison.p_value(other, metric);
    if (!p_value) return Verdict::untested;
    if (*p_value >= significance_level) return Verdict::alike;
    const bool higher =
        other.metric(metric.key)->mean > comparison.first().metric(metric.key)->mean;
    return higher ? Verdict::higher : Verdict::lower;
}

std::string compare_two(const Comparison& comparison, const ResultSummary& other,
                        const Metric& metric) {
    const ResultSummary& first = comparison.first();
    const Verdict verdict = judge(comparison, other, metric);
    if (verdict == Verdict::untested)
        return fmt::format(
            "The {} is {} in {} and {} in {}; a test for significance needs at least 2 runs of "
            "each.",
            metric.name, mean_of(other, metric), other.name, mean_of(first, metric), first.name);
    const std::string p_value = show_p_value(*comparison.p_value(other, metric));
    const std::string evidence =
        fmt::format("{} against {} (p {}{})", mean_of(other, metric), mean_of(first, metric),
                    p_value.starts_with('<') ? "" : "= ", p_value);
    if (verdict == Verdict::alike)
        return fmt::format("There is no significant difference in {} between {} and {}: {}.",
                           metric.name, other.name, first.name, evidence);
    return fmt::format("The {} is significantly {} in {} than in {}: {}.", metric.name,
                       verdict == Verdict::higher ? "higher" : "lower", other.name, first.name,
                       evidence);
}

std::string compare_many(const Comparison& comparison, const Results& others,
                         const Metric& metric) {
    constexpr std::array phrases{"is significantly higher in", "is significantly lower in",
                                 "shows no significant difference in",
                                 "has too few runs for a test in"};
    constexpr std::size_t most_named = 3;
    std::map<Verdict, std::vector<std::string>> groups;
    for (const ResultSummary* other : others)
        groups[judge(comparison, *other, metric)].push_back(
            fmt::format("{} ({})", other->name, mean_of(*other, metric)));
    std::string clauses;
    for (const auto& [verdict, names] : groups)
        clauses += fmt::format(
            "{} {} {}", clauses.empty() ? "" : "; it", phrases[static_cast<int>(verdict)],
            names.size() > most_named ? counted(std::ssize(names), "result") : listed(names));
    return fmt::format("Against {} in {}, {}{}.", mean_of(comparison.first(), metric),
                       comparison.first().name, metric.name, clauses);
}

// Empty if no other result has this metric for the same graph.
std::string compare(const Comparison& comparison, const Metric& metric) {
    if (!comparison.first().metric(metric.key)) return "";
    Results others;
    for (const ResultSummary& result : comparison.results)
        if (&result != &comparison.first() && comparison.same_graph(result) &&
            result.metric(metric.key))
            others.push_back(&result);
    if (others.empty()) return "";
    return others.size() == 1 ? compare_two(comparison, *others.front(), metric)
                              : compare_many(comparison, others, metric);
}

// The least and the most traffic among the results that ran on several ranks; empty if none did.
std::string compare_traffic(const Comparison& comparison) {
    Results spread;
    for (const ResultSummary& result : comparison.results)
        if (result.costs && result.ranks > 1 && comparison.same_graph(result))
            spread.push_back(&result);
    if (spread.empty()) return "";
    const auto exchanged = [](const ResultSummary* result) {
        return result->costs->per_step("exchange_bytes");
    };
    const auto in_all = [&](const ResultSummary* result) {
        return format_bytes(exchanged(result) + result->costs->per_step("allreduce_bytes"));
    };
    const auto [least, most] = std::ranges::minmax(spread, {}, exchanged);
    const std::string opening = fmt::format(
        "In {} the partition cuts {} of the edges and the ranks exchange {} of embeddings a step",
        least->name, show_percent(least->costs->cut_share), format_bytes(exchanged(least)));
    if (least == most)
        return fmt::format("{}; with Allreduce they send {}.", opening, in_all(least));
    return fmt::format("{}, against {} and {} in {}; with Allreduce they send {} against {}.",
                       opening, show_percent(most->costs->cut_share), format_bytes(exchanged(most)),
                       most->name, in_all(least), in_all(most));
}

// For example "12.3 s for 5 runs in a.h5 (61.0% of it partitioning)".
std::string describe_job(const ResultSummary& result) {
    const auto longest =
        std::ranges::max_element(result.phases, {}, [](const auto& phase) { return phase.second; });
    const double seconds = result.job_seconds();
    return fmt::format("{} for {} in {} ({} of it {})", show_seconds(seconds),
                       counted(result.runs(), "run"), result.name,
                       show_percent(seconds > 0 ? longest->second / seconds : 0), longest->first);
}

// The quickest and the slowest. A file times its job once, so there is no test.
std::string compare_jobs(const Comparison& comparison) {
    Results timed;
    for (const ResultSummary& result : comparison.results)
        if (comparison.same_graph(result) && !result.phases.empty()) timed.push_back(&result);
    const auto [quickest, slowest] = std::ranges::minmax(timed, {}, &ResultSummary::job_seconds);
    return fmt::format("From reading to writing, the job takes {}{}.", describe_job(*quickest),
                       quickest == slowest ? "" : ", against " + describe_job(*slowest));
}

}  // namespace

std::vector<std::string> Comparison::finding() const {
    std::vector<std::string> sentences;
    for (const Metric& metric : headline_scores()) {
        const std::string compared = compare(*this, metric);
        sentences.push_back(compared.empty() ? describe_alone(first(), metric) : compared);
    }
    const std::string times =
        times_whole_jobs() ? compare_jobs(*this) : compare(*this, training_time);
    if (!sentences.empty())
        sentences.push_back(times);
    else if (!first().metric(training_time.key))
        sentences.push_back(fmt::format("The file {} holds embeddings for {}, and no scores.",
                                        first().name, counted(first().nodes, "node")));
    else
        sentences.push_back(times.empty() ? describe_alone(first(), training_time) : times);
    // After the scores and before the times, but never as the headline.
    if (!compares_partitions())
        sentences.insert(sentences.end() - (sentences.size() > 1), compare_traffic(*this));
    std::erase(sentences, "");
    if (!compares_partitions()) return sentences;
    const std::vector<std::string> answer = verdict();
    sentences.insert(sentences.begin(), answer.begin(), answer.end());
    return sentences;
}

}  // namespace ucmf
