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
    std::optional<double> recall;  ///< Of an approximate search, on a sample.
};

struct SimilarRequest {
    std::vector<std::string> ids;  ///< None for all nodes.
    Index top = 10;
    std::string kind;  ///< If set, only nodes of this kind are listed.
    bool approximate = false;
};

/// Collective. Writes `id,neighbour,similarity`. The ranks divide the nodes. Throws InputError
/// first if one of the ids is unknown or blank.
Answered write_similar(const Communicator& comm, const StoredVectors& stored,
                       const SimilarRequest& request, const AnswerSink& sink);

/// The row of each id, or `StoredVectors::unknown`.
using RowsOf = std::function<std::vector<Index>(std::span<const std::string> ids)>;
/// The row of each end. In a bipartite graph, a bare id means the side that its column is on. An
/// unknown one is an InputError, in the words of `describe_unknown`.
std::vector<Index> rows_of_ends(
    const PairList& pairs, const RowsOf& rows_of,
    const std::function<std::string(const std::string&)>& describe_unknown,
    std::string_view header_flag);

/// Writes `source,target,score`; the score is the cosine, or empty if either node is blank.
/// Throws InputError first if an id is unknown.
Answered write_pair_scores(const StoredVectors& stored, const PairList& pairs,
                           const AnswerSink& sink);

}  // namespace ucmf
