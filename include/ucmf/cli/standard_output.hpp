// Standard output for what programs read.
//
// OpenMPI 5's mpirun forwards a rank's output in pieces. If a piece ends inside a line and the next
// is from standard error, the start of that line goes to standard error too (openpmix issue 3858).
// Under that launcher, the two streams must therefore never be on their way at once.
#pragma once

#include <string>
#include <vector>

namespace ucmf::cli {

/// A table or a JSON object, with which a command ends.
class FinalOutput {
public:
    /// Prints at once if that is safe, and otherwise keeps the text.
    void add(std::string text);
    /// Prints what was kept. Nothing may go to standard error afterwards.
    void finish();

private:
    std::vector<std::string> kept_;
};

}  // namespace ucmf::cli
