#include <filesystem>

#include "ucmf/cli/commands.hpp"
#include "ucmf/cli/shared_options.hpp"
#include "ucmf/cli/training_summary.hpp"
#include "ucmf/comm/file_checks.hpp"
#include "ucmf/core/error.hpp"
#include "ucmf/core/staged_file.hpp"
#include "ucmf/core/stop_signal.hpp"
#include "ucmf/core/text.hpp"

namespace ucmf::cli {
namespace {

// Collective. With a checkpoint, an existing output passes, since it may be this very job's.
void check_destinations(const Communicator& comm, const TrainRequest& request, const Output& output,
                        const std::string& config_file) {
    std::vector<std::string> inputs = files_to_read(request.input);
    inputs.insert(inputs.end(), {config_file, request.partition});
    const std::string& checkpoint = request.checkpoint;
    Output result = output;
    if (!checkpoint.empty()) {
        comm.on_root([&] {
            namespace fs = std::filesystem;
            const auto full = [](const std::string& path) {
                return fs::weakly_canonical(fs::absolute(path));
            };
            check_output(checkpoint, /*overwrite=*/true);
            if (!output.path.empty() && full(output.path) == full(checkpoint))
                throw InputError("--checkpoint and --output must be different files");
            result.overwrite |= fs::exists(checkpoint);
        });
        require_shared_folder(comm, checkpoint);
        inputs.push_back(request.init);  // Resuming reads it again.
    } else {
        require_same_file(comm, request.init);
    }
    result.check(comm, inputs);
    for (const std::string& path : {checkpoint, output.path}) rehearse_writing(comm, path);
}

// Before the slow steps, while there is time to think again.
void announce_output(const std::string& path) {
    const std::string extension = lower_case_extension(path);
    if (path.empty())
        fmt::print(stderr,
                   "Note: without --output, only a summary is printed; the model, embeddings and "
                   "predictions are not kept\n");
    if (extension == ".csv" || extension == ".tsv" || extension == ".txt" || extension == ".npy")
        fmt::print(stderr,
                   "Note: {0} will be an HDF5 file, whatever its name; name it FILE.h5, and "
                   "'ucmf_mpi export FILE.h5 --output {0}' writes the table\n",
                   printable(shell_quoted(path)));
}

}  // namespace

void train(const Invocation& invocation) {
    TrainRequest request;
    Output output;
    std::string config_file;
    Options options("[train] --input GRAPH --output FILE [OPTIONS]",
                    "Partitions a graph among the ranks, trains, and writes embeddings, "
                    "predictions and metrics.",
                    "mpirun -np 2 ucmf_mpi --input demo --output demo.h5");
    output.add_to(options, "the result file to write");
    options.add("partition", "METHOD",
                "auto, metis, parallel, random, consecutive, or a file with one part a line",
                request.partition);
    options.add("run-groups", "G", "divide the ranks into G groups, which share out the runs",
                request.run_groups, 1, 1 << 20);
    options.add(
        "checkpoint", "FILE",
        "save here now and then, and on SIGUSR1, SIGTERM or Ctrl-C; go on from it if it exists",
        request.checkpoint);
    options.add("checkpoint-interval", "SECONDS", "time between saves", request.checkpoint_interval,
                0, 1e9);
    options.add("init", "FILE",
                "start from an earlier result's model, or from vectors as export writes them",
                request.init);
    options.add("positive-class", "NAME",
                "of two classes, the one that precision is about (default the rarer)",
                request.positive_class);
    add_training_options(options, request, config_file);
    options.show_first({"input", "features", "labels", "label-column", "split-ratio", "output",
                        "overwrite", "dim", "runs", "seed", "no-labels", "checkpoint"});
    if (!options.parse(invocation)) return;
    request.command_line = invocation.command_line;
    request.output = output.path;
    request.overwrite = output.overwrite;

    const Communicator& world = invocation.comm;
    if (!request.checkpoint.empty()) catch_stop_signal();  // Some MPI libraries take it over.
    check_destinations(world, request, output, config_file);
    if (world.is_root()) announce_output(output.path);
    if (const auto outcome = run_training(world, request))
        print_summary(*outcome, world.size(), output);
}

}  // namespace ucmf::cli
