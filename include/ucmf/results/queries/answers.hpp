// Questions to a result's vectors, answered as CSV under the user's ids.
#pragma once

#include "ucmf/comm/communicator.hpp"
#include "ucmf/formats/input.hpp"
#include "ucmf/results/queries/stored_vectors.hpp"

namespace ucmf {

struct AnswerSink {
    std::function<void(std::string_view)> write;  ///< Takes whole lines, on rank 0.
    bool verbatim = false;                        ///< As in CsvFields.
};

struct Answered {
    Index rows = 0;     ///< Below the header.
    Index blank = 0;    ///< Nodes or pairs without an answer, because a vector says nothing.
    Index guarded = 0;  ///< As in CsvFields.
};

/// Collective. Writes `id,neighbour,similarity` for the nodes `ids`, or for all if there are none.
/// The ranks divide the nodes. Throws InputError first if one of `ids` is unknown or blank.
Answered write_similar(const Communicator& comm, const StoredVectors& stored,
                       const std::vector<std::string>& ids, Index top, const AnswerSink& sink);

/// Writes `source,target,score`; the score is the cosine, or empty if either node is blank.
/// Throws InputError first if an id is unknown.
Answered write_pair_scores(const StoredVectors& stored, const PairList& pairs,
                           const AnswerSink& sink);

}  // namespace ucmf
