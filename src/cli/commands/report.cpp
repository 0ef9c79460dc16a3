#include <filesystem>

#include "ucmf/cli/commands.hpp"
#include "ucmf/cli/output.hpp"
#include "ucmf/core/error.hpp"
#include "ucmf/core/staged_file.hpp"
#include "ucmf/core/text.hpp"
#include "ucmf/report/comparison.hpp"
#include "ucmf/report/reproduction.hpp"

namespace ucmf::cli {
namespace {

Json json_of(const Value& value) {
    return std::visit([](const auto& held) { return Json(held); }, value);
}

Json json_of(const std::vector<Record>& records) {
    Json list = Json::array();
    for (const Record& record : records) {
        Json& object = list.emplace_back();
        for (const auto& [name, value] : record) object[name] = json_of(value);
    }
    return list;
}

Json json_of(const ClassQuality& quality) {
    Json object{{"scored_on", quality.scored_on}, {"nodes", quality.nodes}};
    for (const ClassScore& score : quality.classes) {
        Json entry{{"name", score.name},           {"nodes", score.nodes},
                   {"predicted", score.predicted}, {"precision", score.precision()},
                   {"recall", score.recall()},     {"f1", score.f1()}};
        if (quality.has_confusion) entry["mistaken_for"] = Json::object();
        for (const auto& [other, count] : score.mistaken_for)
            entry["mistaken_for"][quality.classes[other].name] = count;
        object["classes"].push_back(std::move(entry));
    }
    if (quality.ranking) {
        object["positive_class"] = quality.classes[quality.positive_class].name;
        object["auc"] = quality.ranking->auc;
        object["average_precision"] = quality.ranking->average_precision;
    }
    return object;
}

void add_details(Json& report, const Comparison& comparison) {
    report["differing_options"] = comparison.differing_options();
    report["results"] = json_of(comparison.records());
    for (std::size_t at = 0; at < comparison.results.size(); ++at) {
        const ResultSummary& result = comparison.results[at];
        Json& object = report["results"][at];
        object["command_line"] = result.command_line;
        for (const auto& [name, value] : result.config) object["config"][name] = json_of(value);
        object["per_run"] = result.metrics;
        object["per_rank"] = result.costs ? Json(result.costs->per_rank) : Json();
        const std::optional<ClassQuality>& quality = comparison.class_quality(result);
        object["by_class"] = quality ? json_of(*quality) : Json();
    }
}

void add_details(Json& report, const Reproduction& reproduction) {
    report["cells"] = json_of(reproduction.records());
}

// Figures go beside it: NAME-1.svg, NAME-2.svg.
void write_markdown(const Output& output, const Document& document) {
    std::vector<std::pair<std::string, std::string>> files;
    const std::string text = to_markdown(document, [&](const Figure& figure) {
        std::filesystem::path path = std::filesystem::path(output.path).replace_extension();
        path += fmt::format("-{}.svg", files.size() + 1);
        check_output(path.string(), output.overwrite);
        files.emplace_back(path.string(), to_svg(figure));
        return path.filename().string();
    });
    files.emplace_back(output.path, text);
    for (const auto& [path, content] : files) write_file(path, content);
}

// `subject` is a Comparison or a Reproduction.
void publish(const Output& output, const auto& subject, Document document, bool with_figures) {
    const std::string extension = lower_case_extension(output.path);
    if (with_figures) add_figures(document, subject);
    if (extension == ".html") write_file(output.path, to_html(document));
    if (extension == ".md") write_markdown(output, document);
    if (extension == ".csv") write_file(output.path, to_csv(subject.records()));

    if (output.json) {
        Json report{{"finding", document.finding}, {"warnings", document.warnings}};
        add_details(report, subject);
        if (!output.path.empty()) report["output"] = output.path;
        return print_json(report);
    }
    if (!output.path.empty()) document.blocks.clear();
    fmt::print("{}", to_plain_text(document));
    if (!output.path.empty()) fmt::print("\nWrote {}\n", printable(output.path));
}

}  // namespace

void report(const Invocation& invocation) {
    std::vector<std::string> results;
    std::string paper_folder;
    Output output;
    Options options(
        "report RESULT... [OPTIONS]",
        "Puts results side by side: the options that differ, scores with Welch's t-test against\n"
        "the first result, each class's precision and recall, where the time went, and each\n"
        "rank's traffic and memory. The HTML page adds charts and a confusion matrix.",
        "ucmf_mpi report random.h5 metis.h5 --output comparison.html");
    options.positional(results);
    options.add("paper", "FOLDER",
                "instead, put the results of jobs/reproduce_paper.sh beside the paper's figures",
                paper_folder);
    output.add_to(options, "write the report to a .html, .md or .csv file");
    if (!options.parse(invocation)) return;
    if (results.empty() == paper_folder.empty())
        throw InputError("report takes either result files or --paper FOLDER; see --help");
    const std::string extension = lower_case_extension(output.path);
    if (!output.path.empty() && extension != ".html" && extension != ".md" && extension != ".csv")
        throw InputError("--output {} should end in .html, .md or .csv", output.path);

    output.check(invocation.comm, results);
    invocation.comm.on_root([&] {
        if (paper_folder.empty()) {
            const Comparison comparison = Comparison::read(results);
            publish(output, comparison, comparison_document(comparison), extension == ".html");
        } else {
            const Reproduction reproduction = Reproduction::read(paper_folder);
            publish(output, reproduction, reproduction_document(reproduction), true);
        }
    });
}

}  // namespace ucmf::cli
