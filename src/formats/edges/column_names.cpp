#include "ucmf/formats/edges/evidence.hpp"

namespace ucmf::formats {
namespace {

// `words` has a space before and after each.
bool is_listed(std::string_view words, const std::string& word) {
    return !word.empty() && words.find(" " + word + " ") != npos;
}

// Two names from one family may mean the same nodes, as "user" and "author" do.
// NOLINTBEGIN(bugprone-suspicious-missing-comma): the longer ones take several lines.
constexpr std::string_view families[] = {
    " user person people customer client member account author actor student patient employee "
    "player reviewer buyer shopper visitor reader voter director developer investor driver rider "
    "teacher ",
    " item product article sku asin movie film book isbn song track album game app video recipe "
    "anime paper publication document doc page post news ad joke title ",
    " company firm business merchant shop store restaurant hotel organisation organization "
    "institution school ",
    " group club team community forum subreddit channel board committee ",
    " artist band ",
    " course class ",
    " project repo repository ",
    " event session ",
    " job ",
    " question ",
    " tag keyword word term topic genre category skill ingredient ",
    " venue place location poi city country ",
    " gene protein ",
    " drug compound chemical ",
    " disease symptom phenotype ",
    " plant ",
    " pollinator ",
    " order basket invoice ",
    " device ip "};
// NOLINTEND(bugprone-suspicious-missing-comma)

std::optional<Index> family_of(const std::string& thing) {
    for (Index family = 0; family < std::ssize(families); ++family)
        if (is_listed(families[family], thing)) return family;
    return {};
}

// A word for how one node stands to another, rather than for what it is.
bool is_role(const std::string& word) {
    constexpr std::string_view roles =
        " source src target tgt dst dest destination from to start end head tail subject object "
        "origin orig left right first second other in out a b node vertex parent child manager "
        "boss supervisor mentor advisor friend follower follow follows leader contact neighbor "
        "neighbour partner counterparty beneficiary peer spouse colleague coauthor collaborator "
        "sender receiver recipient payer caller referrer referral inviter trustor truster rater "
        "reference ref citation cites link reply mention retweet next previous prev similar "
        "winner loser opponent home away lender borrower supplier seller alter ego dependency "
        "prerequisite successor predecessor ";
    return is_listed(roles, word) || word.ends_with("friend") ||
           (word.size() > 4 && !family_of(word) &&
            (word.ends_with("ee") || word.ends_with("ed") || word.ends_with("ing")));
}

bool ends_with_id(std::string_view name) {
    const std::string letters = letters_of(name);
    return letters.ends_with("id") || letters.ends_with("idx");
}

}  // namespace

bool names_weight(std::string_view name) {
    return is_listed(
        " weight weights edgeweight w wt value count strength score combinedscore rating "
        "similarity frequency ",
        letters_of(name));
}

bool names_time(std::string_view name) {
    const std::string letters = letters_of(name);
    return is_listed(" t ts unixts year timestamp ", letters) || letters.ends_with("time") ||
           (letters.ends_with("date") && !letters.ends_with("candidate"));
}

bool names_measure(std::string_view name) {
    constexpr std::string_view figures =
        " amount quantity qty price cost total distance length duration capacity stars plays "
        "confidence probability ";
    return names_weight(name) || is_listed(figures, letters_of(name));
}

bool names_relation(std::string_view name) {
    return is_listed(
        " relation relationid relationship relationtype rel reltype predicate type edgetype "
        "interaction interactiontype action verb ",
        letters_of(name));
}

bool names_row_number(std::string_view name) {
    return name == "#" ||
           is_listed(
               " id no nr idx seq key row edge link record transaction tx txn trans transfer "
               "payment "
               "event interaction statement message call trip rating review log relationship ",
               thing_named(name));
}

bool names_reference(std::string_view name) {
    return std::ranges::any_of(words_of(name), [](const std::string& word) {
        return is_listed(
            " parent parentid manager boss supervisor reports reply referrer referred ", word);
    });
}

bool names_things(std::string_view name) {
    return ends_with_id(name) || family_of(thing_named(name));
}

bool name_opposite_ends(std::string_view first, std::string_view second) {
    constexpr std::pair<std::string_view, std::string_view> opposites[] = {
        {" source src from start origin orig ", " target tgt dst dest destination to end "},
        {" sender ", " receiver recipient "},
        {" payer ", " payee "},
        {" caller ", " callee "},
        {" follower ", " followee followed following "},
        {" citing ", " cited "},
        {" parent ", " child "},
        {" home ", " away "},
        {" winner ", " loser "}};
    const std::vector<std::string> one = words_of(first);
    const std::vector<std::string> other = words_of(second);
    if (one.size() != other.size() || one == other) return false;
    const auto differing = std::ranges::mismatch(one, other);
    return std::equal(differing.in1 + 1, one.end(), differing.in2 + 1) &&
           std::ranges::any_of(opposites, [&](const auto& pair) {
               return (is_listed(pair.first, *differing.in1) &&
                       is_listed(pair.second, *differing.in2)) ||
                      (is_listed(pair.second, *differing.in1) &&
                       is_listed(pair.first, *differing.in2));
           });
}

bool name_twins(std::string_view first, std::string_view second) {
    const std::vector<std::string> one = words_of(first);
    const std::vector<std::string> other = words_of(second);
    if (one.size() != other.size() || one.size() < 2) return false;
    const auto [own, others] = std::ranges::mismatch(one, other);
    return own != one.end() && is_one_of(*own + *others, {"ab", "xy"}) &&
           std::equal(own + 1, one.end(), others + 1);
}

std::string thing_named(std::string_view name) {
    std::vector<std::string> words = words_of(name);
    if (words.size() > 1 &&
        is_listed(" id idx index no nr num number key code name hash ", words.back()))
        words.pop_back();
    std::string thing;
    for (const std::string& word : words) thing += word;
    if (words.size() == 1 && thing.size() > 2 && thing.ends_with("id") &&
        words_of(name).size() == 1)
        thing.resize(thing.size() - 2);
    if (thing.ends_with('s') && family_of(thing.substr(0, thing.size() - 1))) thing.pop_back();
    return thing;
}

Kinds kinds_named(std::string_view first, std::string_view second) {
    const std::string one = thing_named(first);
    const std::string other = thing_named(second);
    const std::optional<Index> family = family_of(one);
    const std::optional<Index> other_family = family_of(other);
    if (family && other_family)
        return family != other_family ? Kinds::two : one == other ? Kinds::one : Kinds::perhaps_two;
    if ((family && other == "id") || (other_family && one == "id")) return Kinds::perhaps_two;
    if (one.size() < 3 || other.size() < 3 || is_role(one) || is_role(other) ||
        std::ranges::any_of(words_of(first), is_role) ||
        std::ranges::any_of(words_of(second), is_role))
        return Kinds::one;
    // "user" and "topuser", or "genea" and "geneb".
    if (one.find(other) != npos || other.find(one) != npos ||
        one.substr(0, one.size() - 1) == other.substr(0, other.size() - 1))
        return Kinds::one;
    // An "approver" may well be a user too.
    const auto is_doer = [](const std::string& thing) {
        return !family_of(thing) && (thing.ends_with("er") || thing.ends_with("or"));
    };
    const bool both_people = (is_doer(one) || family == 0) && (is_doer(other) || other_family == 0);
    return ends_with_id(first) && ends_with_id(second) && !both_people ? Kinds::likely_two
                                                                       : Kinds::perhaps_two;
}

}  // namespace ucmf::formats
