#include "ucmf/cli/options.hpp"

#include <boost/program_options.hpp>

#include <filesystem>
#include <fstream>
#include <sstream>

#include "ucmf/cli/installation.hpp"
#include "ucmf/core/error.hpp"
#include "ucmf/core/option_values.hpp"
#include "ucmf/core/text.hpp"

namespace ucmf::cli {

namespace po = boost::program_options;

namespace {

constexpr unsigned help_width = 100;
constexpr const char* positional_name = "argument";

std::string with_default(const std::string& help, const std::string& value) {
    return value.empty() ? help : fmt::format("{} (default {})", help, value);
}

std::string read_config(const std::string& path) {
    std::ifstream file(path);
    if (!file || std::filesystem::is_directory(path))
        throw InputError("cannot read the settings file {}", path);
    std::ostringstream content;
    content << file.rdbuf();
    return std::string(without_byte_order_mark(content.str()));
}

}  // namespace

struct Options::Parser {
    std::string usage;
    std::string summary;
    std::string example;
    std::vector<po::options_description> sections;
    std::vector<std::string> required;
    std::vector<std::string>* positional = nullptr;

    void add(const std::string& name, const po::value_semantic* value, const std::string& help) {
        sections.back().add_options()(name.c_str(), value, help.c_str());
    }

    po::options_description named() const {
        po::options_description all(help_width);
        for (const po::options_description& section : sections) all.add(section);
        return all;
    }

    std::string help() const {
        std::ostringstream list;
        list << named();
        return fmt::format("Usage: ucmf_mpi {}\n\n{}\n{}\nExample:\n  {}\n", usage, summary,
                           list.str(), example);
    }

    void store_arguments(std::span<const std::string> arguments, po::variables_map& given) const {
        po::options_description all = named();
        all.add_options()(positional_name, po::value<std::vector<std::string>>());
        po::positional_options_description rest;
        rest.add(positional_name, -1);
        // No abbreviations: a new option would break the scripts that rely on one.
        const int style =
            po::command_line_style::unix_style ^ po::command_line_style::allow_guessing;
        const std::vector<std::string> words(arguments.begin(), arguments.end());
        po::store(po::command_line_parser(words).options(all).positional(rest).style(style).run(),
                  given);
        if (given.count(positional_name) == 0) return;
        const auto& loose = given[positional_name].as<std::vector<std::string>>();
        if (positional == nullptr) throw InputError("unexpected argument '{}'", loose.front());
        *positional = loose;
    }

    // Collective. Boost keeps the first value stored, so the command line wins.
    void store_config(const Communicator& comm, po::variables_map& given) const {
        const auto path = given["config"].as<std::string>();
        std::string text;
        comm.on_root([&] { text = read_config(locate_settings(path)); });
        comm.broadcast(text);
        std::istringstream lines(text);
        try {
            po::store(po::parse_config_file(lines, named()), given);
        } catch (const po::error& error) {
            throw InputError("{}: {}", path, error.what());
        }
    }
};

Options::Options(std::string usage, std::string summary, std::string example)
    : parser_(new Parser{std::move(usage), std::move(summary), std::move(example)}) {
    section("Options");
    parser_->sections.back().add_options()("help,h", "show this help");
}

Options::~Options() = default;

void Options::section(const std::string& title) {
    parser_->sections.emplace_back(title, help_width);
}

void Options::add(const std::string& name, const std::string& placeholder, const std::string& help,
                  std::function<void(const std::string&)> accept) {
    parser_->add(
        name, po::value<std::string>()->value_name(placeholder)->notifier(std::move(accept)), help);
}

void Options::add(const std::string& name, const std::string& placeholder, const std::string& help,
                  std::string& value) {
    add(name, placeholder, with_default(help, value),
        [&value](const std::string& text) { value = text; });
}

void Options::add(const std::string& name, const std::string& placeholder, const std::string& help,
                  Index& value, Index least, Index most) {
    add(name, placeholder, with_default(help, value < least ? "" : std::to_string(value)),
        [=, &value](const std::string& text) { value = parse_integer(name, text, least, most); });
}

void Options::add(const std::string& name, const std::string& placeholder, const std::string& help,
                  double& value, double least, double most) {
    add(name, placeholder, with_default(help, value < least ? "" : fmt::format("{}", value)),
        [=, &value](const std::string& text) { value = parse_real(name, text, least, most); });
}

void Options::flag(const std::string& name, const std::string& help, bool& value) {
    parser_->add(name, po::bool_switch(&value), help);
}

void Options::positional(std::vector<std::string>& values) {
    parser_->positional = &values;
}

void Options::require(const std::string& name) {
    parser_->required.push_back(name);
}

void Options::allow_config_file(std::string& path) {
    add("config", "FILE", "more options, one 'name = value' a line; the command line wins", path);
}

bool Options::parse(const Invocation& invocation) {
    po::variables_map given;
    try {
        parser_->store_arguments(invocation.arguments, given);
        if (given.count("help") != 0) {
            if (invocation.comm.is_root()) fmt::print("{}", parser_->help());
            return false;
        }
        if (given.count("config") != 0) parser_->store_config(invocation.comm, given);
        po::notify(given);
    } catch (const po::error& error) {
        throw InputError("{}; see --help", error.what());
    }
    for (const std::string& name : parser_->required)
        if (given.count(name) == 0) throw InputError("--{} is required; see --help", name);
    return true;
}

}  // namespace ucmf::cli
