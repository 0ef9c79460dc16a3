#include <unordered_set>

#include "ucmf/formats/edges/evidence.hpp"
#include "ucmf/formats/edges/marks.hpp"
#include "ucmf/formats/questions.hpp"

namespace ucmf::formats {
namespace {

constexpr const char* side_prefixes[] = {"left:", "right:"};

bool has_side_prefix(Key key, const IdTable& ids) {
    if (!IdTable::is_text(key)) return false;
    const std::string id = ids.text(key);
    return id.starts_with(side_prefixes[0]) || id.starts_with(side_prefixes[1]);
}

// Every `step`th key, from `first`.
void add_prefix(std::span<Key> keys, std::size_t first, std::size_t step, int side, IdTable& ids) {
    std::unordered_map<Key, Key> renamed;
    for (std::size_t at = first; at < keys.size(); at += step) {
        const auto [entry, is_new] = renamed.try_emplace(keys[at], keys[at]);
        if (is_new && !has_side_prefix(keys[at], ids))
            entry->second = ids.key(side_prefixes[side] + ids.text(keys[at]));
        keys[at] = entry->second;
    }
}

std::optional<Key> id_on_both_sides(std::span<const Key> ends) {
    std::unordered_set<Key> left;
    for (std::size_t at = 0; at < ends.size(); at += 2) left.insert(ends[at]);
    for (std::size_t at = 1; at < ends.size(); at += 2)
        if (left.contains(ends[at])) return ends[at];
    return {};
}

// Ids that are numbered apart meet on a row now and then by chance. A node seldom meets itself.
bool avoids_loops(std::span<const Key> ends) {
    constexpr double telling_loops = 5;
    std::unordered_map<Key, double> left;
    for (std::size_t at = 0; at < ends.size(); at += 2) {
        if (ends[at] == ends[at + 1]) return false;
        ++left[ends[at]];
    }
    double meetings = 0;
    for (std::size_t at = 1; at < ends.size(); at += 2)
        if (const auto found = left.find(ends[at]); found != left.end()) meetings += found->second;
    return 2 * meetings / static_cast<double>(ends.size()) >= telling_loops;
}

// Names and values must agree, unless the names leave no doubt.
bool guess_two_sides(const SideNames& names, Reading& reading) {
    Kinds kinds = kinds_named(names[0], names[1]);
    if (kinds != Kinds::one)
        reading.parts.ids.merge_spellings({reading.parts.edges.ends, reading.parts.listed_nodes});
    if (kinds == Kinds::likely_two)
        kinds = avoids_loops(reading.parts.edges.ends) ? Kinds::perhaps_two : Kinds::two;
    // A crawl's first nodes fill a range too, so a header such as user,friend has the last word.
    const bool may_be_two =
        kinds != Kinds::one || thing_named(names[1]).size() < 3 ||
        is_one_of(thing_named(names[1]), {"target", "dst", "destination", "right"});
    if (kinds != Kinds::two && may_be_two && !reading.is_sample &&
        look_numbered_apart(reading.parts.edges.ends)) {
        if (kinds == Kinds::one)
            ask(reading, "each end seems to be numbered by itself, as users and items are",
                {"--bipartite", "--no-bipartite"});
        kinds = Kinds::two;
    }
    if (kinds == Kinds::one) return false;
    const std::optional<Key> shared = id_on_both_sides(reading.parts.edges.ends);
    // Names in common mostly are the same things. Numbers often are not.
    if (!shared || (kinds == Kinds::perhaps_two && IdTable::is_text(*shared))) return false;
    const char* outcome =
        kinds == Kinds::two
            ? " but name two kinds of thing, so assumed --bipartite, and ids become left:ID and "
              "right:ID; --no-bipartite merges them"
            : ", which is taken for one node; if they number different things, say --bipartite";
    reading.note("{} and {} both have the id {}{}", in_quotes(names[0]), in_quotes(names[1]),
                 in_quotes(reading.parts.ids.text(*shared)), outcome);
    return kinds == Kinds::two;
}

// A table may go without a telling name if its ids are found on one side only.
std::optional<int> side_holding(const RowIds& rows, const IdTable& ids) {
    const auto holds_any = [&](int side) {
        return std::ranges::any_of(
            rows.ids, [&](Key key) { return ids.has_text(side_prefixes[side] + ids.text(key)); });
    };
    const bool left = holds_any(0);
    return left == holds_any(1) ? std::nullopt : std::optional(left ? 0 : 1);
}

}  // namespace

void settle_sides(SideNames names, Reading& reading) {
    const InputOptions& options = reading.options;
    GraphParts& parts = reading.parts;
    std::optional<SideNames>& sides = parts.remembered.sides;
    const bool marked = sides.has_value();
    sides.reset();
    if (options.no_bipartite) return;
    const std::optional<SideNames> earlier =
        reading.earlier ? reading.earlier->sides : std::nullopt;
    const bool told = options.bipartite || marked || earlier;
    if (!told && (reading.earlier || !guess_two_sides(names, reading))) return;
    parts.ids.merge_spellings({parts.edges.ends, parts.listed_nodes});
    if (marked && !options.bipartite)
        reading.note(
            "its format marks it bipartite, so ids become left:ID and right:ID; --no-bipartite "
            "merges them");

    const bool swapped = earlier && side_named(names[0], *earlier) == 1;
    sides = earlier.value_or(std::move(names));
    add_prefix(parts.edges.ends, 0, 2, swapped ? 1 : 0, parts.ids);
    add_prefix(parts.edges.ends, 1, 2, swapped ? 0 : 1, parts.ids);
    add_prefix(parts.listed_nodes, 0, 1, 0, parts.ids);
    reading.details.emplace_back("two kinds of node");
}

std::optional<int> side_named(std::string_view heading, const SideNames& sides) {
    if (heading.empty()) return {};
    for (const auto simplified : {lower_case, thing_named}) {
        const bool left = simplified(heading) == simplified(sides[0]);
        const bool right = simplified(heading) == simplified(sides[1]);
        if (left != right && !simplified(heading).empty()) return left ? 0 : 1;
    }
    return {};
}

void place_on_side(RowIds& rows, Reading& reading) {
    const std::optional<SideNames>& sides = reading.parts.remembered.sides;
    IdTable& ids = reading.parts.ids;
    if (!sides || std::ranges::all_of(rows.ids, [&](Key key) { return has_side_prefix(key, ids); }))
        return;
    const auto is_whole = [&](Key key) {
        return !IdTable::is_text(key) || whole_number(ids.text(key));
    };
    if (std::ranges::all_of(rows.ids, is_whole))
        for (Key& key : rows.ids) key = ids.key(std::to_string(*whole_number(ids.text(key))));
    std::optional<int> side = side_named(rows.id_heading, *sides);
    if (!side) side = side_holding(rows, ids);
    if (!side)
        throw InputError(
            "the graph has two kinds of node, and its ids could be of either; {}write them as "
            "left:ID or right:ID, or say --no-bipartite if there is one kind",
            (*sides)[0].empty() ? ""
                                : fmt::format("name their column {} or {}, or ",
                                              in_quotes((*sides)[0]), in_quotes((*sides)[1])));
    add_prefix(rows.ids, 0, 1, *side, ids);
    const std::string detail = fmt::format("for the nodes {}ID", side_prefixes[*side]);
    if (std::ranges::count(reading.details, detail) == 0) reading.details.push_back(detail);
}

}  // namespace ucmf::formats
