// The name and meaning of each member of InputOptions, for --help and for a result's record.
#pragma once

#include <span>
#include <variant>

#include "ucmf/formats/input.hpp"

namespace ucmf {

struct InputFlag {
    using Text = std::string InputOptions::*;
    using Switch = bool InputOptions::*;

    const char* name;
    const char* placeholder;
    std::string help;
    std::variant<Text, Switch> member;
};

/// Those that name the files and say what to take from them.
std::span<const InputFlag> flags_of_graph();
/// Those that overrule a guess.
std::span<const InputFlag> flags_for_doubts();

}  // namespace ucmf
