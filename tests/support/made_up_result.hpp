#pragma once

#include "support/support.hpp"
#include "ucmf/core/lists.hpp"
#include "ucmf/hdf5/writer.hpp"
#include "ucmf/results/result_format.hpp"

namespace ucmf::test {

/// A result file with chosen contents, for the tests of what reads one. Each rank has its own.
struct MadeUpResult {
    /// A dataset with 0 columns is a list.
    template <class T>
    struct Dataset {
        std::string name;
        std::vector<T> values;
        Index columns = 0;
    };

    std::vector<std::string> ids;
    std::vector<std::string> classes{"a", "b", "c"};
    std::vector<Dataset<Index>> integers;
    std::vector<Dataset<float>> reals;
    std::string graph = "g1";

    /// Returns the path.
    std::string write(const Scratch& scratch, const std::string& name = "r") const {
        std::string path = scratch.path(name + std::to_string(world().rank()) + ".h5");
        h5::Writer file(alone(), path, result_file);
        file.set_attributes("/", {{"command_line", "ucmf_mpi train"},
                                  {"graph_fingerprint", graph},
                                  {"ranks", 1},
                                  {"nodes", std::ssize(ids)},
                                  {"edges", 0},
                                  {"features", 0}});
        file.write("/nodes/id", ids);
        file.write("/classes", classes);
        for (const auto& data : integers) file.write(data.name, data.values, data.columns);
        for (const auto& data : reals) file.write(data.name, data.values, data.columns);
        file.commit();
        return path;
    }
};

inline std::vector<std::string> numbered_names(Index count) {
    return tabulate(count, [](Index at) { return std::to_string(at); });
}

}  // namespace ucmf::test
