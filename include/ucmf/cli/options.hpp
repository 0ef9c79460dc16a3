#pragma once

#include "ucmf/comm/communicator.hpp"

namespace ucmf::cli {

/// What a command is started with. Commands are collective.
struct Invocation {
    const Communicator& comm;
    std::span<const std::string> arguments;  ///< Those after the command's name.
    std::string command_line;                ///< All of it, quoted for a shell.
};

/// One command's options, bound to variables. A variable's value before parsing is its default.
class Options {
public:
    /// `usage` and `example` leave out the program's name.
    Options(std::string usage, std::string summary, std::string example);
    ~Options();

    /// Options added from here on are listed under `title`.
    void section(const std::string& title);

    /// The general form: `accept` gets the text, and may throw InputError.
    void add(const std::string& name, const std::string& placeholder, const std::string& help,
             std::function<void(const std::string&)> accept);
    void add(const std::string& name, const std::string& placeholder, const std::string& help,
             std::string& value);
    void add(const std::string& name, const std::string& placeholder, const std::string& help,
             Index& value, Index least, Index most = std::numeric_limits<std::int32_t>::max());
    void add(const std::string& name, const std::string& placeholder, const std::string& help,
             double& value, double least, double most);
    /// An option that may be given several times.
    void add(const std::string& name, const std::string& placeholder, const std::string& help,
             std::vector<std::string>& values);
    void flag(const std::string& name, const std::string& help, bool& value);
    /// Collects the arguments that are not options. Without this, a single one stands for --input.
    void positional(std::vector<std::string>& values);
    void require(const std::string& name);
    /// Adds --config FILE, whose `name = value` lines yield to the command line.
    void allow_config_file(std::string& path);

    /// Lists these options, in this order, above all others in --help.
    void show_first(std::vector<std::string> names);

    /// Collective. False if --help was asked for, and has been printed.
    bool parse(const Invocation& invocation);

private:
    struct Parser;
    std::unique_ptr<Parser> parser_;
};

/// "; did you mean 'train'?" with the nearest of `known`, or else "; see --help".
std::string suggestion_for(std::string_view typed, std::span<const std::string> known);

}  // namespace ucmf::cli
