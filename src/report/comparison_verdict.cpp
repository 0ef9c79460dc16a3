// Which partition to use. With cut edges kept, a partition changes only the cost. Bytes are exact,
// while seconds count only where they stand out of the noise and each rank had a core.
#include <set>

#include "ucmf/core/text.hpp"
#include "ucmf/report/comparison.hpp"

namespace ucmf {
namespace {

constexpr double least_share_of_time = 0.05;
constexpr double least_share_of_bytes = 0.25;
constexpr double least_gap_in_balance = 0.1;

// What one partition gains over the one that is cheapest to find.
struct Gain {
    const ResultSummary* result;
    double byte_share;
    double seconds_a_run;
    double extra_seconds;  ///< To find it.
    bool is_timed;         ///< Whether `seconds_a_run` is more than noise.
};

// The busiest rank's computing over the mean.
double unevenness(const ResultSummary& result) {
    if (!result.costs || result.costs->total("compute_seconds") == 0) return 1;
    return result.costs->largest("compute_seconds") * static_cast<double>(result.costs->ranks()) /
           result.costs->total("compute_seconds");
}

// The jobs ran one after the other, so a change in the machine's load slows all runs of one alike,
// and no test on their times can see that. A partition acts through traffic and balance.
bool times_have_cause_to_differ(const ResultSummary& one, const ResultSummary& other) {
    const auto [fewer, more] = std::minmax(one.job->sent_bytes, other.job->sent_bytes);
    return fewer <= (1 - least_share_of_bytes) * more ||
           std::abs(unevenness(one) - unevenness(other)) >= least_gap_in_balance;
}

// The runs of both have the same seeds, and so about the same work: they are tested in pairs.
bool times_differ(const ResultSummary& one, const ResultSummary& other) {
    if (one.job->shared_cores || other.job->shared_cores) return false;
    if (!times_have_cause_to_differ(one, other)) return false;
    const std::vector<double> gaps = tabulate(one.runs(), [&](Index run) {
        return one.metrics.at(training_time.key)[run] - other.metrics.at(training_time.key)[run];
    });
    const Summary gap = summarise(gaps);
    Summary none;
    none.count = gap.count;
    const double whole_gap = one.job->run_seconds - other.job->run_seconds;
    return welch_p_value(gap, none).value_or(1) < significance_level && gap.mean * whole_gap > 0 &&
           std::abs(whole_gap) >= least_share_of_time * other.job->run_seconds;
}

Gain gain_over(const ResultSummary& plain, const ResultSummary& result) {
    const JobCosts& before = *plain.job;
    const JobCosts& after = *result.job;
    return {&result, 1 - after.sent_bytes / before.sent_bytes,
            (before.run_seconds - after.run_seconds) / static_cast<double>(result.runs()),
            after.partition_seconds - before.partition_seconds, times_differ(result, plain)};
}

std::string describe_traffic(const ResultSummary& plain, const Gain& gain) {
    return fmt::format("Over the whole job, {} sends {} where {} sends {}, which is {} {}.",
                       gain.result->name, format_bytes(gain.result->job->sent_bytes), plain.name,
                       format_bytes(plain.job->sent_bytes), show_percent(std::abs(gain.byte_share)),
                       gain.byte_share >= 0 ? "less" : "more");
}

std::string describe_break_even(const ResultSummary& plain, const Gain& gain) {
    if (gain.extra_seconds <= 0)
        return fmt::format("Finding it took no longer than {} did.", plain.name);
    const std::string cost = fmt::format("Finding it took {} more than {} did",
                                         show_seconds(gain.extra_seconds), plain.name);
    if (!gain.is_timed || gain.seconds_a_run < 0)
        return cost + ", and no saving was measured to pay for that.";
    return fmt::format(
        "{}, which is paid back after {}.", cost,
        counted(static_cast<Index>(std::ceil(gain.extra_seconds / gain.seconds_a_run)), "run"));
}

std::string why_times_cannot_tell(const ResultSummary& plain, const ResultSummary& other) {
    if (plain.job->shared_cores || other.job->shared_cores) return "the ranks shared cores";
    if (!times_have_cause_to_differ(plain, other))
        return "the ranks are as evenly loaded, so any gap in time is likely the machine's";
    return other.runs() < 2 ? "one run cannot show the noise"
                            : "the difference in time is within the noise";
}

}  // namespace

bool Comparison::compares_partitions() const {
    std::set<std::string> methods;
    for (const ResultSummary& result : results) {
        if (!result.job || !result.metric(training_time.key) ||
            result.job->fingerprint != first().job->fingerprint || result.ranks != first().ranks ||
            result.runs() != first().runs())
            return false;
        methods.insert(result.option("partition"));
    }
    return results.size() > 1 && first().ranks > 1 && methods.size() == results.size();
}

std::vector<std::string> Comparison::verdict() const {
    const ResultSummary& plain = *std::ranges::min_element(results, {}, [](const auto& result) {
        return std::pair(result.option("partition") != "random", result.job->partition_seconds);
    });
    std::vector<Gain> gains;
    for (const ResultSummary& result : results)
        if (&result != &plain) gains.push_back(gain_over(plain, result));
    // A measured saving of time comes first. Failing that, the fewest bytes.
    const Gain best = std::ranges::max(gains, {}, [](const Gain& gain) {
        return std::pair(gain.is_timed ? gain.seconds_a_run : 0, gain.byte_share);
    });
    const std::string& name = best.result->name;
    const auto of_a_run = [&](double seconds) {
        return fmt::format(
            "{} a run ({})", show_seconds(seconds),
            show_percent(seconds * static_cast<double>(plain.runs()) / plain.job->run_seconds));
    };
    std::string answer;
    if (best.is_timed && best.seconds_a_run > 0) {
        answer = fmt::format("Use {} here: it saves {} over {}.", name,
                             of_a_run(best.seconds_a_run), plain.name);
    } else if (best.is_timed) {
        answer = fmt::format("Use {} here: even {} is slower, by {}.", plain.name, name,
                             of_a_run(-best.seconds_a_run));
    } else if (best.byte_share >= least_share_of_bytes) {
        answer = fmt::format(
            "Choosing {} saves {} of the traffic, but these runs cannot tell whether it saves "
            "time: {}.",
            name, show_percent(best.byte_share), why_times_cannot_tell(plain, *best.result));
    } else {
        answer = fmt::format(
            "The choice of partition does not matter here: none saves a quarter of the traffic, "
            "and no saving of time shows ({}).",
            why_times_cannot_tell(plain, *best.result));
    }
    return {answer, describe_traffic(plain, best), describe_break_even(plain, best)};
}

}  // namespace ucmf
