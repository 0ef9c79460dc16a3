// Options' values from text. Each failure is an InputError that names the option.
#pragma once

#include <span>
#include <string>
#include <string_view>

#include "ucmf/core/types.hpp"

namespace ucmf {

Index parse_integer(std::string_view option, std::string_view text, Index least, Index most);
double parse_real(std::string_view option, std::string_view text, double least, double most);
/// The position of `text` among `choices`.
Index parse_choice(std::string_view option, std::string_view text,
                   std::span<const std::string_view> choices);

}  // namespace ucmf
