#include "ucmf/formats/edges/end_kinds.hpp"

#include "ucmf/formats/edges/evidence.hpp"
#include "ucmf/formats/questions.hpp"

namespace ucmf::formats {
namespace {

// "source_type" beside "source" or "source_id", or "x_kind" beside "x_index".
std::optional<Index> column_of_kinds(const Table& table, const Schema& schema, Meaning end,
                                     Meaning other_end) {
    const std::vector<std::string> own = words_of(table.name(*schema.column(end)));
    const std::vector<std::string> other = words_of(table.name(*schema.column(other_end)));
    for (const Index column : schema.unclaimed(table.columns())) {
        const std::vector<std::string> words = words_of(table.name(column));
        if (words.size() > 1 && !own.empty() && !other.empty() && words[0] == own[0] &&
            words[0] != other[0] && is_one_of(words.back(), {"type", "kind"}))
            return column;
    }
    return {};
}

}  // namespace

void claim_kinds(const Table& table, const Reading& reading, Schema& schema) {
    const std::string& choice = reading.options.kind_columns;
    if (choice == "none" || (choice.empty() && reading.options.bipartite)) return;
    if (!choice.empty()) {
        const std::vector<std::string_view> both = split_list(choice, ",");
        if (both.size() != 2)
            throw InputError("--kind-columns takes two columns, as in 2,4, or none");
        schema.claim(Meaning::source_kind, table.require("kind-columns", both[0]),
                     Certainty::given);
        return schema.claim(Meaning::target_kind, table.require("kind-columns", both[1]),
                            Certainty::given);
    }
    const std::optional<Index> source =
        column_of_kinds(table, schema, Meaning::source, Meaning::target);
    const std::optional<Index> target =
        column_of_kinds(table, schema, Meaning::target, Meaning::source);
    if (!source || !target) return;
    const EdgeEvidence values(table);
    constexpr Index most_kinds = 100;
    const auto holds_kinds = [&](Index column) {
        return column < EdgeEvidence::most_columns && values[column].count() <= most_kinds;
    };
    if (!holds_kinds(*source) || !holds_kinds(*target)) return;
    // A bare "type" may as well be the part that a node plays in this one edge.
    const std::string letters = letters_of(table.name(*source));
    const Certainty certainty = letters.ends_with("vertextype") || letters.ends_with("nodetype")
                                    ? Certainty::evident
                                    : Certainty::guessed;
    schema.claim(Meaning::source_kind, *source, certainty);
    schema.claim(Meaning::target_kind, *target, certainty);
}

EndKinds::EndKinds(const Table& table, const Schema& schema, const InputOptions& options)
    : is_sure_(!schema.has(Meaning::source_kind, Certainty::guessed)),
      columns_{schema.column(Meaning::source_kind), schema.column(Meaning::target_kind)},
      spaces_{std::string(TypedName(table.name(*schema.column(Meaning::source))).id_space),
              std::string(TypedName(table.name(*schema.column(Meaning::target))).id_space)} {
    if (spaces_[0] == spaces_[1] || spaces_[1].empty() || options.bipartite ||
        !options.kind_columns.empty())
        spaces_ = {};
}

void EndKinds::add(const Tokenizer& row) {
    for (const int side : {0, 1})
        codes_.push_back(
            names_.code(columns_[side] ? row[*columns_[side]] : spaces_[side], "kinds"));
}

bool EndKinds::finish(Reading& reading) {
    GraphParts& parts = reading.parts;
    std::vector<Key>& ends = parts.edges.ends;
    const bool had_prefixes = reading.earlier && reading.earlier->has_kinds_in_ids;
    if (names_.size() < (had_prefixes ? 1 : 2)) return false;
    parts.ids.merge_spellings({ends});
    std::map<std::pair<Key, std::uint16_t>, Key> nodes;
    for (std::size_t at = 0; at < ends.size(); ++at)
        nodes.try_emplace({ends[at], codes_[at]}, ends[at]);
    const auto shared =
        std::ranges::adjacent_find(nodes, {}, [](const auto& node) { return node.second; });
    const bool needs_prefixes = reading.earlier ? had_prefixes : shared != nodes.end();
    if (needs_prefixes && !is_sure_ && !had_prefixes)
        ask(reading,
            fmt::format("the id {} comes as {} and as {}, which could be two nodes or one",
                        in_quotes(parts.ids.text(shared->second)),
                        in_quotes(names_.name_of(shared->first.second)),
                        in_quotes(names_.name_of(std::next(shared)->first.second))),
            {fmt::format("--kind-columns {},{}", *columns_[0] + 1, *columns_[1] + 1),
             "--kind-columns none"});
    const auto names = tabulate(names_.size(), [&](Index code) {
        return names_.name_of(static_cast<std::uint16_t>(code));
    });
    KindRows& kinds = parts.kinds.emplace(KindRows{.names = names_});
    for (auto& [node, key] : nodes) {
        if (needs_prefixes) key = parts.ids.key(names[node.second] + ":" + parts.ids.text(key));
        kinds.ids.push_back(key);
        kinds.codes.push_back(node.second);
    }
    for (std::size_t at = 0; at < ends.size(); ++at) ends[at] = nodes.at({ends[at], codes_[at]});
    parts.remembered.has_kinds_in_ids = needs_prefixes;
    reading.details.push_back(number_of(names_.size(), "kind") + " of node");
    if (needs_prefixes)
        reading.note(
            "its kinds of node have ids of their own, so ids become KIND:ID; --kind-columns none "
            "merges them");
    return true;
}

void place_in_id_space(RowIds& rows, GraphParts& parts) {
    const std::string_view space = TypedName(rows.id_heading).id_space;
    if (!parts.remembered.has_kinds_in_ids || space.empty()) return;
    for (Key& key : rows.ids) key = parts.ids.key(fmt::format("{}:{}", space, parts.ids.text(key)));
}

}  // namespace ucmf::formats
