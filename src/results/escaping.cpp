#include "ucmf/results/escaping.hpp"

#include <cctype>
#include <charconv>

#include "ucmf/core/text.hpp"
#include "ucmf/text/tokenizer.hpp"

namespace ucmf {
namespace {

bool is_one_of(char character, std::string_view set) {
    return set.find(character) != std::string_view::npos;
}

// As HTML and Markdown both need it.
std::string as_entity(char character) {
    if (character == '&') return "&amp;";
    if (character == '<') return "&lt;";
    if (character == '>') return "&gt;";
    return {character};
}

bool is_inside_word(std::string_view text, std::size_t at) {
    const auto is_alphanumeric = [](unsigned char byte) { return std::isalnum(byte) != 0; };
    return at > 0 && at + 1 < text.size() && is_alphanumeric(text[at - 1]) &&
           is_alphanumeric(text[at + 1]);
}

bool is_unsigned_number(std::string_view text) {
    if (text.empty() || !is_one_of(text.front(), "0123456789.")) return false;
    double number = 0;
    const char* end = text.data() + text.size();
    return std::from_chars(text.data(), end, number).ptr == end;
}

}  // namespace

std::string html_escaped(std::string_view text) {
    std::string safe;
    for (const char character : printable(text))
        safe += character == '"' ? "&quot;" : as_entity(character);
    return safe;
}

std::string markdown_escaped(std::string_view text) {
    const std::string visible = printable(text);
    std::string safe;
    for (std::size_t at = 0; at < visible.size(); ++at) {
        const char character = visible[at];
        if (is_one_of(character, "\\`*[]|~$") || (character == '_' && !is_inside_word(visible, at)))
            safe += '\\';
        safe += as_entity(character);
    }
    return safe;
}

bool looks_like_formula(std::string_view text) {
    const std::size_t first = text.find_first_not_of(" \t\r\n");
    if (first == std::string_view::npos) return false;
    if (is_one_of(text[first], "+-")) return !is_unsigned_number(text.substr(first + 1));
    return is_one_of(text[first], "=@");
}

bool looks_guarded(std::string_view text) {
    const std::size_t first = text.find_first_not_of('\'');
    return first > 0 && first != std::string_view::npos && looks_like_formula(text.substr(first));
}

std::string CsvFields::operator()(std::string_view text) {
    const bool guards = !verbatim && (looks_like_formula(text) || looks_guarded(text));
    guarded += guards;
    std::string field = std::string(guards ? "'" : "").append(text);
    // Some spreadsheets split at semicolons and tabs too, and some readers trim spaces.
    if (field.find_first_of(",;\t\"\r\n") == std::string::npos && text::trimmed(field) == field)
        return field;
    std::string quoted = "\"";
    for (const char character : field) quoted.append(character == '"' ? 2 : 1, character);
    return quoted + '"';
}

std::size_t character_count(std::string_view text) {
    return std::ranges::count_if(text, [](char byte) { return (byte & 0xC0) != 0x80; });
}

}  // namespace ucmf
