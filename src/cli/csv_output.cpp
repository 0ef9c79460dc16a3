#include "ucmf/cli/csv_output.hpp"

#include <unistd.h>

#include <cstdio>

#include "ucmf/core/error.hpp"
#include "ucmf/core/text.hpp"

namespace ucmf::cli {
namespace {

// A terminal would obey the control characters in an id, while a program needs them unchanged.
std::string fit_for_standard_output(std::string_view lines) {
    if (isatty(STDOUT_FILENO) == 0) return std::string(lines);
    std::string shown;
    for (std::size_t end = 0; (end = lines.find('\n')) != std::string_view::npos;
         lines.remove_prefix(end + 1))
        shown += printable(lines.substr(0, end)) + '\n';
    return shown;
}

}  // namespace

void add_verbatim_flag(Options& options, bool& verbatim) {
    options.flag("verbatim",
                 "in .csv, put no apostrophe before texts that a spreadsheet would run as formulas",
                 verbatim);
}

void warn_of_guarded_texts(Index count) {
    if (count > 0)
        fmt::print(stderr,
                   "Warning: ids or class names that a spreadsheet would run as formulas were "
                   "given a leading apostrophe ({} in all); --verbatim leaves them as they are.\n",
                   count);
}

void AnswerOutput::add_to(Options& options) {
    output_.add_to(options, "write the CSV to this file, not to standard output");
    add_verbatim_flag(options, verbatim_);
}

AnswerSink AnswerOutput::open(const Communicator& comm, const std::vector<std::string>& inputs) {
    if (output_.path.empty()) {
        if (output_.json)
            throw InputError(
                "--json needs --output, since the table goes to standard output otherwise");
        return {[this](std::string_view lines) { printed_.add(fit_for_standard_output(lines)); },
                verbatim_};
    }
    output_.check(comm, inputs);
    comm.on_root([&] { file_.emplace(output_.path); });
    return {[this](std::string_view lines) { file_->append(lines); }, verbatim_};
}

void AnswerOutput::finish(const Answered& answered, std::string_view item, std::string_view fate,
                          Json more) {
    if (file_) file_->commit();
    if (answered.blank > 0)
        fmt::print(stderr,
                   "Warning: {} {}, since a vector says nothing if it is zero or its node has "
                   "neither edges nor features.\n",
                   number_of(answered.blank, item), fate);
    warn_of_guarded_texts(answered.guarded);
    if (answered.recall) {
        more["recall"] = *answered.recall;
        fmt::print(aside(), "On a sample of nodes, the search found {:.1f}% of the true nearest\n",
                   100 * *answered.recall);
    }
    printed_.finish();
    more.update(
        {{"rows", answered.rows}, {"unanswered", answered.blank}, {"output", output_.path}});
    if (output_.json)
        print_json(more);
    else if (file_)
        fmt::print("Wrote {}: {}\n", printable(output_.path), number_of(answered.rows, "row"));
}

}  // namespace ucmf::cli
