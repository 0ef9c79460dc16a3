#include "ucmf/formats/assemble.hpp"

namespace ucmf::formats {
namespace {

struct Side {
    RowIds* file;
    Index rows;
    bool by_position;
};

std::vector<Side> sides_of(GraphParts& parts) {
    std::vector<Side> sides;
    const auto add = [&](RowIds& file, Index rows) {
        sides.push_back({&file, rows, file.ids.empty()});
    };
    if (parts.features) add(*parts.features, parts.features->matrix.rows());
    if (parts.labels) add(*parts.labels, parts.labels->classes.rows());
    if (parts.split) add(*parts.split, std::ssize(parts.split->roles) / parts.split->splits);
    if (parts.kinds) add(*parts.kinds, std::ssize(parts.kinds->codes));
    return sides;
}

KeyLists all_keys(std::span<Key> graph, const std::vector<Side>& sides) {
    KeyLists lists{graph};
    for (const Side& side : sides) lists.emplace_back(side.file->ids);
    return lists;
}

// One row too many would give every node its neighbour's row.
void refuse_unseen_header(const Side& side, Index nodes) {
    if (side.file->may_start_with_header && side.rows == nodes + 1)
        throw InputError(
            "{}: it has one row more than there are nodes, and line {} could be the column numbers "
            "of pandas; say which tables have a header with --header",
            side.file->path, side.file->lines.front());
}

// The id of a file's first row, where rows have no ids and the graph does not number its nodes.
Index first_row_id(const Side& side, const KeyLists& known, const IdTable& ids,
                   const InputOptions& options) {
    Key least = std::numeric_limits<Key>::max();
    Key most = std::numeric_limits<Key>::min();
    for (const std::span<Key> list : known) {
        for (const Key key : list) {
            least = std::min(least, key);
            most = std::max(most, key);
        }
    }
    const bool given = !options.first_id.empty();
    if (least > most) return Index{options.first_id == "1"};
    const Index first = given ? options.first_id == "1" : least > 0;
    if (least < first || most >= first + side.rows)
        throw InputError(
            "{}: its {} rows are read without ids, as nodes {} to {}, but there is a node {}",
            side.file->path, side.rows, first, first + side.rows - 1,
            in_quotes(ids.text(least < first ? least : most)));
    refuse_unseen_header(side, most - first + 1);
    if (!given && first == 1 && most < side.rows)
        throw InputError(
            "{}: its rows have no ids, and the first could be node 0 or node 1; say "
            "which with --first-id",
            side.file->path);
    return first;
}

// Moves the nodes that the format numbers to the front, in its order.
NodeNames put_first(std::span<const Index> stated, const NodeNames& sorted, const KeyLists& lists,
                    const std::string& path) {
    std::vector<Index> places(sorted.size(), -1);
    NodeNames names;
    const auto append = [&](Index node) {
        places[node] = names.size();
        if (sorted.texts.empty()) return names.numbers.push_back(sorted.numbers[node]);
        names.texts.push_back(sorted.texts[node]);
    };
    for (const Index node : stated) {
        if (places[node] >= 0)
            throw InputError("{}: two nodes are named {}", path, in_quotes(sorted[node]));
        append(node);
    }
    for (Index node = 0; node < sorted.size(); ++node)
        if (places[node] < 0) append(node);
    for (const std::span<Key> list : lists)
        for (Key& key : list) key = places[key];
    return names;
}

// True if the file's ids are those of the graph, counted from 0 in one and from 1 in the other.
bool is_shifted(const RowIds& file, const std::vector<bool>& known, const NodeNames& names) {
    if (names.numbers.empty()) return false;
    const auto [least, most] = std::ranges::minmax(names.numbers);
    if (least != 0 || most != names.size() - 1) return false;
    std::vector<bool> listed(names.size());
    for (const Index node : file.ids) listed[node] = true;
    Index differences = 0;
    for (Index node = 0; node < names.size(); ++node) {
        if (listed[node] == known[node]) continue;
        if (names.numbers[node] != least && names.numbers[node] != most) return false;
        differences += listed[node] ? 1 : 2;
    }
    return differences == 3;
}

void check_match(const RowIds& file, const std::vector<bool>& known, const NodeNames& names,
                 bool numbered, ReadReport& report) {
    const auto example = std::find(known.begin(), known.end(), true);
    if (example == known.end() || file.ids.empty()) return;
    const Index matches = std::ranges::count_if(file.ids, [&](Index node) { return known[node]; });
    const std::string graph_id = names[example - known.begin()];
    // A column of measurements matches a node or two by chance.
    const Index fractions = std::ranges::count_if(file.ids, [&](Index node) {
        return !known[node] && is_number(names[node]) && !whole_number(names[node]);
    });
    if (matches == 0 || (plain_integer(graph_id) && 2 * fractions > std::ssize(file.ids)))
        throw InputError(
            "{}: it matches {} node: it has ids such as {}, and the graph such as {}; name the "
            "column of ids with --id-column, or say --id-column none if there is none",
            file.path, matches == 0 ? "no" : "hardly a",
            in_quotes(names[*std::ranges::find_if(file.ids, [&](Index at) { return !known[at]; })]),
            in_quotes(graph_id));
    if (is_shifted(file, known, names)) {
        const std::string problem = file.path +
                                    ": its ids are the graph's shifted by one, as if one "
                                    "file counts from 0 and the other from 1";
        if (numbered) throw InputError("{}; --first-id sets the graph's first id", problem);
        report.notes.push_back(problem);
    } else if (2 * matches < std::ssize(file.ids)) {
        report.note("{}: only {} of its {} rows match a node of the graph; is --id-column right?",
                    file.path, matches, file.ids.size());
    }
}

// "12,345", "12.345" or "12 345".
bool has_grouped_digits(std::string_view id) {
    for (const std::string_view mark : {",", ".", " ", "\xC2\xA0", "\xE2\x80\xAF"}) {
        const std::size_t first = id.find(mark);
        if (first > 3 || (id.size() - first) % (mark.size() + 3) != 0) continue;
        std::string digits(id.substr(0, first));
        for (std::size_t at = first; at < id.size(); at += mark.size() + 3)
            digits += id.substr(at).starts_with(mark) ? id.substr(at + mark.size(), 3) : "?";
        if (first > 0 && plain_integer(digits)) return true;
    }
    return false;
}

// Text among integers is more often a slip than an id.
void check_text_among_integers(const NodeNames& names, ReadReport& report) {
    std::vector<std::string_view> strays;
    for (const std::string& id : names.texts)
        if (!plain_integer(id)) strays.emplace_back(id);
    if (strays.empty() || strays.size() == names.texts.size()) return;
    if (std::ranges::all_of(strays, has_grouped_digits))
        throw InputError(
            "the id {} seems to be an integer with a thousands separator; save the ids without",
            in_quotes(strays[0]));
    std::erase_if(strays, [](std::string_view id) { return whole_number(id).has_value(); });
    if (!strays.empty() && strays.size() <= 3 && 2 * std::ssize(strays) < names.size())
        report.note("ids are kept as text because of {}; most are integers", in_quotes(strays[0]));
}

}  // namespace

NodeNames order_nodes(GraphParts& parts, const InputOptions& options, ReadReport& report) {
    const bool numbered = !parts.nodes.empty();
    // For as long as this takes, the listed nodes ride behind the ends of the edges.
    const std::size_t ends = parts.edges.ends.size();
    parts.edges.ends.insert(parts.edges.ends.end(), parts.listed_nodes.begin(),
                            parts.listed_nodes.end());
    const std::span<Key> graph = numbered ? parts.nodes : parts.edges.ends;
    const std::vector<Side> sides = sides_of(parts);
    parts.ids.merge_spellings(all_keys(graph, sides));
    for (const Side& side : sides) {
        if (!side.by_position) continue;
        if (numbered) refuse_unseen_header(side, std::ssize(graph));
        if (numbered && side.rows != std::ssize(graph))
            throw InputError("{}: expected a row for each of the {} nodes, found {}",
                             side.file->path, graph.size(), side.rows);
        const Index first =
            numbered ? 0 : first_row_id(side, all_keys(graph, sides), parts.ids, options);
        side.file->ids = numbered ? parts.nodes : consecutive<Key>({first, first + side.rows});
    }

    const KeyLists lists = all_keys(graph, sides);
    NodeNames names = parts.ids.number(lists);
    if (numbered) names = put_first(graph, names, lists, options.input);
    check_text_among_integers(names, report);
    if (std::ranges::find(names.texts, "NA") != names.texts.end())
        report.note("took NA for a node; if it marks a missing id, remove its rows");
    std::vector<bool> known(names.size());
    if (!sides.empty())
        for (const Index node : graph) known[node] = true;
    std::ranges::copy(std::span(parts.edges.ends).subspan(ends), parts.listed_nodes.begin());
    parts.edges.ends.resize(ends);
    if (sides.empty()) return names;

    if (!graph.empty()) report.added_nodes = std::count(known.begin(), known.end(), false);
    for (const Side& side : sides) {
        if (!side.by_position) check_match(*side.file, known, names, numbered, report);
        for (const Index node : side.file->ids) known[node] = true;
    }
    return names;
}

}  // namespace ucmf::formats
