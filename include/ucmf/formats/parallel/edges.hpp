// An edge list that the ranks read in shares.
#pragma once

#include "ucmf/formats/parallel/slices.hpp"

namespace ucmf::formats {

/// The edges of any whole lines of an edge list, with keys of `ids` as ends. Throws InputError at a
/// row that is not plainly as `schema` says. Only the `first` lines can have a heading.
EdgeList read_plain_rows(std::string_view text, const Schema& schema, bool first, IdTable& ids,
                         NameCodes& relations);

/// What a sample says about a whole edge list.
struct PlainLayout {
    Schema schema;
    std::array<std::string, 2> first_edge;

    /// How often `edges` name the ends of the first edge.
    Index count_first_ends(const EdgeList& edges, IdTable& ids) const;
    /// False where the first row may be a header after all: it counts the others, as in a METIS
    /// file, or its ends come nowhere else.
    bool suits(Index edges, Index first_ends) const;
};

/// The usual reader makes its guesses on the decoded `sample`, and names its `format`. Nothing
/// unless `read_plain_rows` gets the same edges there.
std::optional<PlainLayout> find_plain_layout(const std::string& sample, Reading& reading,
                                             std::string& format);

/// One rank's edges, in pieces.
struct EdgeShare {
    std::vector<EdgeList> pieces;
    IdTable ids;
    NameCodes relations;
    bool is_undirected = false;
    bool has_unused_columns = false;
};

/// Collective. Nothing unless `options.input` is large, and all of its rows are plain.
std::optional<EdgeShare> read_edge_share(const Communicator& comm, const InputOptions& options,
                                         ReadReport& report);

/// Collective. Gives each text id one key on all ranks. Only rank 0 is left with `edges.ids`.
void agree_on_text_keys(const Communicator& comm, EdgeShare& edges);

/// Collective. Numbers the relations alike on all ranks, and returns their names.
std::vector<std::string> agree_on_relations(const Communicator& comm, EdgeShare& edges);

/// Collective. Values that cut the ends of the edges into a run for each rank, about equally long.
std::vector<Index> cutting_values(const Communicator& comm, const std::vector<EdgeList>& edges);

/// Finds the distinct keys of edges that are spread over the ranks. Each rank keeps those of one
/// range, chosen so that all get about as many edges. Every function is collective.
class SpreadKeys {
public:
    /// Until `renumber`, the ends of `edges` mean nothing.
    SpreadKeys(const Communicator& comm, std::vector<EdgeList>& edges);

    /// The keys of this rank's range, rising.
    const std::vector<Key>& kept() const { return kept_; }
    /// Makes each end its node. `nodes` has one for each of `kept`.
    void renumber(std::span<const Index> nodes, std::vector<EdgeList>& edges);

private:
    const Communicator& comm_;
    ByRank<Index> asked_;  // The places in `kept_` of the keys that each rank has met.
    std::vector<Key> kept_;
};

}  // namespace ucmf::formats
