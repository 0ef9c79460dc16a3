#include "ucmf/cli/training/train_request.hpp"

namespace ucmf::cli {

bool TrainRequest::parse(const Invocation& invocation) {
    Options options("[train] --input GRAPH --output FILE [OPTIONS]",
                    "Partitions a graph among the ranks, trains, and writes embeddings, "
                    "predictions and metrics.",
                    "mpirun -np 2 ucmf_mpi --input demo --output demo.h5");
    output.add_to(options, "the result file to write");
    options.add("partition", "METHOD",
                "auto, metis, parallel, random, or a file with one part a line", partition);
    options.add("run-groups", "G", "divide the ranks into G groups, which share out the runs",
                run_groups, 1, 1 << 20);
    options.add(
        "checkpoint", "FILE",
        "save here now and then, and on SIGUSR1, SIGTERM or Ctrl-C; go on from it if it exists",
        checkpoint);
    options.add("checkpoint-interval", "SECONDS", "time between saves", checkpoint_interval, 0,
                1e9);
    options.add("init", "FILE",
                "start from an earlier result's model, or from vectors as export writes them",
                init);
    add_to(options);
    options.show_first({"input", "features", "labels", "label-column", "split-ratio", "output",
                        "overwrite", "dim", "runs", "seed", "no-labels", "checkpoint"});
    return options.parse(invocation);
}

}  // namespace ucmf::cli
