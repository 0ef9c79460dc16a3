// RDF's N-Triples and N-Quads (W3C 2014): a subject, a predicate, an object, perhaps a graph, and a
// full stop on each line. An id is the term as written, with its angle brackets. No IRI is opened.
#include <charconv>

#include "ucmf/formats/format.hpp"

namespace ucmf::formats {
namespace {

// Removes the next term from `line`. Empty if it does not start with one.
std::string_view take_term(std::string_view& line) {
    line = trimmed(line);
    std::size_t end = npos;
    if (line.starts_with('<')) {
        end = line.find('>');
        end += end != npos;
    } else if (line.starts_with("_:")) {
        end = std::min(line.find_first_of(" \t<\""), line.size());
        while (line[end - 1] == '.') --end;
    } else if (line.starts_with('"')) {
        for (end = 1; end < line.size() && line[end] != '"'; ++end) end += line[end] == '\\';
        if (end++ >= line.size()) return {};
        if (line.substr(end).starts_with('@')) end = line.find_first_of(" \t.<", end);
        if (end != npos && line.substr(end).starts_with("^^<")) end = line.find('>', end) + 1;
    }
    if (end == npos) return {};
    return std::exchange(line, line.substr(end)).substr(0, end);
}

std::optional<std::array<std::string_view, 3>> statement_on(std::string_view line) {
    const std::array terms{take_term(line), take_term(line), take_term(line)};
    const std::string_view graph = take_term(line);
    const std::string_view rest = trimmed(line);
    const bool ends =
        rest == "." || (rest.starts_with('.') && trimmed(rest.substr(1)).starts_with('#'));
    if (!ends || terms[0].starts_with('"') || !terms[1].starts_with('<') || terms[2].empty() ||
        graph.starts_with('"'))
        return {};
    return terms;
}

// Two spellings of one IRI are one node.
std::string without_escapes(std::string_view term) {
    std::string plain;
    for (std::size_t at = 0; at < term.size(); ++at) {
        const std::string_view rest = term.substr(at);
        const std::size_t digits = rest.starts_with("\\u") ? 4 : rest.starts_with("\\U") ? 8 : 0;
        std::uint32_t code = 0;
        if (digits == 0 || rest.size() <= 2 + digits ||
            std::from_chars(&rest[2], &rest[2 + digits], code, 16).ptr != &rest[2 + digits] ||
            !is_character(code)) {
            plain += rest[0];
            continue;
        }
        plain += utf8_of(code);
        at += 1 + digits;
    }
    return plain;
}

// Until `visit(line, number)` returns false.
void for_each_statement(std::string_view text, auto visit) {
    for (Index number = 1; !text.empty(); ++number) {
        const std::string_view line = trimmed(text.substr(0, text.find('\n')));
        text.remove_prefix(text.find('\n') + 1);
        if (!line.empty() && line[0] != '#' && !visit(line, number)) return;
    }
}

// A title or a damaged line may come first, and is then an error.
bool is_ntriples(std::string_view text, const Reading& reading) {
    constexpr Index most_lines = 10;
    bool found = false;
    Index seen = 0;
    for_each_statement(text, [&](std::string_view line, Index) {
        found = statement_on(line).has_value();
        return !found && ++seen < most_lines;
    });
    return !reading.options.names_ends() &&
           (found || has_ending(reading, ".nt") || has_ending(reading, ".nq"));
}

void read_ntriples(std::string_view text, Reading& reading) {
    GraphParts& parts = reading.parts;
    const auto key_of = [&](std::string_view term) {
        return term.find('\\') == npos ? parts.ids.key(term) : parts.ids.key(without_escapes(term));
    };
    Index literals = 0;
    for_each_statement(text, [&](std::string_view line, Index number) {
        const auto terms = statement_on(line);
        if (!terms)
            throw InputError(
                "line {}: expected N-Triples: a subject, a predicate, an object and a full stop, "
                "found {}",
                number, in_quotes(line));
        const auto [subject, predicate, object] = *terms;
        const Key source = key_of(subject);
        if (object[0] == '"') {
            ++literals;
            if (parts.listed_nodes.empty() || parts.listed_nodes.back() != source)
                parts.listed_nodes.push_back(source);
            return true;
        }
        parts.edges.add(source, key_of(object));
        if (reading.options.relation_column != "none")
            parts.edges.relations.push_back(parts.relations.code(predicate, "relations"));
        return true;
    });
    if (literals > 0)
        reading.note("left out {}: such a value is no node", number_of(literals, "literal"));
}

}  // namespace

extern const Format ntriples_format{"ntriples", is_ntriples, read_ntriples};

}  // namespace ucmf::formats
