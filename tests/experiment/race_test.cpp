#include "ucmf/experiment/race.hpp"

#include "support/support.hpp"

namespace ucmf::test {
namespace {

// What a candidate would score at each check. Its best is its final score too.
struct Form {
    Candidate candidate;
    std::vector<double> scores;
    double loss = 0;
};

// A letter for each: it takes the Lead, Finishes behind, is Dropped, or is Skipped.
std::string outcome_of(const std::vector<Form>& field) {
    Race race{.features = 10};
    for (const Form& form : field) race.candidates.push_back(form.candidate);
    std::string outcome(field.size(), 'S');
    Standing leader;
    for (std::optional<Index> at = 0; at; at = race.next_after(*at, leader)) {
        const std::span<const double> scores = field[*at].scores;
        std::size_t checks = 0;
        while (checks < scores.size() && !race.drops(*at, scores.first(checks), leader)) ++checks;
        const Merit merit{scores.back(), field[*at].loss};
        outcome[*at] = checks < scores.size()                ? 'D'
                       : race.takes_lead(*at, merit, leader) ? 'L'
                                                             : 'F';
        if (outcome[*at] == 'L') leader = {merit, merit.score};
    }
    return outcome;
}

const Candidate patient;
const Candidate brief{.checks_of_grace = 4};
const Form at_80{patient, {.8}, /*loss=*/0.5};

TEST_CASE("a candidate leads by a better score, or on a tie by a lower loss") {
    CHECK(outcome_of({{patient, {.1}}}) == "L");
    CHECK(outcome_of({at_80, {patient, {.7}}, {patient, {.9}}, {patient, {.85}}}) == "LFLF");
    CHECK(outcome_of({at_80, {patient, {.8}, 0.6}, {patient, {.8}, 0.5}, {patient, {.8}, 0.4}}) ==
          "LFFL");
}

TEST_CASE("one that gives up the features must win outright") {
    const Candidate table{{.encoder = EncoderKind::table}};
    CHECK(outcome_of({at_80, {table, {.8}, 0.1}, {table, {.81}, 0.9}}) == "LFL");
    CHECK(outcome_of({{table, {.8}, 0.5}, {table, {.8}, 0.1}}) == "LL");
}

TEST_CASE("one is dropped only after its grace, and only if twice its pace would not do") {
    const std::vector flat{.5, .5, .5, .5, .9};
    constexpr double none = not_measured;
    CHECK(outcome_of({at_80, {brief, flat}}) == "LD");
    CHECK(outcome_of({at_80, {{.checks_of_grace = 5}, flat}}) == "LL");
    CHECK(outcome_of({{brief, flat}}) == "L");
    CHECK(outcome_of({at_80, {{{.patience = 0}, /*checks_of_grace=*/4}, flat}}) == "LL");
    CHECK(outcome_of({at_80, {brief, {none, none, none, none, .9}}}) == "LL");
    // Smoothing may mend 15% of the errors, so the bar is 0.77.
    CHECK(outcome_of({at_80, {brief, {.4, .5, .55, .591, .9}}}) == "LL");
    CHECK(outcome_of({at_80, {brief, {.4, .5, .55, .589, .9}}}) == "LD");
}

TEST_CASE("candidates are named by their input, and numbered where that is the same") {
    const Race race{{patient, {{.context = ContextUse::always}}, patient, {{.model = "gcn"}}}, 10};
    CHECK(tabulate(4, [&](Index at) { return race.name_of(at); }) ==
          std::vector<std::string>{"features", "context", "features-2", "gcn"});
}

TEST_CASE("one is skipped if the leader is above its ceiling") {
    CHECK(outcome_of({at_80, {{.ceiling = .79}, {.9}}, {{.ceiling = .8}, {.9}}}) == "LSL");
    CHECK(outcome_of({{{.ceiling = .1}, {.8}}}) == "L");
}

TEST_CASE("a ceiling on the accuracy is no ceiling on the AUC or macro F1") {
    for (const SelectBy measure : {SelectBy::accuracy, SelectBy::auc, SelectBy::macro_f1}) {
        const Candidate table{.settings = {.select_by = measure}, .accuracy_ceiling = .7};
        CHECK(outcome_of({at_80, {table, {.9}}}) == (measure == SelectBy::accuracy ? "LS" : "LL"));
    }
}

}  // namespace
}  // namespace ucmf::test
