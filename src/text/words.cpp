#include "ucmf/text/words.hpp"

#include <utf8proc.h>

#include <cctype>
#include <charconv>
#include <cstdlib>

#include "ucmf/core/text.hpp"

namespace ucmf::text {
namespace {

char lower(char letter) {
    return letter >= 'A' && letter <= 'Z' ? static_cast<char>(letter - 'A' + 'a') : letter;
}

}  // namespace

std::optional<Index> whole_number(std::string_view text) {
    const std::size_t mark = std::min(text.find_first_of(".,eE"), text.size());
    const std::optional<Index> before = plain_integer(text.substr(0, mark));
    if (!before || mark == text.size()) return before;
    const std::size_t exponent = text.find_first_of("eE");
    if (exponent == npos) {
        const std::string_view decimals = text.substr(mark + 1);
        const bool thousands = text[mark] == ',' && decimals.size() == 3;
        const bool zeros = !decimals.empty() && decimals.find_first_not_of('0') == npos;
        return zeros && !thousands ? before : std::nullopt;
    }
    // Programs print the exponent's sign. Without it, 12e3 is more likely a hexadecimal id.
    if (!text.substr(exponent + 1).starts_with('+')) return {};
    const std::optional<double> value = real_number(text);
    if (!value || std::abs(*value) > 0x1p53 || *value != std::floor(*value)) return {};
    return static_cast<Index>(*value);
}

std::optional<double> real_number(std::string_view text) {
    if (text.size() == 1 && text[0] >= '0' && text[0] <= '9') return text[0] - '0';
    if (text.starts_with('+') && !text.starts_with("+-")) text.remove_prefix(1);
    double value = 0;
    const char* end = text.data() + text.size();
    const auto parsed = std::from_chars(text.data(), end, value);
    if (parsed.ptr == end && parsed.ec == std::errc()) return value;
    if (parsed.ptr == end && parsed.ec == std::errc::result_out_of_range)
        return text.find('-', 1) != npos ? 0.0 : HUGE_VAL;
    if (parsed.ec == std::errc() && *parsed.ptr == 'x' && text.find('p') != npos) {
        // C's exact notation, which graph-tool writes: 0x1.8p+0.
        const auto exact = std::from_chars(parsed.ptr + 1, end, value, std::chars_format::hex);
        const std::string_view before(text.data(), parsed.ptr);
        if (exact.ptr == end && exact.ec == std::errc() && is_one_of(before, {"0", "-0"}))
            return before == "0" ? value : -value;
    }
    if (std::ranges::count(text, ',') != 1) return {};
    std::string with_point(text);
    with_point[text.find(',')] = '.';
    return real_number(with_point);
}

bool is_number(std::string_view text) {
    const std::optional<double> value = real_number(text);
    return value && std::isfinite(*value);
}

std::optional<bool> truth_value(std::string_view text) {
    const std::optional<double> number = real_number(text);
    if (number == 1.0 || lower_case(text) == "true") return true;
    if (number == 0.0 || lower_case(text) == "false") return false;
    return {};
}

bool is_missing(std::string_view text) {
    return is_one_of(text, {"", "NA", "N/A", "n/a", "<NA>", "NaN", "nan", "NULL", "null", "\\N"}) ||
           is_spreadsheet_error(text);
}

bool is_spreadsheet_error(std::string_view text) {
    return is_one_of(text, {"#N/A", "#DIV/0!", "#NAME?", "#NUM!", "#REF!", "#VALUE!"});
}

std::string lower_case(std::string_view text) {
    std::string lowered(text);
    std::ranges::transform(lowered, lowered.begin(), lower);
    return lowered;
}

TypedName::TypedName(std::string_view heading) : name(heading) {
    const std::size_t colon = heading.rfind(':');
    if (colon == npos) return;
    std::string_view rest = heading.substr(colon + 1);
    std::string_view inside;
    if (const std::size_t open = rest.find('('); open != npos && rest.ends_with(')'))
        inside = std::exchange(rest, rest.substr(0, open)).substr(open + 1);
    if (rest.ends_with("[]")) rest.remove_suffix(2);
    const std::string word = lower_case(rest);
    const bool is_role = is_one_of(word, {"id", "start_id", "end_id", "type", "label", "ignore"}) &&
                         (colon == 0 || std::ranges::none_of(rest, [](char byte) {
                              return byte >= 'a' && byte <= 'z';
                          }));
    if (!is_role && !is_one_of(word, {"token", "token_seq", "float", "float_seq", "double", "int",
                                      "long", "short", "byte", "bool", "boolean", "char", "string",
                                      "date", "datetime"}))
        return;
    type = word;
    name = is_role ? rest : heading.substr(0, colon);
    if (is_role && !inside.empty()) id_space = inside.substr(0, inside.size() - 1);
}

std::string letters_of(std::string_view text) {
    std::string letters = lower_case(TypedName(text).name);
    std::erase_if(letters,
                  [](unsigned char byte) { return byte < 0x80 && (byte < 'a' || byte > 'z'); });
    return letters;
}

std::vector<std::string> words_of(std::string_view name) {
    const auto is_letter = [](unsigned char byte) {
        return std::isalpha(byte) != 0 || byte >= 0x80;
    };
    std::vector<std::string> words;
    unsigned char previous = 0;
    name = TypedName(name).name;
    for (const unsigned char byte : name.substr(0, 64)) {
        if (is_letter(byte)) {
            if (!is_letter(previous) || (std::isupper(byte) != 0 && std::islower(previous) != 0))
                words.emplace_back();
            words.back() += lower(static_cast<char>(byte));
        }
        previous = byte;
    }
    return words;
}

std::string folded(std::string_view text) {
    if (std::ranges::all_of(text, [](unsigned char byte) { return byte < 0x80; }))
        return lower_case(text);
    utf8proc_uint8_t* mapped = nullptr;
    const utf8proc_ssize_t size = utf8proc_map(
        reinterpret_cast<const utf8proc_uint8_t*>(text.data()), std::ssize(text), &mapped,
        static_cast<utf8proc_option_t>(UTF8PROC_CASEFOLD | UTF8PROC_COMPOSE | UTF8PROC_COMPAT));
    const std::unique_ptr<void, void (*)(void*)> owner(mapped, std::free);
    return size < 0 ? std::string(text) : std::string(mapped, mapped + size);
}

bool is_one_of(std::string_view word, std::initializer_list<std::string_view> words) {
    return std::ranges::find(words, word) != words.end();
}

std::string in_quotes(std::string_view text) {
    std::size_t shown = std::min<std::size_t>(text.size(), 60);
    while (shown > 0 && shown < text.size() && (text[shown] & 0xC0) == 0x80) --shown;
    return "'" + printable(text.substr(0, shown)) + (shown < text.size() ? "...'" : "'");
}

std::string quoted_list(const std::vector<std::string>& names) {
    constexpr Index shown = 10;
    const auto first = tabulate(std::min(std::ssize(names), shown),
                                [&](Index at) { return in_quotes(names[at]); });
    if (names.empty()) return "none";
    return fmt::format("{}{}", fmt::join(first, ", "), std::ssize(names) > shown ? "..." : "");
}

std::string_view unquoted(std::string_view item) {
    const bool quoted =
        item.size() >= 2 && item.find_first_of("'\"") == 0 && item.back() == item[0];
    return quoted ? item.substr(1, item.size() - 2) : item;
}

}  // namespace ucmf::text
