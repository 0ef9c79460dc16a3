#pragma once

#include "ucmf/cli/output.hpp"
#include "ucmf/cli/training/training_options.hpp"

namespace ucmf::cli {

/// All that `train` was asked for.
struct TrainRequest : TrainingOptions {
    Output output;
    std::string partition = "auto";
    Index run_groups = 1;
    std::string init;
    std::string checkpoint;
    double checkpoint_interval = 600;

    /// Collective. Returns false after printing the help.
    bool parse(const Invocation& invocation);
    /// Collective. With a checkpoint, an existing output passes, since it may be this very job's.
    void check_destinations(const Communicator& comm) const;
};

}  // namespace ucmf::cli
