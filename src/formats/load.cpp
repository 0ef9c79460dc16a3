#include "ucmf/formats/format.hpp"

#include <filesystem>

#include "ucmf/formats/tables.hpp"

namespace ucmf::formats {
namespace {

struct PartStart {
    std::string name;
    Index lines_before;
};

FileBytes without_parquet(FileBytes file, Reading& reading) {
    if (!is_parquet(file.bytes)) return file;
    reading.from_parquet = true;
    return {.bytes = parquet_as_text(file.bytes), .as_on_disk = false, .decoded = true};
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
        const std::string text = within(name, [&] { return part_text(path, reading, remarks); });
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

std::vector<std::string> files_below(const std::string& folder) {
    std::vector<std::string> files;
    std::error_code failure;
    std::filesystem::recursive_directory_iterator entry(folder, failure);
    for (; !failure && entry != std::filesystem::recursive_directory_iterator();
         entry.increment(failure)) {
        const std::string name = entry->path().filename();
        std::error_code unknown;
        if (name.starts_with('_') || name.starts_with('.') || name.ends_with(".crc") ||
            lower_case(name).starts_with("readme")) {
            entry.disable_recursion_pending();
        } else if (!entry->is_directory(unknown)) {
            files.push_back(entry->path());
        }
    }
    if (failure) throw InputError("cannot list the folder {}: {}", folder, failure.message());
    std::ranges::sort(files);
    return files;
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
