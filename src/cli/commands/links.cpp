#include "ucmf/cli/commands.hpp"
#include "ucmf/cli/csv_output.hpp"
#include "ucmf/cli/shared_options.hpp"
#include "ucmf/core/error.hpp"
#include "ucmf/core/text.hpp"
#include "ucmf/core/value.hpp"
#include "ucmf/job/links_job.hpp"

namespace ucmf::cli {
namespace {

Json json_of_quality(const links::Quality& quality, bool has_lists) {
    if (has_lists) return {{"method", quality.method}, {"recall", quality.recall}};
    return {{"method", quality.method},
            {"auc", quality.ranking.auc},
            {"hits_at_100", quality.ranking.hits_at_100}};
}

void print_choice(std::FILE* out, const links::Choice& choice, Index top) {
    const auto print = [&](const char* title, const links::Quality& quality) {
        std::string figures = top > 0
                                  ? fmt::format("recall at {} {:.1f} %", top, 100 * quality.recall)
                                  : fmt::format("AUC {:.1f} %", 100 * quality.ranking.auc);
        // Among a few hundred non-edges, nearly every edge would be a hit.
        if (top == 0 && choice.held_out_edges >= 500)
            figures += fmt::format(", hits at 100 {:.1f} %", 100 * quality.ranking.hits_at_100);
        fmt::print(out, "{:<12}{}: {}\n", title, quality.method, figures);
    };
    if (std::isnan(top > 0 ? choice.chosen.recall : choice.chosen.ranking.auc))
        return fmt::print(out, "{:<12}{}; the graph is too small to measure it\n", "chosen",
                          choice.chosen.method);
    fmt::print(out, "{:<12}{}\n", "held out", number_of(choice.held_out_edges, "edge"));
    print("chosen", choice.chosen);
    for (const links::Quality& other : choice.others) print("also tried", other);
    if (choice.baseline.method != choice.chosen.method) print("baseline", choice.baseline);
}

}  // namespace

void find_links(const Invocation& invocation) {
    LinksRequest request;
    Index top = 0;
    AnswerOutput output;
    Options options(
        "links --input GRAPH (--top K | --pairs FILE) [OPTIONS]",
        "Lists each node's likeliest new links, or scores the pairs that you give, as CSV. It "
        "needs no\n"
        "trained model, and chooses its method on edges that it holds out.",
        "ucmf_mpi links --input ratings.csv --bipartite --top 10 --output recommended.csv");
    options.add("top", "K",
                "list this many for each node, or for each left node of two sides (default 10)",
                [&](const std::string& text) {
                    top = parse_integer("top", text, 1, std::numeric_limits<NodeId>::max());
                });
    options.add("to", "ID", "only for this node; may be given several times", request.ids);
    options.add("pairs", "FILE", "score these instead: an edge list, with your own ids",
                request.pairs.input);
    options.add("pairs-header", "input|none", "whether that starts with a header",
                request.pairs.header);
    options.add("seed", "S", "random seed", request.seed, 0, Index{1} << 62);
    output.add_to(options);
    add_input_options(options, request.input);
    options.require("input");
    if (!options.parse(invocation)) return;
    const bool has_lists = request.pairs.input.empty();
    if (!has_lists && (top > 0 || !request.ids.empty()))
        throw InputError("links takes either --pairs, or --top and --to; see --help");
    if (top > 0) request.top = top;
    request.pairs.encoding = request.input.encoding;

    std::vector<std::string> inputs = files_to_read(request.input);
    if (!has_lists) inputs.push_back(request.pairs.input);
    const LinksOutcome outcome =
        run_links(invocation.comm, request, output.open(invocation.comm, inputs));
    invocation.comm.on_root([&] {
        const links::Choice& choice = outcome.choice;
        print_choice(output.aside(), choice, has_lists ? request.top : 0);
        Json summary = json_of_quality(choice.chosen, has_lists);
        summary["baseline"] = json_of_quality(choice.baseline, has_lists);
        summary["held_out_edges"] = choice.held_out_edges;
        output.finish(outcome.answered, "", "", std::move(summary));
    });
}

}  // namespace ucmf::cli
