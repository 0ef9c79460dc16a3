// The commands, one source file each. All are collective, and report failure by throwing.
// run.cpp has the table of their names.
#pragma once

#include "ucmf/cli/options.hpp"

namespace ucmf::cli {

void train(const Invocation& invocation);
void inspect(const Invocation& invocation);
void convert(const Invocation& invocation);
void generate(const Invocation& invocation);
void partition(const Invocation& invocation);
void predict(const Invocation& invocation);
void report(const Invocation& invocation);
void export_result(const Invocation& invocation);
void similar(const Invocation& invocation);
void score_pairs(const Invocation& invocation);
void find_links(const Invocation& invocation);

/// The whole program. Returns its exit code.
int run(int argc, char** argv);

}  // namespace ucmf::cli
