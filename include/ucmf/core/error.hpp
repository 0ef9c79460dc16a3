#pragma once

#include <stdexcept>
#include <string>
#include <utility>

#include "ucmf/core/format.hpp"

namespace ucmf {

enum class ExitCode { done = 0, failed = 1, bad_input = 2, checkpointed = 75 };

/// Starts a further, indented line of a message. A plain line end would be shown escaped.
inline constexpr std::string_view further_line = "\u2028";

/// An expected failure. Its message is shown to the user as it is.
class Error : public std::runtime_error {
public:
    Error(ExitCode code, const std::string& message) : std::runtime_error(message), code_(code) {}
    ExitCode code() const { return code_; }

private:
    ExitCode code_;
};

/// Bad options or files: the user can put it right.
class InputError : public Error {
public:
    template <class... Args>
    explicit InputError(fmt::format_string<Args...> format, Args&&... args)
        : Error(ExitCode::bad_input, fmt::format(format, std::forward<Args>(args)...)) {}
};

/// A failure after the input was accepted, such as a full disk or a diverging loss.
class RunError : public Error {
public:
    template <class... Args>
    explicit RunError(fmt::format_string<Args...> format, Args&&... args)
        : Error(ExitCode::failed, fmt::format(format, std::forward<Args>(args)...)) {}
};

/// Any exception as an Error with a message for the user.
Error as_error(const std::exception& failure);

}  // namespace ucmf
