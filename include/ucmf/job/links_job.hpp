#pragma once

#include "ucmf/links/choice.hpp"
#include "ucmf/results/queries/answers.hpp"

namespace ucmf {

struct LinksRequest {
    InputOptions input;
    InputOptions pairs;  ///< If it has an input, those are scored, and there are no lists.
    Index top = 10;
    std::vector<std::string> ids;  ///< None for all nodes, or all of a left side.
    Index seed = 0;
};

struct LinksOutcome {
    links::Choice choice;
    Answered answered;
};

/// Collective. Writes `source,target,rank,score`, or for pairs `source,target,score`.
LinksOutcome run_links(const Communicator& comm, LinksRequest request, const AnswerSink& sink);

}  // namespace ucmf
