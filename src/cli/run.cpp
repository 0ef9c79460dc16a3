#include <csignal>
#include <cstdio>
#include <filesystem>

#include "ucmf/cli/commands.hpp"
#include "ucmf/cli/installation.hpp"
#include "ucmf/comm/session.hpp"
#include "ucmf/core/stop_signal.hpp"
#include "ucmf/core/text.hpp"
#include "ucmf/core/version.hpp"
#include "ucmf/hdf5/handle.hpp"
#include "ucmf/kernels/dispatch.hpp"
#include "ucmf/partition/metis.hpp"

namespace ucmf::cli {
namespace {

struct Command {
    std::string_view name;
    void (*run)(const Invocation&);
    std::string_view summary;
};

// In the order of --help.
constexpr std::array all_commands{
    Command{"train", train, "partition a graph, train, and write the result (the default)"},
    Command{"inspect", inspect, "say what a graph's files hold"},
    Command{"convert", convert, "write a graph as a native file, which ranks read in parallel"},
    Command{"generate", generate, "make a labelled graph of any size"},
    Command{"partition", partition, "compare ways to partition a graph, without training"},
    Command{"predict", predict, "embed and classify with a trained model"},
    Command{"links", find_links, "list each node's likeliest new links, or recommend items"},
    Command{"report", report, "put results side by side, on the terminal or as a page"},
    Command{"export", export_result, "write embeddings or predictions as .npy, .csv or .txt"},
    Command{"similar", similar, "list the nodes nearest to a node, or to every node"},
    Command{"score", score_pairs, "score pairs of nodes by the cosine of their vectors"},
};

// The build, its libraries, and the SIMD target on this machine.
void print_version() {
    const auto row = [](std::string_view name, std::string_view value) {
        fmt::print("{:<8}{}\n", name, value);
    };
    fmt::print("ucmf_mpi {}\n", program_version());
    row("commit", program_commit());
    row("MPI", mpi_version());
    row("HDF5", h5::library_version());
    row("METIS", metis_version());
    row("SIMD", kernels::simd_target());
    if (const auto jobs = jobs_folder()) row("jobs", printable(jobs->string()));
}

void print_overview() {
    fmt::print(
        "Usage: [mpirun -np N] ucmf_mpi [COMMAND] [GRAPH] [OPTIONS]\n\n"
        "Classifies and embeds the nodes of a graph with UCMF.\n\nCommands:\n");
    for (const Command& command : all_commands)
        fmt::print("  {:<11}{}\n", command.name, command.summary);
    fmt::print(
        "\n'ucmf_mpi help COMMAND' lists a command's options, 'ucmf_mpi --version' the "
        "build.\n\nExample:\n  mpirun -np 2 ucmf_mpi --input demo --output demo.h5\n");
}

const Command& command_named(const std::string& name) {
    std::vector<std::string> names;
    for (const Command& command : all_commands) {
        if (command.name == name) return command;
        names.emplace_back(command.name);
    }
    names.insert(names.end(), {"help", "--version"});
    throw InputError("unknown command '{}'{}", name, suggestion_for(name, names));
}

// Collective. Whether the first argument is a graph to train on, and no command.
bool names_graph(const Communicator& comm, const std::string& word) {
    if (std::ranges::count(all_commands, word, &Command::name) > 0) return false;
    if (word == "demo" || word.find_first_of("./") != std::string::npos) return true;
    std::error_code unknown;
    return comm.any(comm.is_root() && std::filesystem::exists(word, unknown));
}

void dispatch(const Communicator& comm, std::span<const std::string> words) {
    const auto command_line = fmt::to_string(fmt::join(mapped(words, shell_quoted), " "));
    std::span<const std::string> arguments = words.subspan(1);
    const std::string first = arguments.empty() ? "--help" : arguments.front();
    if (first == "--version") return comm.on_root(print_version);
    if (first == "--help" || first == "-h" || first == "help") {
        const bool general =
            arguments.size() < 2 || arguments[1].starts_with('-') || arguments[1] == "help";
        if (general) return comm.on_root(print_overview);
        const std::vector<std::string> help{"--help"};
        return command_named(arguments[1]).run({comm, help, command_line});
    }
    if (first.starts_with('-') || names_graph(comm, first))
        return command_named("train").run({comm, arguments, command_line});
    command_named(first).run({comm, arguments.subspan(1), command_line});
}

}  // namespace

int run(int argc, char** argv) {
    std::signal(SIGXFSZ, SIG_IGN);  // A file size limit then fails the write, with a message.
    catch_stop_signal();            // It may come while MPI is still starting.
    h5::start_library();
    const Session session;
    try {
        kernels::configure_cpu();
        dispatch(session.world(), std::vector<std::string>(argv, argv + argc));
        if (std::fflush(stdout) != 0) throw RunError("cannot write to standard output");
        return static_cast<int>(ExitCode::done);
    } catch (const std::exception& failure) {
        const Error error = as_error(failure);
        return static_cast<int>(session.fail(error.code(), error.what()));
    }
}

}  // namespace ucmf::cli
