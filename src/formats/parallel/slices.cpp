#include "ucmf/formats/parallel/parallel.hpp"

#include <fstream>

#include "ucmf/formats/format.hpp"

namespace ucmf::formats {
namespace {

// No row of a plain edge list comes near this.
constexpr Index longest_plain_line = 1 << 12;

// Less, where the file ends.
std::string read_range(const std::string& path, Range bytes) {
    std::ifstream file(path, std::ios::binary);
    std::string text(bytes.size(), '\0');
    if (!file.seekg(bytes.first)) throw InputError("cannot read {}", path);
    text.resize(file.read(text.data(), bytes.size()).gcount());
    return text;
}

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

Index plain_id(const Tokenizer& row, Index column) {
    const std::optional<Index> id = plain_integer(row[column]);
    if (!id || IdTable::is_text(*id)) row.fail("an id is no integer");
    return *id;
}

// What a comma means takes the whole file to tell.
float plain_weight(const Tokenizer& row, Index column) {
    const std::optional<double> weight = real_number(row[column]);
    if (!weight || !(*weight >= 0) || !std::isfinite(static_cast<float>(*weight)) ||
        row[column].find(',') != npos)
        row.fail("a weight is not plain");
    return static_cast<float>(*weight);
}

}  // namespace

bool is_packed(const std::string& path) {
    const std::string start = read_range(path, {0, signature_bytes});
    return is_compressed(start) || start.starts_with("PAR1");
}

SlicedText::SlicedText(std::vector<std::string> files, std::vector<Index> sizes)
    : files_(std::move(files)), starts_(std::move(sizes)) {
    starts_.insert(starts_.begin(), 0);
    std::partial_sum(starts_.begin(), starts_.end(), starts_.begin());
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
    Remarks remarks;
    std::string text;
    if (!is_packed(files_[file])) {
        text = read_lines(files_[file], starts_[file + 1] - start,
                          {slice.first - start, slice.last - start});
        if (!text.empty()) text = decode_text(std::move(text), "", remarks);
    } else if (slice.first == start) {
        text = part_text(files_[file], reading, remarks);
    }
    const bool has_mark = remarks.details == std::vector<std::string>{"UTF-8"};
    if (!has_mark && !remarks.details.empty()) throw InputError("it is not UTF-8");
    if (has_mark && files_.size() == 1) reading.details.emplace_back("UTF-8");
    return text;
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

EdgeList read_plain_rows(std::string_view text, const Schema& schema, bool first) {
    const Index source = *schema.column(Meaning::source);
    const Index target = *schema.column(Meaning::target);
    const std::optional<Index> weight = schema.column(Meaning::weight);
    EdgeList edges;
    edges.ends.reserve(2 * std::ranges::count(text, '\n'));
    const bool are_pairs = schema.width == 2 && source == 0 && !weight;
    Tokenizer row(text, schema.syntax);
    Index comments_above = 0;
    while (true) {
        if (are_pairs && edges.size() > 0) row.take_integer_pairs(edges.ends);
        if (!row.next_filled()) break;
        if (first && edges.size() == 0) comments_above = row.doubtful_comments();
        // A quoted field could hold line ends, and a slice could start inside it.
        if (row.whole_line().find('\n') != npos) row.fail("it spans lines");
        if (std::ranges::equal(row.fields(), schema.header)) continue;
        if (row.size() != schema.width) row.fail("it is uneven");
        edges.add(plain_id(row, source), plain_id(row, target));
        if (weight) edges.weights.push_back(plain_weight(row, *weight));
    }
    if (row.doubtful_comments() > comments_above) row.fail("a comment could be a row");
    return edges;
}

std::optional<PlainLayout> find_plain_layout(const std::string& sample, Reading& reading,
                                             std::string& format) {
    format = read_bytes({.bytes = sample, .as_on_disk = false, .decoded = true}, reading);
    if (!reading.plain_edges) return {};
    const EdgeList plain = read_plain_rows(sample, *reading.plain_edges, true);
    const EdgeList& usual = reading.parts.edges;
    if (plain.size() == 0 || plain.ends != usual.ends || plain.weights != usual.weights) return {};
    return PlainLayout{*reading.plain_edges, {plain.ends[0], plain.ends[1]}};
}

}  // namespace ucmf::formats
