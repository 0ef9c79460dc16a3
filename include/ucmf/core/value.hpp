#pragma once

#include "ucmf/core/format.hpp"
#include "ucmf/core/types.hpp"

namespace ucmf {

/// An option's value, or an attribute in a file.
using Value = std::variant<std::int64_t, double, std::string>;
using NamedValues = std::map<std::string, Value>;

/// As it would be typed on the command line.
inline std::string to_text(const Value& value) {
    return std::visit([](const auto& held) { return fmt::format("{}", held); }, value);
}

// Options' values from text. Each failure is an InputError that names the option.

Index parse_integer(std::string_view option, std::string_view text, Index least, Index most);
double parse_real(std::string_view option, std::string_view text, double least, double most);
/// The position of `text` among `choices`.
Index parse_choice(std::string_view option, std::string_view text,
                   std::span<const std::string_view> choices);

}  // namespace ucmf
