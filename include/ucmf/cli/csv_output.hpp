// What the commands that write CSV share.
#pragma once

#include "ucmf/cli/output.hpp"
#include "ucmf/cli/standard_output.hpp"
#include "ucmf/core/staged_file.hpp"
#include "ucmf/results/queries/answers.hpp"

namespace ucmf::cli {

void add_verbatim_flag(Options& options, bool& verbatim);

/// Says on standard error that so many fields were given an apostrophe, if any were.
void warn_of_guarded_texts(Index count);

/// Where `similar`, `score` and `links` put their table: in --output, or else on standard output.
class AnswerOutput {
public:
    void add_to(Options& options);
    /// Collective. Refuses what Output::check does.
    AnswerSink open(const Communicator& comm, const std::vector<std::string>& inputs);
    /// On rank 0. Completes the table, and says what became of each `item` that has no answer.
    /// With --json, the summary has the keys of `more` too.
    void finish(const Answered& answered, std::string_view item, std::string_view fate,
                Json more = Json::object());
    /// Where there is room for a few lines beside the table.
    std::FILE* aside() const { return output_.path.empty() || output_.json ? stderr : stdout; }

private:
    Output output_;
    bool verbatim_ = false;
    std::optional<StagedFile> file_;
    FinalOutput printed_;
};

}  // namespace ucmf::cli
