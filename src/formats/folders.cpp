// Which files of a folder are the parts of its table, and what their folders' names add to them.
#include <charconv>
#include <filesystem>

#include "ucmf/formats/edges/evidence.hpp"
#include "ucmf/formats/format.hpp"
#include "ucmf/text/json.hpp"

namespace ucmf::formats {
namespace {

namespace fs = std::filesystem;

std::string without_percents(std::string_view text) {
    std::string plain;
    for (std::size_t at = 0; at < text.size(); ++at) {
        unsigned char byte = text[at];
        if (byte == '%' && at + 2 < text.size()) {
            const char* end = text.data() + at + 3;
            if (unsigned char meant = 0;
                std::from_chars(end - 2, end, meant, 16).ptr == end && meant >= ' ') {
                byte = meant;
                at += 2;
            }
        }
        plain += static_cast<char>(byte);
    }
    return plain;
}

// Links are followed, and a folder that two of them reach counts once.
std::vector<std::string> list_files(const std::string& folder) {
    std::vector<std::string> files;
    std::error_code failure;
    std::error_code unknown;
    std::set<fs::path> seen{fs::canonical(folder, unknown)};
    fs::recursive_directory_iterator entry(folder, fs::directory_options::follow_directory_symlink,
                                           failure);
    for (; !failure && entry != fs::recursive_directory_iterator(); entry.increment(failure)) {
        const std::string name = entry->path().filename();
        const bool is_hidden = (name.starts_with('_') && name.find('=') == npos) ||
                               name.starts_with('.') || name.ends_with(".crc") ||
                               lower_case(name).starts_with("readme");
        if (!is_hidden && !entry->is_directory(unknown)) {
            files.push_back(entry->path());
        } else if (is_hidden || !seen.insert(fs::canonical(entry->path(), unknown)).second) {
            entry.disable_recursion_pending();
        }
    }
    if (failure) throw InputError("cannot list the folder {}: {}", folder, failure.message());
    std::ranges::sort(files);
    return files;
}

// A Delta table keeps the files that it has replaced. Its log says which still count.
void keep_live_parts(const fs::path& folder, std::vector<std::string>& files) {
    std::set<std::string> live;
    Index version = 0;
    const auto refuse = [](std::string_view reason) {
        throw InputError("it is a Delta table {}, which is not read; save it as plain Parquet",
                         reason);
    };
    for (const std::string& log : list_files(folder / "_delta_log")) {
        const std::string name = fs::path(log).filename();
        if (!name.ends_with(".json") || name.find('.') != name.rfind('.')) continue;
        if (name != fmt::format("{:020}.json", version++)) refuse("whose log has been cut short");
        const std::string text = read_file(log).bytes;
        for (const std::string_view line : split_list(text, "\n")) {
            if (line.empty()) continue;
            walk_json(line, [&](JsonPath path, const JsonValue& value) {
                if (path.empty() || value.kind == JsonValue::Kind::null) return;
                if (path.back().key == "deletionVector") refuse("with deletion vectors");
                if (path.back().key == "delta.columnMapping.mode" && value.text != "none")
                    refuse("with mapped columns");
                if (path.size() != 2 || path[1].key != "path") return;
                if (path[0].key == "add") live.insert(without_percents(value.text));
                if (path[0].key == "remove") live.erase(without_percents(value.text));
            });
        }
    }
    std::erase_if(files, [&](const std::string& file) {
        return !live.contains(fs::path(file).lexically_relative(folder));
    });
    if (version == 0 || files.size() != live.size()) refuse("that lacks some of its files");
}

}  // namespace

std::vector<std::string> files_below(const std::string& folder) {
    std::vector<std::string> files = list_files(folder);
    if (is_folder(fs::path(folder) / "_delta_log")) keep_live_parts(folder, files);
    if (is_folder(fs::path(folder) / ".hoodie"))
        throw InputError("it is a Hudi table, which is not read; save it as plain Parquet");
    return files;
}

std::vector<std::array<std::string, 2>> folder_columns(const std::string& part,
                                                       const Reading& reading) {
    std::vector<std::array<std::string, 2>> columns;
    for (const std::string name : fs::path(part).lexically_relative(reading.path).parent_path()) {
        const std::size_t sign = name.find('=');
        if (sign == npos || sign == 0) continue;
        const std::string key = without_percents(name.substr(0, sign));
        const std::string value = name.ends_with("=__HIVE_DEFAULT_PARTITION__")
                                      ? ""
                                      : without_percents(name.substr(sign + 1));
        // Edges have no use for a time, and without it the ranks can share the reading.
        const bool is_time = names_time(key) || is_date(value) ||
                             is_one_of(lower_case(key), {"month", "day", "hour"});
        if (!is_time || reading.given != Given::input) columns.push_back({key, value});
    }
    return columns;
}

}  // namespace ucmf::formats
