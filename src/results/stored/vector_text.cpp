#include "ucmf/results/stored/vector_text.hpp"

#include <charconv>
#include <fstream>

#include "ucmf/core/text.hpp"
#include "ucmf/text/file_bytes.hpp"
#include "ucmf/text/tokenizer.hpp"

namespace ucmf {
namespace {

// Appends the numbers of `text`, and counts them; -1 if something else is there.
Index append_numbers(std::string_view text, std::vector<float>& values) {
    for (Index count = 0;; ++count) {
        text.remove_prefix(std::min(text.size(), text.find_first_not_of(" \t")));
        if (text.empty()) return count;
        const auto [end, error] =
            std::from_chars(text.data(), text.data() + text.size(), values.emplace_back());
        if (error != std::errc() || !std::isfinite(values.back())) return -1;
        text.remove_prefix(end - text.data());
    }
}

// How many columns the text's first line names, if it is the header of `export`; else 0.
Index exported_columns(std::string_view csv) {
    const std::string_view line = csv.substr(0, csv.find('\n'));
    const Index dim = std::ranges::count(line, ',');
    return line.starts_with("id,v0") && line == csv_header_of_vectors(dim) ? dim : 0;
}

}  // namespace

std::string csv_header_of_vectors(Index dim) {
    std::string header = "id";
    for (Index column = 0; column < dim; ++column) header += fmt::format(",v{}", column);
    return header;
}

std::vector<std::string> lines_of(const std::string& path, std::size_t expected) {
    std::ifstream file(path);
    if (!file) throw InputError("cannot read {}", path);
    std::vector<std::string> lines;
    for (std::string line; std::getline(file, line);) {
        if (line.ends_with('\r')) line.pop_back();
        lines.push_back(lines.empty() ? std::string(without_byte_order_mark(line)) : line);
    }
    while (lines.size() > expected && lines.back().empty()) lines.pop_back();
    return lines;
}

NamedVectors read_word2vec(const std::string& path) {
    const std::vector<std::string> lines = lines_of(path);
    std::vector<float> counts;
    if (lines.empty() || append_numbers(lines.front(), counts) != 2 ||
        counts[0] != static_cast<float>(lines.size() - 1) || counts[1] < 1 || counts[1] > 1e6F)
        throw InputError(
            "{}: word2vec text starts with the counts of its other lines and of their numbers",
            path);
    NamedVectors vectors{.dim = static_cast<Index>(counts[1])};
    for (std::size_t at = 1; at < lines.size(); ++at) {
        const std::string_view line = lines[at];
        const std::size_t id_end = std::min(line.size(), line.find_first_of(" \t"));
        vectors.ids.emplace_back(line.substr(0, id_end));
        if (append_numbers(line.substr(id_end), vectors.values) != vectors.dim)
            throw InputError("{}, line {}: expected an id and {} numbers", path, at + 1,
                             vectors.dim);
    }
    return vectors;
}

std::optional<NamedVectors> read_exported_csv(const std::string& path) try {
    std::string csv = text::read_file(path).bytes;
    text::Remarks unused;
    // Decoding is for a file that was saved again. It would change a carriage return in an id.
    if (exported_columns(csv) == 0 || !text::is_utf8(csv))
        csv = text::decode_text(std::move(csv), "", unused);
    NamedVectors vectors{.dim = exported_columns(csv)};
    if (vectors.dim == 0) return {};
    csv += '\n';
    text::Tokenizer row(csv, {',', true}, [](std::string_view) { return true; });
    for (row.next(); row.next_filled();) {
        if (row.size() == 1 && row.whole_line().starts_with("# ")) continue;
        const auto appends_one = [&](std::string_view field) {
            return append_numbers(field, vectors.values) == 1;
        };
        if (row.size() != 1 + vectors.dim ||
            !std::ranges::all_of(row.fields().subspan(1), appends_one))
            row.fail("expected an id and {} numbers", vectors.dim);
        vectors.ids.emplace_back(row[0]);
    }
    return vectors;
} catch (const InputError& error) {
    throw InputError("{}: {}", path, error.what());
}

}  // namespace ucmf
