#include "ucmf/cli/commands.hpp"
#include "ucmf/cli/csv_output.hpp"
#include "ucmf/core/error.hpp"
#include "ucmf/core/text.hpp"

namespace ucmf::cli {

void score_pairs(const Invocation& invocation) {
    std::vector<std::string> results;
    InputOptions input;
    AnswerOutput output;
    Options options("score RESULT --pairs FILE [OPTIONS]",
                    "Scores pairs of nodes by the cosine of their vectors, which is higher for "
                    "likelier links.\n"
                    "Writes CSV with the columns source, target and score, in the file's order.",
                    "ucmf_mpi score result.h5 --pairs candidates.csv --output scores.csv");
    options.positional(results);
    options.add("pairs", "FILE", "an edge list, with your own ids", input.input);
    options.require("pairs");
    output.add_to(options);
    options.section("Where the file of pairs leaves a doubt");
    options.add("source-column", "COLUMN", "where it has one node: a name, or a number from 1",
                input.source_column);
    options.add("target-column", "COLUMN", "where it has the other", input.target_column);
    options.add("header", "input|none", "whether it starts with a header", input.header);
    options.add("delimiter", "CHAR", "between fields: one character, tab or space",
                input.delimiter);
    options.add("encoding", "NAME", "of text without a byte-order mark, as iconv names it",
                input.encoding);
    if (!options.parse(invocation)) return;
    if (results.size() != 1)
        throw InputError("score takes one result file, not {}; see --help", results.size());

    const AnswerSink sink = output.open(invocation.comm, {results.front(), input.input});
    invocation.comm.on_root([&] {
        const StoredVectors stored(results.front());
        const PairList pairs = read_pair_list(input, stored.known_texts());
        for (const std::string& note : pairs.notes)
            fmt::print(stderr, "Note: {}: {}\n", printable(input.input), printable(note));
        output.finish(write_pair_scores(stored, pairs, sink), "pair", "with an empty score");
    });
}

}  // namespace ucmf::cli
