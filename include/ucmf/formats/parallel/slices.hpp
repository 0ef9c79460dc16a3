// Text that the ranks read in shares.
#pragma once

#include "ucmf/formats/parts.hpp"

namespace ucmf::formats {

/// Collective. False if `work` returns that, or finds fault with the input, on any rank.
bool goes_well(const Communicator& comm, const std::function<bool()>& work);

/// A pipe could not be read a second time, should the ranks give up.
bool can_be_read_again(const std::string& path);
/// Less, where the file ends.
std::string read_range(const std::string& path, Range bytes);

/// The text of a file, or of a folder's parts end to end, to be read a slice at a time. A line
/// belongs to the slice that has its first byte, and so does all of a packed part.
///
/// Its functions throw InputError where a reader of the whole would have something to say.
class SlicedText {
public:
    /// Empty, if the path is neither a file that can be entered anywhere nor a folder of like
    /// parts.
    static SlicedText of(const std::string& path);
    /// Collective. Gives every rank rank 0's. From then on, no part may have another `header`.
    void broadcast(const Communicator& comm, std::vector<std::string> header);

    Index bytes() const { return starts_.back(); }
    /// `bytes` in slices of at most `most_bytes`, each within one file.
    std::vector<Range> slices(Range bytes, Index most_bytes = 16 << 20) const;
    /// Decoded.
    std::string read(Range slice, Reading& reading) const;

    /// Stretches from the start to the end, on which to guess as one would on the whole.
    std::string sample(Reading& reading) const;

private:
    void check_header(std::string_view start_of_part, const Reading& reading) const;

    std::vector<std::string> files_;
    std::vector<Index> starts_{0};
    bool is_folder_ = false;
    std::optional<std::vector<std::string>> header_;
};

}  // namespace ucmf::formats
