#pragma once

#include <string>
#include <vector>

#include "ucmf/formats/parts.hpp"

namespace ucmf::formats {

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
    std::size_t file_at(Index byte) const;

    std::vector<std::string> files_;
    std::vector<Index> starts_;
};

/// Whether a file is compressed or Parquet, and so cannot be entered in the middle.
bool is_packed(const std::string& path);

}  // namespace ucmf::formats
