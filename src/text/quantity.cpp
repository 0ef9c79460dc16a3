#include "ucmf/text/quantity.hpp"

#include <cctype>

#include "ucmf/text/tokenizer.hpp"

namespace ucmf::text {
namespace {

const std::initializer_list<std::string_view> currency_signs{
    "US$", "R$",  "A$",  "C$",  "$",   "€",   "£",   "¥",   "₹",   "₩",   "₽",  "₺",
    "zł",  "USD", "EUR", "GBP", "CHF", "JPY", "CNY", "INR", "CAD", "AUD", "SEK"};

bool is_digit(char byte) {
    return byte >= '0' && byte <= '9';
}

// Removes the first of `choices` that `text` starts with, and returns it.
std::string_view take_any(std::string_view& text, std::initializer_list<std::string_view> choices) {
    for (const std::string_view choice : choices) {
        if (!text.starts_with(choice)) continue;
        text.remove_prefix(choice.size());
        return choice;
    }
    return {};
}

std::size_t leading_digits(std::string_view text) {
    return std::ranges::find_if_not(text, is_digit) - text.begin();
}

// Leaves out the spaces and apostrophes between groups of three.
std::string take_digits_and_marks(std::string_view& text) {
    std::string digits;
    while (!text.empty()) {
        if (is_digit(text[0]) ||
            ((text[0] == '.' || text[0] == ',') && leading_digits(text.substr(1)) > 0)) {
            digits += text[0];
            text.remove_prefix(1);
            continue;
        }
        std::string_view rest = text;
        const bool gap = !take_any(rest, {" ", "'", "’", "\xC2\xA0", "\xE2\x80\xAF"}).empty();
        if (!gap || digits.empty() || leading_digits(rest) != 3) break;
        text = rest;
    }
    return digits;
}

// "1,234,567", and India's "12,34,567".
bool is_grouped_by(char mark, std::string_view whole) {
    const std::vector<std::string_view> groups = split_list(whole, std::string(1, mark));
    if (groups.size() < 2) return true;
    const auto fits = [&](std::string_view group) {
        return group.size() == 3 || (group.size() == 2 && mark == ',');
    };
    return !groups[0].empty() && groups[0].size() <= 3 && groups[0][0] != '0' &&
           groups.back().size() == 3 && std::all_of(groups.begin() + 1, groups.end(), fits);
}

// "1,234" could be a thousand and more; "0,234" and "1,23" could not.
bool could_be_thousands(std::string_view number) {
    const std::size_t comma = number.find(',');
    const std::size_t first = number.find_first_not_of("+-");
    return number.size() - comma == 4 && comma > first && comma - first <= 3 &&
           number[first] != '0';
}

bool is_month(std::string_view word) {
    constexpr std::string_view months[] = {"january",   "february", "march",    "april",
                                           "may",       "june",     "july",     "august",
                                           "september", "october",  "november", "december"};
    return word.size() >= 3 && std::ranges::any_of(months, [&](std::string_view month) {
               return month.starts_with(word);
           });
}

// "5-Jan-24", "January 5, 2024" or "Fri Jan 05 10:00:00 UTC 2024".
bool is_date_in_words(std::string_view field) {
    const std::vector<std::string> words = words_of(field);
    return words.size() <= 4 && std::ranges::count_if(words, is_month) == 1 &&
           std::ranges::count_if(field, is_digit) >= 3 &&
           field.find_first_of(" -/") != std::string_view::npos &&
           std::ranges::all_of(
               words, [](const std::string& word) { return is_month(word) || word.size() <= 3; });
}

}  // namespace

std::optional<Quantity> Quantity::from(std::string_view field) {
    if (field.size() > 64) return {};
    Quantity quantity;
    if (field.starts_with('(') && field.ends_with(')')) {  // Accountants' minus.
        quantity.negative = true;
        field = field.substr(1, field.size() - 2);
    }
    const auto take_sign = [&] {
        const std::string_view sign = take_any(field, {"-", "−", "+"});
        quantity.negative |= !sign.empty() && sign != "+";
        return !sign.empty();
    };
    const bool has_sign = take_sign();
    quantity.unit = take_any(field, currency_signs);
    field = trimmed(field);
    if (!has_sign) take_sign();
    quantity.digits = take_digits_and_marks(field);
    take_any(field, {"\xE2\x80\xAF"});
    field = trimmed(field);
    if (quantity.digits.empty() || field.size() > 8 ||
        field.find_first_of("0123456789-+:_ ") != std::string_view::npos)
        return {};
    quantity.unit += field;
    if (!quantity.value(DecimalMark::point) && !quantity.value(DecimalMark::comma)) return {};
    return quantity;
}

bool Quantity::is_money() const {
    return is_one_of(unit, currency_signs);
}

DecimalMark Quantity::shown_mark() const {
    if (digits.find_first_of(".,") == std::string::npos) return DecimalMark::unknown;
    const bool point = value(DecimalMark::point).has_value();
    if (point == value(DecimalMark::comma).has_value()) return DecimalMark::unknown;
    return point ? DecimalMark::point : DecimalMark::comma;
}

std::optional<double> Quantity::value(DecimalMark mark) const {
    if (mark == DecimalMark::unknown && digits.find_first_of(".,") != std::string::npos) return {};
    const char decimal = mark == DecimalMark::comma ? ',' : '.';
    const char grouping = mark == DecimalMark::comma ? '.' : ',';
    const std::size_t point = std::min(digits.find(decimal), digits.size());
    if (digits.find_first_of(".,", point + 1) != std::string::npos ||
        !is_grouped_by(grouping, std::string_view(digits).substr(0, point)))
        return {};
    std::string plain = digits;
    std::erase(plain, grouping);
    const std::optional<double> size = real_number(plain);
    if (!size) return {};
    return (negative ? -*size : *size) / (unit == "%" ? 100 : 1);
}

std::string* DecimalExamples::vacancy_for(std::string_view number, char delimiter) {
    if (number.size() == 1) return nullptr;
    if (number.find(',') == std::string_view::npos)
        return with_point.empty() && number.find('.') != std::string_view::npos ? &with_point
                                                                                : nullptr;
    if (delimiter == ';' || !could_be_thousands(number)) comma_is_decimal = true;
    return with_comma.empty() ? &with_comma : nullptr;
}

void DecimalExamples::merge(const DecimalExamples& other) {
    if (with_point.empty()) with_point = other.with_point;
    if (with_comma.empty()) with_comma = other.with_comma;
    comma_is_decimal |= other.comma_is_decimal;
}

void DecimalExamples::check() const {
    if (!with_comma.empty() && !with_point.empty())
        throw InputError(
            "{} has a decimal point and {} a comma; save the numbers without thousands separators",
            with_point, with_comma);
    if (!with_comma.empty() && !comma_is_decimal)
        throw InputError(
            "{} could have a decimal comma or a thousands separator; save the numbers with neither",
            with_comma);
}

bool is_date(std::string_view field) {
    if (field.size() < 5 || field.size() > 40) return false;
    // The lengths of up to three numbers, with one and the same mark between them.
    std::string shape;
    char mark = 0;
    std::string_view rest = field;
    for (std::size_t length = 0; (length = leading_digits(rest)) > 0;) {
        shape += static_cast<char>('0' + std::min<std::size_t>(length, 9));
        rest.remove_prefix(length);
        if (shape.size() == 3 || rest.empty() ||
            rest.find_first_of(mark == 0 ? "-/.:" : std::string(1, mark)) != 0)
            break;
        mark = rest[0];
        rest.remove_prefix(1);
    }
    if (mark == ':') return is_one_of(shape, {"12", "22", "122", "222"}) && !rest.starts_with(':');
    const bool then_time = rest.empty() || rest.find_first_of("T ,") == 0;
    if (then_time && is_one_of(shape, {"422", "412", "421", "411", "224", "124", "214", "114"}))
        return true;
    if (then_time && mark == '/' && is_one_of(shape, {"222", "122", "212", "112"})) return true;
    return is_date_in_words(field);
}

}  // namespace ucmf::text
