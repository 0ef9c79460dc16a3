// Reading one edge list on all ranks, and the parts of that.
#pragma once

#include "ucmf/formats/parts.hpp"

namespace ucmf::formats {

/// Collective. This rank's block of the graph that `read_graph` would give, if `options.input` is a
/// large edge list, or a folder of its parts, whose rows are all plain and have integer ids. No
/// rank gathers the edges; rank 0 reads any other files, and gets the `report`.
///
/// Any other input gives nothing, a faulty one included: `read_graph` has the words for it.
std::optional<Graph> read_in_parallel(const Communicator& comm, const InputOptions& options,
                                      ReadReport& report);
/// Whether the flags and file names allow that. The content may still rule it out.
bool may_read_in_parallel(const InputOptions& options);

/// The text of a file, or of a folder's parts end to end, to be read a slice at a time. A line
/// belongs to the slice that has its first byte, and so does all of a packed part.
///
/// Its functions throw InputError where a reader of the whole would have something to say.
class SlicedText {
public:
    SlicedText(std::vector<std::string> files, std::vector<Index> sizes);

    Index bytes() const { return starts_.back(); }
    /// `bytes` in slices of at most `most_bytes`, each within one file.
    std::vector<Range> slices(Range bytes, Index most_bytes) const;
    /// Decoded.
    std::string read(Range slice, Reading& reading) const;

    /// Stretches from the start to the end, on which to guess as one would on the whole.
    std::string sample(Reading& reading) const;

private:
    std::vector<std::string> files_;
    std::vector<Index> starts_;
};

/// Whether a file is compressed or Parquet, and so cannot be entered in the middle.
bool is_packed(const std::string& path);

/// The edges of any whole lines of an edge list, with their ids as ends. Throws InputError at a row
/// that is not plainly as `schema` says, with integer ids. Only the `first` lines can have a
/// heading.
EdgeList read_plain_rows(std::string_view text, const Schema& schema, bool first);

/// What a sample says about a whole edge list.
struct PlainLayout {
    Schema schema;
    std::array<Index, 2> first_edge{};

    /// A first row that counts the others may be a header, as in a METIS file.
    bool suits(Index edges) const { return std::ranges::count(first_edge, edges - 1) == 0; }
};

/// The usual reader makes its guesses on the decoded `sample`, and names its `format`. Nothing
/// unless `read_plain_rows` gets the same edges there.
std::optional<PlainLayout> find_plain_layout(const std::string& sample, Reading& reading,
                                             std::string& format);

/// Numbers the integer ids of edges that are spread over the ranks, in rising order. Each rank
/// keeps the ids of one range, chosen so that all get about as many edges. Every function is
/// collective.
class SpreadIds {
public:
    /// Until `renumber`, the ends of `edges` mean nothing.
    SpreadIds(const Communicator& comm, std::vector<EdgeList>& edges);

    /// The ids of this rank's range, rising.
    std::vector<Index>& kept() { return kept_; }
    /// Replaces the ids by rank 0's `all`, which is rising and has those and perhaps more.
    void widen(std::vector<Index> all);

    /// Makes each end its id's number. Returns each rank's first number, and then their count.
    std::vector<Index> renumber(std::vector<EdgeList>& edges);

private:
    ByRank<Index> by_keeper(std::vector<Index> rising) const;

    const Communicator& comm_;
    std::vector<Index> first_ids_;  // Of each rank but the first.
    ByRank<Index> asked_;           // The ids that each rank has met in this one's range.
    std::vector<Index> kept_;
};

}  // namespace ucmf::formats
