#include "ucmf/text/table_layout.hpp"

namespace ucmf::text {
namespace {

// One line, or a few if a quoted field runs over them.
std::string_view first_record(std::string_view text) {
    constexpr int most_lines = 10;
    const std::string_view line = text.substr(0, text.find('\n') + 1);
    if (line.starts_with("# ") || line.starts_with("% ")) return line;
    std::string_view record = line;
    for (int lines = 1; std::ranges::count(record, '"') % 2 != 0; ++lines) {
        if (lines == most_lines || record.size() == text.size()) return line;
        record = text.substr(0, text.find('\n', record.size()) + 1);
    }
    return record;
}

// Each keeps its \n. Blank lines and plain comments are left out.
std::vector<std::string_view> first_lines(std::string_view text) {
    constexpr std::size_t enough_lines = 100;
    constexpr std::size_t enough_bytes = 1 << 18;
    std::vector<std::string_view> lines;
    std::size_t bytes = 0;
    while (!text.empty() && lines.size() < enough_lines &&
           (bytes < enough_bytes || lines.size() < 5)) {
        const std::string_view line = first_record(text);
        text.remove_prefix(line.size());
        if (line.find_first_not_of(" \t\n") == npos || line.starts_with("# ") ||
            line.starts_with("% "))
            continue;
        lines.push_back(line);
        bytes += line.size();
    }
    return lines;
}

// True if another delimiter plainly came first, as in "1;2;0" from "1;2;0,5".
bool holds_several_fields(std::string_view field, std::string_view next) {
    if (is_number(field)) return false;
    if (field.find(" {") != npos) return true;  // NetworkX's edge attributes.
    if (const std::size_t quote = field.find('"');
        quote != npos && quote > 0 && std::ranges::count(field, '"') % 2 != 0 &&
        std::string_view(",;|\t ").find(field[quote - 1]) != npos)
        return true;  // Cut inside a later field's quotes.
    if (const std::size_t cut = field.find_first_of(",;|\t");
        cut != npos && is_number(trimmed(field.substr(0, cut))))
        return true;
    const std::vector<std::string_view> words = split_list(field, " ");
    if (words.size() < 2) return false;
    return (is_number(words[0]) && is_number(words[1])) ||
           (words.size() == 3 && is_number(words[2]) && is_number(next));
}

bool separates(char delimiter, std::string_view line) try {
    if (line.find(delimiter) == npos) return false;
    Tokenizer row(line, {delimiter, true});
    if (!row.next()) return false;
    if (line.starts_with('"')) return row.size() > 1 || line[line.size() - 2] == delimiter;
    return !holds_several_fields(row[0], row[1]);
} catch (const InputError&) {
    return false;
}

char guess_delimiter(std::vector<std::string_view> lines) {
    const auto is_marked = [](std::string_view line) { return line[0] == '#' || line[0] == '%'; };
    if (!std::ranges::all_of(lines, is_marked)) std::erase_if(lines, is_marked);
    char best = blanks;
    Index most = (std::ssize(lines) - 1) / 2;
    // In a tie the earlier wins: commas also occur inside the fields of the others.
    for (const char delimiter : {'\t', ';', ',', '|'}) {
        const Index count =
            std::ranges::count_if(lines, [&](auto line) { return separates(delimiter, line); });
        if (count <= most) continue;
        best = delimiter;
        most = count;
    }
    return best;
}

// Excel's "sep=;".
std::optional<char> take_separator_line(std::string_view& text) {
    const std::size_t start = text.starts_with('"') ? 1 : 0;
    const std::size_t end = text.find('\n');
    if (end < start + 5 || lower_case(text.substr(start, 4)) != "sep=") return {};
    const char delimiter = text[start + 4];
    if (delimiter == '"') return {};
    text.remove_prefix(end);  // The line's end stays, and so do the line numbers.
    return delimiter;
}

// Hashtags as ids show in an edge list's second column, or among the graph's ids.
bool marks_start_ids(const std::vector<std::string_view>& lines, char delimiter,
                     const TableHints& hints) {
    const std::string separators = delimiter == blanks ? " \t\n" : std::string{delimiter, '\n'};
    return std::ranges::any_of(lines, [&](std::string_view line) {
        const std::vector<std::string_view> fields = split_list(line.substr(0, 1024), separators);
        const std::string_view id =
            fields[hints.content == Content::pairs && fields.size() > 1 ? 1 : 0];
        if (id.size() < 2 || (id[0] != '#' && id[0] != '%') || id[1] == id[0] || is_missing(id))
            return false;
        return hints.content == Content::pairs ? fields.size() > 1 : hints.is_known(id);
    });
}

}  // namespace

bool replace_double_colons(std::string& text, const std::string& asked) {
    const std::vector<std::string_view> lines = first_lines(text);
    // In a pair of IPv6 addresses, the second field would hold the true delimiter and a number.
    const auto has_them = [&](std::string_view line) {
        const std::size_t first = line.find("::");
        if (first == npos || asked == "::") return first != npos;
        const std::string_view rest = line.substr(first + 2, line.size() - first - 3);
        const std::string_view second = trimmed(rest.substr(0, rest.find("::")));
        const bool is_address =
            second.find_first_not_of("0123456789abcdefABCDEF:.,;| \t") == npos &&
            second.find_first_of(",;| \t") != npos;
        return plain_integer(trimmed(line.substr(0, first))) && !is_address;
    };
    if (!is_one_of(asked, {"", "::"}) ||
        2 * std::ranges::count_if(lines, has_them) <= std::ssize(lines))
        return false;
    std::size_t kept = 0;
    for (std::size_t at = 0; at < text.size(); ++at) {
        const bool is_pair = text[at] == ':' && text[at + 1] == ':';
        text[kept++] = is_pair ? '\t' : text[at];
        at += is_pair;
    }
    text.resize(kept);
    return true;
}

Syntax guess_syntax(std::string_view& text, const TableHints& hints) {
    std::optional<char> delimiter = take_separator_line(text);
    const std::vector<std::string_view> lines = first_lines(text);
    if (const std::string& asked = hints.delimiter; !delimiter && !asked.empty()) {
        const char wanted = is_one_of(asked, {"tab", "::"}) ? '\t'
                            : asked == "space"              ? blanks
                                                            : asked[0];
        // One flag serves all files, so it passes over a file that lacks the character.
        const auto has_it = [&](std::string_view line) {
            return line.find_first_of(wanted == blanks ? " \t" : std::string(1, wanted)) != npos;
        };
        if (std::ranges::any_of(lines, has_it)) delimiter = wanted;
    }
    if (!delimiter) delimiter = guess_delimiter(lines);
    return {*delimiter, marks_start_ids(lines, *delimiter, hints)};
}

}  // namespace ucmf::text
