// Formats that are not read, but look enough like an edge list to be misread as one.
#include <unordered_set>

#include "ucmf/formats/format.hpp"

namespace ucmf::formats {
namespace {

// The first lines that are not blank, trimmed, and without what a spreadsheet pads them with.
std::vector<std::string_view> leading_lines(std::string_view text) {
    constexpr std::size_t enough_bytes = 1 << 16;
    std::vector<std::string_view> lines = split_list(text.substr(0, enough_bytes), "\n");
    for (std::string_view& line : lines) line = line.substr(0, line.find_last_not_of(",;") + 1);
    std::erase(lines, "");
    return lines;
}

std::string_view first_word(std::string_view line) {
    return line.substr(0, line.find_first_of(" \t,;"));
}

// Rows of nodes, a line with just #, and then rows of edges among those nodes.
bool is_tgf(std::string_view text) {
    constexpr std::size_t most_nodes_seen = 1'000'000;
    std::unordered_set<std::string_view> nodes;
    for (bool has_edges = false; !text.empty() && nodes.size() < most_nodes_seen;) {
        const std::string_view line = trimmed(text.substr(0, text.find('\n')));
        text.remove_prefix(text.find('\n') + 1);
        if (line.empty()) continue;
        if (has_edges)
            return nodes.contains(first_word(line)) && std::ranges::count(line, '#') == 0;
        has_edges = line[0] == '#' && line.find_first_not_of("#,;\t ") == npos && nodes.size() >= 2;
        if (line[0] != '#' && !nodes.insert(first_word(line)).second) return false;
    }
    return false;
}

// "# a" heads the rows of a's neighbours, of which some head rows later.
bool is_lgl(std::span<const std::string_view> lines) {
    std::unordered_set<std::string_view> neighbours;
    Index named_before = 0;
    for (const std::string_view line : lines) {
        if (line[0] != '#') neighbours.insert(first_word(line));
        if (line[0] == '#') named_before += Index{neighbours.contains(trimmed(line.substr(1)))};
    }
    return lines[0].starts_with("# ") && named_before >= 2;
}

// Empty if it is none of them.
std::string_view name_of_unread(std::string_view text, const Reading& reading) {
    std::vector<std::string_view> lines = leading_lines(text);
    if (lines.empty()) return "";
    if (has_ending(reading, ".tgf") || is_tgf(text)) return "TGF";
    if (has_ending(reading, ".lgl") || is_lgl(lines)) return "LGL";
    std::erase_if(lines,
                  [](std::string_view line) { return line[0] == '#' || line.starts_with("//"); });
    if (lines.empty()) return "";
    const std::string first = lower_case(lines[0].substr(lines[0].starts_with('"') ? 1 : 0));
    const std::string_view word = first_word(first);
    const auto has = [&](std::string_view part) { return first.find(part) != npos; };
    if (first.starts_with("nodedef>") || first.starts_with("edgedef>")) return "GDF";
    if (word == "dl" && (first == "dl" || has("="))) return "UCINET's DL";
    if (is_one_of(word, {"@prefix", "@base", "prefix", "base"}) && has("<")) return "Turtle";
    const bool opens = (has("{") && !has("{'") && !first.ends_with(" {}")) ||
                       (lines.size() > 1 && lines[1] == "{");
    if (is_one_of(word.substr(0, word.find('{')), {"graph", "digraph", "strict"}) && opens)
        return "a DOT file";
    return "";
}

}  // namespace

extern const Format unread_format{
    "unread",
    [](std::string_view text, const Reading& reading) {
        return !name_of_unread(text, reading).empty();
    },
    [](std::string_view text, Reading& reading) {
        throw InputError(
            "it is {}, which is not read; save it as an edge list, GraphML, GEXF or N-Triples",
            name_of_unread(text, reading));
    },
    Serves::unnamed_graph};

}  // namespace ucmf::formats
