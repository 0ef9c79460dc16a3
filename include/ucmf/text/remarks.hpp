#pragma once

#include <string>
#include <vector>

#include "ucmf/core/format.hpp"

namespace ucmf::text {

/// Where a reader says what it did with one file.
struct Remarks {
    std::vector<std::string> details;  ///< How the file was read: "separated by commas".
    std::vector<std::string> notes;    ///< Guesses that the user should check.

    template <class... Args>
    void note(fmt::format_string<Args...> format, Args&&... args) {
        notes.push_back(fmt::format(format, std::forward<Args>(args)...));
    }
};

}  // namespace ucmf::text
