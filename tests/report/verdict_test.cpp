#include "support/support.hpp"
#include "ucmf/report/comparison.hpp"

namespace ucmf::test {
namespace {

ResultSummary job_under(const std::string& method, double sent_bytes, double partition_seconds,
                        const std::vector<double>& runs) {
    ResultSummary result{.name = method,
                         .ranks = 4,
                         .config = {{"partition", method}},
                         .metrics = {{"train_seconds", runs}}};
    result.job = {"job", sent_bytes, partition_seconds,
                  std::accumulate(runs.begin(), runs.end(), 0.0)};
    return result;
}

std::string verdict_beside_random(const ResultSummary& other) {
    const Comparison comparison{{other, job_under("random", 1000, 0.5, {10, 20, 30})}};
    return comparison.compares_partitions()
               ? fmt::format("{}", fmt::join(comparison.verdict(), " "))
               : "none";
}

TEST_CASE("a saving of time that every run shows decides, and gives the break-even point") {
    const std::string faster = verdict_beside_random(job_under("metis", 400, 5.5, {8, 17.9, 28.1}));
    CHECK(faster.starts_with("Use metis here: it saves 2.00 s a run (10.0%) over random."));
    CHECK(contains(faster, "60.0% less"));
    CHECK(contains(faster, "5.00 s more than random did, which is paid back after 3 runs"));
    CHECK(verdict_beside_random(job_under("metis", 400, 5.5, {12, 22.1, 31.9}))
              .starts_with("Use random here"));
}

TEST_CASE("noise, a trifle and shared cores decide nothing") {
    CHECK(contains(verdict_beside_random(job_under("metis", 400, 1, {4, 23, 27})),
                   "saves 60.0% of the traffic, but these runs cannot tell whether it saves time: "
                   "the difference in time is within the noise"));
    CHECK(contains(verdict_beside_random(job_under("metis", 900, 1, {9.9, 19.9, 29.9})),
                   "does not matter"));
    ResultSummary crowded = job_under("metis", 400, 1, {8, 17.9, 28.1});
    crowded.job->shared_cores = true;
    CHECK(contains(verdict_beside_random(crowded),
                   "cannot tell whether it saves time: the ranks shared cores"));
}

TEST_CASE("a gap in time needs a cause in the traffic or in the balance") {
    ResultSummary slower = job_under("metis", 900, 1, {13, 23.1, 32.9});
    CHECK(contains(verdict_beside_random(slower), "does not matter"));
    slower.costs = {.per_rank = {{"nodes", {5, 5}}, {"compute_seconds", {60, 30}}}};
    CHECK(verdict_beside_random(slower).starts_with("Use random here"));
}

TEST_CASE("other jobs, or other rank counts, get no verdict") {
    ResultSummary other = job_under("metis", 400, 1, {1, 2, 3});
    other.ranks = 2;
    CHECK(verdict_beside_random(other) == "none");
    other.ranks = 4;
    other.job->fingerprint = "another job";
    CHECK(verdict_beside_random(other) == "none");
}

}  // namespace
}  // namespace ucmf::test
