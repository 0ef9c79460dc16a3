#include "ucmf/formats/edges/marks.hpp"

#include "ucmf/formats/questions.hpp"

namespace ucmf::formats {
namespace {

const Spellings placeholders{"-1",   "-99", "-999",      "-9999",   "-",       "--",     ".",
                             "?",    "NA",  "\\N",       "(null)",  "Null",    "None",   "none",
                             "NONE", "nil", "undefined", "unknown", "Unknown", "UNKNOWN"};

// Some thousands of edges from all over, so that a large graph pays next to nothing for the checks.
std::vector<Key> sample_of_ends(std::span<const Key> ends) {
    constexpr std::size_t enough_edges = 16'000;
    const std::size_t step = 2 * (ends.size() / 2 / enough_edges + 1);
    std::vector<Key> sample;
    for (std::size_t at = 0; at < ends.size(); at += step)
        sample.insert(sample.end(), {ends[at], ends[at + 1]});
    return sample;
}

bool has_most_edges(Key key, std::span<const Key> sample) {
    constexpr Index fewest_edges = 5;
    std::unordered_map<Key, Index> degrees;
    for (const Key end : sample) ++degrees[end];
    const Index own = std::exchange(degrees[key], 0);
    return own >= fewest_edges &&
           std::ranges::all_of(degrees, [&](const auto& other) { return other.second < own; });
}

bool stands_for_no_node(std::string_view id, std::span<const Key> sample, const Reading& reading) {
    const std::deque<std::string>& texts = reading.parts.ids.texts();
    if (const std::optional<Index> number = plain_integer(id))  // A tree's root has it once.
        return std::ranges::count(sample, *number) >= 3 &&
               std::ranges::none_of(sample, [&](Key key) { return key < 0 && key != number; });
    const auto is_other = [&](const std::string& other) { return !is_placeholder(other); };
    const auto is_other_sign = [&](const std::string& other) {
        return is_other(other) && other.size() == 1 &&
               std::ispunct(static_cast<unsigned char>(other[0])) != 0;
    };
    // R quotes every name, and not its NA.
    const bool is_bare_among_quoted = reading.text.starts_with('"') &&
                                      reading.text.find("\n\"") != npos && !reading.parquet &&
                                      reading.text.find(fmt::format("\"{}\"", id)) == npos;
    if (id == "\\N" || is_bare_among_quoted || std::ranges::none_of(texts, is_other)) return true;
    // Among the words of a text, these are words like any other.
    if (std::ranges::any_of(texts, is_other_sign)) return false;
    const auto are_mostly = [&](auto holds) {
        return 5 * std::ranges::count_if(texts, holds) >= 4 * std::ssize(texts);
    };
    if (id == "NA" && are_mostly([](const std::string& other) { return other.size() == 2; }))
        return false;
    const bool are_words =
        are_mostly([](const std::string& other) { return letters_of(other) == other; });
    return (letters_of(id).empty() && !are_words) ||
           has_most_edges(reading.parts.ids.key(id), sample);
}

Index remove_edges_of(Key key, GraphParts& parts) {
    EdgeList rest;
    const EdgeList& edges = parts.edges;
    for (Index edge = 0; edge < edges.size(); ++edge) {
        const auto ends = std::span(edges.ends).subspan(2 * edge, 2);
        if (ends[0] == key || ends[1] == key) continue;
        rest.add(ends[0], ends[1]);
        if (!edges.weights.empty()) rest.weights.push_back(edges.weights[edge]);
        if (!edges.relations.empty()) rest.relations.push_back(edges.relations[edge]);
    }
    std::erase(parts.listed_nodes, key);
    const Index removed = edges.size() - rest.size();
    parts.edges = std::move(rest);
    return removed;
}

using EndPair = std::pair<Key, Key>;

std::vector<EndPair> distinct_pairs(std::span<const Key> ends) {
    auto pairs = tabulate(std::ssize(ends) / 2,
                          [&](Index at) { return EndPair(ends[2 * at], ends[2 * at + 1]); });
    std::ranges::sort(pairs);
    pairs.erase(std::unique(pairs.begin(), pairs.end()), pairs.end());
    return pairs;
}

}  // namespace

bool is_placeholder(std::string_view id) {
    return is_one_of(id, placeholders);
}

Index settle_placeholders(Reading& reading) {
    GraphParts& parts = reading.parts;
    const std::string& rule = reading.options.missing_ends;
    if (rule == "keep" || reading.is_known || parts.edges.size() == 0) return 0;
    const std::vector<Key> sample = sample_of_ends(parts.edges.ends);
    Index removed = 0;
    for (const std::string_view id : placeholders) {
        if (!(plain_integer(id) || parts.ids.has_text(id)) || reading.is_literal(id) ||
            !stands_for_no_node(id, sample, reading))
            continue;
        if (rule != "skip")
            ask(reading,
                fmt::format(
                    "the id {}, at {}, looks like a missing value", in_quotes(id),
                    number_of(std::ranges::count(parts.edges.ends, parts.ids.key(id)), "end")),
                {"--missing-ends skip", "--missing-ends keep"});
        removed += remove_edges_of(parts.ids.key(id), parts);
    }
    return removed;
}

void EndRanges::add(std::span<const Key> ends) {
    for (std::size_t at = 0; at < ends.size(); at += 2) {
        for (const int side : {0, 1}) {
            least[side] = std::min(least[side], ends[at + side]);
            most[side] = std::max(most[side], ends[at + side]);
        }
        loops += ends[at] == ends[at + 1];
    }
}

bool EndRanges::could_be_apart() const {
    const auto [lower, higher] = std::minmax(most[0], most[1]);
    return loops > 0 && std::ranges::min(least) >= 0 && std::ranges::max(least) <= 1 &&
           lower < higher - higher / 10;
}

bool look_numbered_apart(std::span<const Key> ends) {
    EndRanges ranges;
    ranges.add(sample_of_ends(ends));
    const auto [lower, higher] = std::minmax({ranges.most[0], ranges.most[1]});
    if (std::ranges::min(ranges.least) < 0 || lower >= higher - higher / 20) return false;
    (ranges = {}).add(ends);
    const int fewer = ranges.most[0] < ranges.most[1] ? 0 : 1;
    const Index size = ranges.most[fewer] + 1;
    if (!ranges.could_be_apart() || size > std::ssize(ends) / 3) return false;

    // Only the ids that both ends could have can meet.
    const std::vector<EndPair> pairs = distinct_pairs(ends);
    std::array degrees{std::vector<double>(size), std::vector<double>(size)};
    for (const auto& [source, target] : pairs) {
        if (source < size) ++degrees[0][source];
        if (target < size) ++degrees[1][target];
    }
    const auto edges = static_cast<double>(pairs.size());
    double loops = 0;
    double returns = 0;
    double likely_returns = 0;
    for (const auto& [source, target] : pairs) {
        loops += source == target;
        if (source == target || std::max(source, target) >= size) continue;
        returns += std::ranges::binary_search(pairs, EndPair(target, source));
        likely_returns += std::min(1.0, degrees[0][target] * degrees[1][source] / edges);
    }
    const double likely_loops =
        std::inner_product(degrees[0].begin(), degrees[0].end(), degrees[1].begin(), 0.0) / edges;
    // Ids of both sides may follow a grouping or the time, and then meet some times more often.
    const auto is_as_likely = [](double found, double likely) {
        return found < 8 * likely + 4 && likely < 3 * found + 4;
    };
    // In a tree, each node has just one parent.
    const bool could_be_tree = std::ranges::max(degrees[1 - fewer]) <= 2;
    return 4 * std::ranges::count(degrees[fewer], 0) <= size && !could_be_tree && edges >= 20 &&
           is_as_likely(loops, likely_loops) && is_as_likely(returns, likely_returns);
}

bool is_nearly_complete(Index nodes, Index edges) {
    return nodes >= 6 && edges >= nodes * (nodes - 1) / 2 - nodes * (nodes - 1) / 20;
}

bool list_every_pair(std::span<const Key> ends) {
    const Index rows = std::ssize(ends) / 2;
    const auto count_ids = [](std::span<const Key> some, std::size_t first, std::size_t step) {
        std::set<Key> ids;
        for (std::size_t at = first; at < some.size(); at += step) ids.insert(some[at]);
        return std::ssize(ids);
    };
    const std::vector<Key> sample = sample_of_ends(ends);
    if (count_ids(sample, 0, 2) * count_ids(sample, 1, 2) > 3 * rows) return false;
    const Index sources = count_ids(ends, 0, 2);
    const Index targets = count_ids(ends, 1, 2);
    std::vector<Key> turned(ends.begin(), ends.end());
    for (std::size_t at = 0; at < turned.size(); at += 2)
        if (turned[at] > turned[at + 1]) std::swap(turned[at], turned[at + 1]);
    const Index edges = std::ranges::count_if(
        distinct_pairs(turned), [](const EndPair& pair) { return pair.first != pair.second; });
    const Index listed = std::ssize(distinct_pairs(ends));
    return 10 * rows <= 11 * listed &&
           (is_nearly_complete(count_ids(ends, 0, 1), edges) ||
            (std::min(sources, targets) >= 5 && 10 * listed >= 9 * sources * targets));
}

}  // namespace ucmf::formats
