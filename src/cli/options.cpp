#include "ucmf/cli/options.hpp"

#include <boost/program_options.hpp>

#include <filesystem>
#include <fstream>
#include <sstream>

#include "ucmf/cli/installation.hpp"
#include "ucmf/core/error.hpp"
#include "ucmf/core/text.hpp"
#include "ucmf/core/value.hpp"
#include "ucmf/text/words.hpp"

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

// Letters to add, drop, change or swap with their neighbour, to turn one word into the other.
std::size_t edit_distance(std::string_view from, std::string_view to) {
    std::vector table(from.size() + 1, std::vector<std::size_t>(to.size() + 1));
    for (std::size_t i = 0; i <= from.size(); ++i) {
        for (std::size_t j = 0; j <= to.size(); ++j) {
            std::size_t& edits = table[i][j] = i + j;
            if (i == 0 || j == 0) continue;
            edits = std::min({table[i - 1][j] + 1, table[i][j - 1] + 1,
                              table[i - 1][j - 1] + (from[i - 1] == to[j - 1] ? 0 : 1)});
            if (i > 1 && j > 1 && from[i - 1] == to[j - 2] && from[i - 2] == to[j - 1])
                edits = std::min(edits, table[i - 2][j - 2] + 1);
        }
    }
    return table.back().back();
}

std::string_view without_dashes(std::string_view word) {
    return word.substr(std::min(word.find_first_not_of('-'), word.size()));
}

}  // namespace

std::string suggestion_for(std::string_view typed, std::span<const std::string> known) {
    const std::string word = text::lower_case(without_dashes(typed.substr(0, typed.find('='))));
    const std::size_t most_edits = word.size() <= 4 ? 1 : word.size() <= 8 ? 2 : 3;
    std::string_view nearest;
    std::pair<std::size_t, std::size_t> best{most_edits + 1, 0};
    for (const std::string& candidate : known) {
        const std::string_view name = without_dashes(candidate);
        const std::size_t edits = edit_distance(word, name);
        // An abbreviation, or a longer word such as --dimensions, is as near as a slip.
        const bool part = std::min(word.size(), name.size()) >= 3 &&
                          (name.starts_with(word) || word.starts_with(name));
        const std::pair rank{part ? std::min<std::size_t>(edits, 1) : edits, edits};
        if (rank >= best) continue;
        best = rank;
        nearest = candidate;
    }
    return nearest.empty() ? "; see --help" : fmt::format("; did you mean '{}'?", nearest);
}

struct Options::Parser {
    struct Section {
        std::string title;
        po::options_description options;
    };

    std::string usage;
    std::string summary;
    std::string example;
    std::vector<Section> sections;
    std::vector<std::string> shown_first;
    std::vector<std::string> required;
    std::vector<std::string>* positional = nullptr;

    void add(const std::string& name, const po::value_semantic* value, const std::string& help) {
        sections.back().options.add_options()(name.c_str(), value, help.c_str());
    }

    po::options_description named() const {
        po::options_description all(help_width);
        for (const Section& section : sections) all.add(section.options);
        return all;
    }

    po::options_description listed() const {
        const po::options_description every = named();
        po::options_description all(help_width);
        po::options_description common(sections.front().title, help_width);
        for (const std::string& name : shown_first)
            for (const auto& option : every.options())
                if (option->long_name() == name) common.add(option);
        if (!shown_first.empty()) all.add(common);
        for (const Section& section : sections) {
            const bool renamed = !shown_first.empty() && &section == &sections.front();
            po::options_description rest(renamed ? "The job" : section.title, help_width);
            for (const auto& option : section.options.options())
                if (std::ranges::count(shown_first, option->long_name()) == 0) rest.add(option);
            if (!rest.options().empty()) all.add(rest);
        }
        return all;
    }

    std::string suggest(std::string_view typed) const {
        const auto flag = [](const auto& option) { return "--" + option->long_name(); };
        return suggestion_for(typed, mapped(named().options(), flag));
    }

    std::string help() const {
        std::ostringstream list;
        list << listed();
        return fmt::format("Usage: ucmf_mpi {}\n\n{}\n{}\nExample:\n  {}\n", usage, summary,
                           list.str(), example);
    }

    void take_bare_input(po::parsed_options& parsed) const {
        std::vector<po::option>& given = parsed.options;
        const auto bare = std::ranges::find(given, positional_name, &po::option::string_key);
        if (bare != given.end() && named().find_nothrow("input", false) != nullptr &&
            std::ranges::count(given, "input", &po::option::string_key) == 0)
            bare->string_key = "input";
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
        po::parsed_options parsed =
            po::command_line_parser(words).options(all).positional(rest).style(style).run();
        if (positional == nullptr) take_bare_input(parsed);
        po::store(parsed, given);
        if (given.count(positional_name) == 0) return;
        const auto& loose = given[positional_name].as<std::vector<std::string>>();
        if (positional == nullptr)
            throw InputError("unexpected argument '{}'; name its option, as --help shows",
                             loose.front());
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
        } catch (const po::unknown_option& error) {
            throw InputError("{}: {}{}", path, error.what(), suggest(error.get_option_name()));
        } catch (const po::error& error) {
            throw InputError("{}: {}", path, error.what());
        }
    }
};

Options::Options(std::string usage, std::string summary, std::string example)
    : parser_(new Parser{std::move(usage), std::move(summary), std::move(example)}) {
    section("Options");
    parser_->sections.back().options.add_options()("help,h", "show this help");
}

Options::~Options() = default;

void Options::section(const std::string& title) {
    parser_->sections.push_back({title, po::options_description(help_width)});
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

void Options::add(const std::string& name, const std::string& placeholder, const std::string& help,
                  std::vector<std::string>& values) {
    parser_->add(name, po::value(&values)->value_name(placeholder), help);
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

void Options::show_first(std::vector<std::string> names) {
    parser_->shown_first = std::move(names);
    parser_->shown_first.emplace_back("help");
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
    } catch (const po::unknown_option& error) {
        throw InputError("{}{}", error.what(), parser_->suggest(error.get_option_name()));
    } catch (const po::error& error) {
        throw InputError("{}; see --help", error.what());
    }
    const bool has_schema = given.count("schema") > 0;
    if (has_schema && given.count("input") > 0)
        throw InputError("give --input or --schema, not both");
    for (const std::string& name : parser_->required)
        if (given.count(name) == 0 && !(has_schema && name == "input"))
            throw InputError("--{} is required; see --help", name);
    return true;
}

}  // namespace ucmf::cli
