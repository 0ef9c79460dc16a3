#include "ucmf/formats/parallel/slices.hpp"

#include <filesystem>
#include <fstream>

#include "ucmf/formats/format.hpp"

namespace ucmf::formats {
namespace {

// Enough for a row of some thousand numbers.
constexpr Index longest_plain_line = 1 << 17;

// The lines that start within `bytes` of a file of that `size`.
std::string read_lines(const std::string& path, Index size, Range bytes) {
    const Range around{std::max<Index>(0, bytes.first - 1),
                       std::min(size, bytes.last + longest_plain_line)};
    std::string text = read_range(path, around);
    if (std::ssize(text) != around.size()) throw InputError("cannot read all of {}", path);
    const auto start_of_line_from = [&](Index byte) -> std::size_t {
        if (byte == 0) return 0;
        const std::size_t end = text.find('\n', byte - 1 - around.first);
        if (end == npos && around.last < size) throw InputError("a line is too long");
        return end == npos ? text.size() : end + 1;
    };
    const std::size_t first = start_of_line_from(bytes.first);
    text.resize(start_of_line_from(bytes.last));
    text.erase(0, first);
    return text;
}

// Whether a file is compressed or Parquet, and so cannot be entered in the middle.
bool is_packed(const std::string& path) {
    const std::string start = read_range(path, {0, signature_bytes});
    return is_compressed(start) || start.starts_with("PAR1");
}

}  // namespace

bool goes_well(const Communicator& comm, const std::function<bool()>& work) {
    bool went_well = false;
    comm.together([&] {
        try {
            went_well = work();
        } catch (const InputError&) {
            went_well = false;
        }
    });
    return !comm.any(!went_well);
}

bool can_be_read_again(const std::string& path) {
    return is_file_on_disk(path) || is_folder(path);
}

std::string read_range(const std::string& path, Range bytes) {
    std::ifstream file(path, std::ios::binary);
    std::string text(bytes.size(), '\0');
    if (!file.seekg(bytes.first)) throw InputError("cannot read {}", path);
    text.resize(file.read(text.data(), bytes.size()).gcount());
    return text;
}

SlicedText SlicedText::of(const std::string& path) {
    SlicedText text;
    text.is_folder_ = is_folder(path);
    if (!text.is_folder_ && (!is_file_on_disk(path) || is_packed(path))) return {};
    text.files_ = text.is_folder_ ? files_below(path) : std::vector{path};
    for (const std::string& file : text.files_) {
        if (!is_file_on_disk(file) || pattern_of(file) != pattern_of(text.files_.front()))
            return {};
        text.starts_.push_back(text.bytes() + static_cast<Index>(std::filesystem::file_size(file)));
    }
    return text;
}

void SlicedText::broadcast(const Communicator& comm, std::vector<std::string> header) {
    comm.broadcast(header_.emplace(std::move(header)));
    comm.broadcast(files_);
    comm.broadcast(starts_);
    comm.broadcast_value(is_folder_);
}

std::vector<Range> SlicedText::slices(Range bytes, Index most_bytes) const {
    std::vector<Range> slices;
    for (Index first = bytes.first; first < bytes.last; first = slices.back().last) {
        const Index end_of_file = starts_[block_holding(starts_, first) + 1];
        slices.push_back({first, std::min({first + most_bytes, bytes.last, end_of_file})});
    }
    return slices;
}

std::string SlicedText::read(Range slice, Reading& reading) const {
    const int file = block_holding(starts_, slice.first);
    const Index start = starts_[file];
    if (is_folder_ && !folder_columns(files_[file], reading).empty())
        throw InputError("its folders add columns");
    Remarks remarks;
    Remarks unused;
    std::string text;
    if (!is_packed(files_[file])) {
        text = read_lines(files_[file], starts_[file + 1] - start,
                          {slice.first - start, slice.last - start});
        if (!text.empty()) text = decode_text(std::move(text), "", remarks);
        if (slice.first == start && is_folder_) {
            const Index size = starts_[file + 1] - start;
            const Range first_lines{0, std::min(size, 4 * longest_plain_line)};
            check_header(decode_text(read_lines(files_[file], size, first_lines), "", unused),
                         reading);
        }
    } else if (slice.first == start) {
        text = part_text(files_[file], reading, remarks);
        check_header(text, reading);
    }
    const bool has_mark = remarks.details == std::vector<std::string>{"UTF-8"};
    if (!has_mark && !remarks.details.empty()) throw InputError("it is not UTF-8");
    if (has_mark && !is_folder_) reading.details.emplace_back("UTF-8");
    if (slice.first == 0 && is_folder_)
        reading.details.push_back("joined from " + number_of(std::ssize(files_), "part file"));
    return text;
}

void SlicedText::check_header(std::string_view start_of_part, const Reading& reading) const {
    if (!header_) return;
    const std::vector<std::string> found = header_of(start_of_part, reading);
    if (!found.empty() && found != *header_) throw InputError("the parts' headers differ");
}

std::string SlicedText::sample(Reading& reading) const {
    constexpr Index stretches = 8;
    constexpr Index stretch_bytes = 1 << 16;
    std::string text;
    Index reached = 0;
    for (Index stretch = 0; stretch < stretches; ++stretch) {
        Index first = std::max<Index>(0, bytes() - stretch_bytes) * stretch / (stretches - 1);
        const int file = block_holding(starts_, first);
        if (is_packed(files_[file])) first = starts_[file];
        if (first < reached) continue;
        reached = std::min(first + stretch_bytes, starts_[file + 1]);
        const std::string lines = read({first, reached}, reading);
        text += lines.substr(0, lines.rfind('\n', 2 * stretch_bytes) + 1);
    }
    return text;
}

}  // namespace ucmf::formats
