#include "ucmf/formats/format.hpp"

#include <filesystem>

#include "ucmf/formats/edges/evidence.hpp"

namespace ucmf::formats {
namespace {

struct PartStart {
    std::string name;
    Index lines_before;
};

FileBytes without_parquet(FileBytes file, Reading& reading) {
    if (!is_parquet(file.bytes)) return file;
    if (!reading.parquet) reading.parquet.emplace();
    return {.bytes = parquet_as_text(file.bytes, *reading.parquet),
            .as_on_disk = false,
            .decoded = true};
}

// Adds those that its folders give to each row of a part.
std::string with_folder_columns(std::string text, const std::string& path, Reading& reading) {
    const std::vector<std::array<std::string, 2>> columns = folder_columns(path, reading);
    if (columns.empty() || text.find_first_not_of('\n') == npos) return text;
    const TableHints hints = hints_for(reading);
    // A part may have too few rows or columns to show its header by itself.
    const std::string_view first =
        trimmed(std::string_view(text).substr(0, text.find_first_of(",;\t\n")));
    const bool has_header = hints.header.value_or(
        !header_of(text, reading).empty() || name_opposite_ends(columns.back()[0], first) ||
        (names_things(first) && first.find_first_of("0123456789") == npos));
    if (!has_header) {
        const auto matters = [](const auto& column) {
            return names_things(column[0]) ||
                   is_one_of(letters_of(column[0]),
                             {"src", "source", "dst", "target", "label", "class"});
        };
        if (const auto lost = std::ranges::find_if(columns, matters); lost != columns.end())
            throw InputError(
                "its folder gives it the column {}, but it seems to have no header; write the "
                "parts with one",
                in_quotes((*lost)[0]));
        const std::string note = fmt::format(
            "left out the column {} that its folders give, since the parts have no header",
            in_quotes(columns[0][0]));
        if (std::ranges::count(reading.notes, note) == 0) reading.notes.push_back(note);
        return text;
    }
    std::string_view rest = text;
    Syntax syntax = guess_syntax(rest, hints);
    if (syntax.delimiter == blanks && rest.substr(0, rest.find('\n')).find_first_of(" \t") == npos)
        syntax.delimiter = ',';
    std::array<std::string, 2> added;
    for (const auto& column : columns) {
        for (const int is_value : {0, 1}) {
            added[is_value] += {syntax.delimiter, '"'};
            for (const char byte : column[is_value])
                added[is_value].append(byte == '"' ? 2 : 1, byte);
            added[is_value] += '"';
        }
    }
    std::string whole;
    for (Tokenizer row(rest, syntax); row.next();)
        whole += fmt::format("{}{}\n", row.whole_line(),
                             row.whole_line().empty() ? "" : added[whole.empty() ? 0 : 1]);
    return whole;
}

// A table passes over repeats of its header, so the parts can simply follow each other.
FileBytes join_parts(Reading& reading, std::vector<PartStart>& starts) {
    FileBytes joined{.as_on_disk = false, .decoded = true};
    std::vector<std::string> first_header;
    Index lines = 0;
    const std::vector<std::string> files = files_below(reading.path);
    for (const std::string& path : files) {
        const std::string name = std::filesystem::path(path).lexically_relative(reading.path);
        Remarks remarks;
        const std::string text = within(name, [&] {
            return with_folder_columns(part_text(path, reading, remarks), path, reading);
        });
        if (text.empty()) continue;
        within(name, [&] { check_line_lengths(text); });
        for (const std::string& note : remarks.notes) reading.note("{}: {}", name, note);
        const std::vector<std::string> header = header_of(text, reading);
        if (first_header.empty()) first_header = header;
        if (!starts.empty() &&
            (header.empty() ? pattern_of(name) != pattern_of(starts[0].name)
                            : header != first_header ||
                                  (pattern_of(name) != pattern_of(starts[0].name) &&
                                   !joined.bytes.starts_with(text.substr(0, text.find('\n'))))))
            throw InputError(
                "it is a folder, and {} and {} are not parts of one table, for their names or "
                "headers differ; name the file itself",
                in_quotes(starts[0].name), in_quotes(name));
        starts.push_back({name, lines});
        lines += std::ranges::count(text, '\n');
        joined.bytes += text;
    }
    if (starts.empty())
        throw InputError(
            "it is a folder without data; expected part files, or OGB's or GraphSAINT's layout");
    reading.details.push_back("joined from " + number_of(std::ssize(files), "part file"));
    return joined;
}

// "line 12: ..." of the joined text becomes "part-1.csv: line 2: ...".
std::string placed_in_part(std::string_view message, const std::vector<PartStart>& starts) {
    constexpr std::string_view word = "line ";
    const std::size_t colon = message.find(':');
    const std::optional<Index> line =
        message.starts_with(word) ? plain_integer(message.substr(word.size(), colon - word.size()))
                                  : std::nullopt;
    if (!line || colon == npos || *line < 1 || starts.empty()) return std::string(message);
    const PartStart& part =
        *(std::ranges::lower_bound(starts, *line, {}, &PartStart::lines_before) - 1);
    return fmt::format("{}: line {}{}", part.name, *line - part.lines_before,
                       message.substr(colon));
}

}  // namespace

std::string pattern_of(const std::string& path) {
    std::string name(unpacked_name(std::filesystem::path(path).filename().native()));
    if (name.starts_with("part-")) return "part" + lower_case_extension(name);
    if (name.size() == 3 && name[0] == 'x') return "x";  // xaa, xab and so on, from split.
    std::erase_if(name, [](char byte) { return byte >= '0' && byte <= '9'; });
    return name;
}

std::vector<std::string> header_of(std::string_view text, const Reading& reading) try {
    Remarks unused;
    return Table(text, hints_for(reading), unused).header();
} catch (const InputError&) {
    return {};  // Reading the whole will tell whether anything is wrong.
}

std::string part_text(const std::string& path, Reading& reading, Remarks& remarks) {
    FileBytes part = without_parquet(read_file_or_nothing(path), reading);
    if (part.decoded || part.bytes.empty()) return std::move(part.bytes);
    return decode_text(std::move(part.bytes), reading.options.encoding, remarks);
}

void with_loaded(Reading& reading, const std::function<void(FileBytes)>& read) {
    const std::string& path = reading.path;
    std::vector<PartStart> starts;
    try {
        read(is_folder(path) ? join_parts(reading, starts)
                             : without_parquet(read_file(path), reading));
    } catch (const InputError& error) {
        throw InputError("{}: {}", path == standard_input ? "standard input" : path,
                         placed_in_part(error.what(), starts));
    }
}

}  // namespace ucmf::formats
