#include "ucmf/core/value.hpp"

#include <charconv>

#include "ucmf/core/error.hpp"

namespace ucmf {
namespace {

template <class T>
T parse_number(std::string_view option, std::string_view text, T least, T most, const char* kind) {
    T value{};
    const char* end = text.data() + text.size();
    const auto parsed = std::from_chars(text.data(), end, value);
    const bool in_range = value >= least && value <= most;  // False for NaN.
    if (parsed.ec != std::errc() || parsed.ptr != end || !in_range)
        throw InputError("--{} must be {} from {} to {}, not '{}'", option, kind, least, most,
                         text);
    return value;
}

}  // namespace

Index parse_integer(std::string_view option, std::string_view text, Index least, Index most) {
    return parse_number(option, text, least, most, "a whole number");
}

double parse_real(std::string_view option, std::string_view text, double least, double most) {
    return parse_number(option, text, least, most, "a number");
}

Index parse_choice(std::string_view option, std::string_view text,
                   std::span<const std::string_view> choices) {
    const auto found = std::ranges::find(choices, text);
    if (found == choices.end())
        throw InputError("--{} must be one of {}, not '{}'", option, fmt::join(choices, ", "),
                         text);
    return found - choices.begin();
}

}  // namespace ucmf
