// A result's embeddings as directions, read from the file as they are needed.
#pragma once

#include "ucmf/hdf5/reader.hpp"
#include "ucmf/text/tokenizer.hpp"

namespace ucmf {

/// Vectors of length 1, so that their dot product is their cosine.
struct UnitRows {
    Matrix vectors;
    /// 1 where the vector says nothing: it is zero, or its node had neither edges nor features.
    std::vector<std::uint8_t> blank;
};

/// Rows are positions in the file. Lists of them may have any order, and repeats.
class StoredVectors {
public:
    static constexpr Index unknown = -1;

    explicit StoredVectors(const std::string& path);

    const std::string& path() const { return file_.path(); }
    Index nodes() const { return nodes_; }
    Index dim() const { return dim_; }

    /// All rows, in pieces that suit `read`.
    std::vector<Range> blocks() const;
    UnitRows read(Range rows) const;
    UnitRows gather(std::span<const Index> rows) const;

    /// For each of `rows`, whether it is of that kind or side. Throws InputError if there is none
    /// such.
    std::vector<bool> are_of_kind(const std::string& kind, Range rows) const;

    std::vector<std::string> ids_of(std::span<const Index> rows) const;
    /// The row of each id, or `unknown`. It takes one pass over the file's ids.
    std::vector<Index> rows_of(std::span<const std::string> ids) const;
    /// Its ids if they are texts, with and without their sides. This keeps 8 bytes for each.
    text::KnownIds known_texts() const;
    /// For example "r.h5 has no node 'x'; its ids look like '0'".
    std::string describe_unknown(const std::string& id) const;

private:
    h5::Reader file_;
    Index nodes_;
    Index dim_;
};

}  // namespace ucmf
