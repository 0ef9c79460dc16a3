#include "ucmf/cli/input.hpp"

#include "ucmf/core/error.hpp"

namespace ucmf::cli {

void add_input_options(Options& options, InputOptions& input) {
    const auto add = [&](const InputFlag& flag) {
        if (const auto* is_on = std::get_if<InputFlag::Switch>(&flag.member))
            return options.flag(flag.name, flag.help, input.**is_on);
        options.add(flag.name, flag.placeholder, flag.help, [&](const std::string& text) {
            if (text.empty()) throw InputError("--{} needs a value", flag.name);
            input.*std::get<InputFlag::Text>(flag.member) = text;
        });
    };
    options.section("The graph");
    for (const InputFlag& flag : graph_flags) add(flag);
    options.section("Where the files leave a doubt");
    for (const InputFlag& flag : doubt_flags) add(flag);
}

}  // namespace ucmf::cli
