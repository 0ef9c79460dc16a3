#pragma once

#include <cstdint>
#include <map>
#include <string>
#include <variant>

#include "ucmf/core/format.hpp"

namespace ucmf {

/// An option's value, or an attribute in a file.
using Value = std::variant<std::int64_t, double, std::string>;
using NamedValues = std::map<std::string, Value>;

/// As it would be typed on the command line.
inline std::string to_text(const Value& value) {
    return std::visit([](const auto& held) { return fmt::format("{}", held); }, value);
}

}  // namespace ucmf
