#include "ucmf/formats/format.hpp"
#include "ucmf/formats/tables.hpp"

namespace ucmf::formats {

// Every format, in the order in which they are tried and --help lists them.
// clang-format off
#define UCMF_FORMATS(FORMAT) \
    FORMAT(demo_format) \
    FORMAT(edges_format) \
    FORMAT(adjlist_format) \
    FORMAT(linqs_format) \
    FORMAT(mtx_format) \
    FORMAT(metis_format) \
    FORMAT(unread_format) \
    FORMAT(ntriples_format) \
    FORMAT(gexf_format) \
    FORMAT(graphml_format) \
    FORMAT(gml_format) \
    FORMAT(node_link_format) \
    FORMAT(pajek_format) \
    FORMAT(neo4j_format) \
    FORMAT(triples_format) \
    FORMAT(sif_format) \
    FORMAT(matrix_format) \
    FORMAT(parquet_format) \
    FORMAT(mat_format) \
    FORMAT(npz_format) \
    FORMAT(npy_format) \
    FORMAT(planetoid_format) \
    FORMAT(native_format) \
    FORMAT(h5ad_format) \
    FORMAT(packed_native_format) \
    FORMAT(graphsaint_format) \
    FORMAT(ogb_format) \
    FORMAT(split_folder_format) \
    FORMAT(json_features_format) \
    FORMAT(json_format) \
    FORMAT(mtx_nodes_format) \
    FORMAT(svmlight_format)
// clang-format on

#define UCMF_DECLARE(format) extern const Format format;
#define UCMF_ADDRESS(format) &(format),
UCMF_FORMATS(UCMF_DECLARE)

namespace {

constexpr const Format* all_formats[] = {UCMF_FORMATS(UCMF_ADDRESS)};

struct Signature {
    std::string_view start;
    std::string_view meaning;
};

constexpr Signature unreadable_bytes[] = {
    {"\xD0\xCF\x11\xE0", "an Excel workbook; save it as CSV"},
    {"\x89HDF", "an HDF5 file, which can only be a whole graph for --input"},
};

// As `squeezed_start` gives them.
constexpr Signature unreadable_texts[] = {
    {"<?xml", "XML"},
    {"<graphml", "GraphML"},
    {"<gexf", "GEXF"},
    {"<!doctype", "a web page"},
    {"<html", "a web page"},
    {"graph[", "GML"},
    {"creator\"", "GML"},
    {"*vertices", "a Pajek file"},
    {"*network", "a Pajek file"},
    {"{\"", "JSON"},
    {"[{", "JSON"},
    {"[[", "JSON"},
    {"versionhttps://git-lfs", "a Git LFS pointer"},
};

void refuse_other_bytes(std::string_view bytes) {
    for (const auto& [start, meaning] : unreadable_bytes)
        if (bytes.starts_with(start)) throw InputError("it is {}", meaning);
    if (bytes.starts_with('\x80') && bytes.substr(1, 1).find_first_of("\2\3\4\5") == 0)
        throw InputError("it is a pickle; pickles are read only as a whole set of Planetoid files");
    if (is_compressed(bytes)) throw InputError("it is compressed twice; unpack it once");
    if (bytes.size() > 262 && bytes.substr(257, 5) == "ustar")
        throw InputError("it is a tar archive; unpack it");
}

void refuse_other_texts(std::string_view text, std::string_view expected) {
    const std::string squeezed = squeezed_start(text);
    for (const auto& [start, meaning] : unreadable_texts)
        if (squeezed.starts_with(start))
            throw InputError("it is {}; expected {}", meaning, expected);
}

bool starts_like(std::string_view text, std::string_view starts) {
    while (!text.empty() && text.find_first_of("#%\n") == 0)
        text.remove_prefix(text.find('\n') + 1);
    const std::string squeezed = squeezed_start(text);
    return std::ranges::any_of(split_list(starts, " "),
                               [&](auto start) { return squeezed.starts_with(start); });
}

bool is_choice(const Format& format) {
    return format.serves == Serves::graph || format.serves == Serves::any;
}

bool has_named_format(const Reading& reading) {
    return reading.given == Given::input && !reading.options.format.empty();
}

// Null unless one of the formats that have this kind of reader is named, or recognises `seen`.
template <class Reader>
const Format* format_for(std::string_view seen, const Reading& reading) {
    const auto* found = std::ranges::find_if(all_formats, [&](const Format* format) {
        if (!std::holds_alternative<Reader>(format->read)) return false;
        if (has_named_format(reading))
            return is_choice(*format) && format->name == reading.options.format;
        const bool serves = format->serves == Serves::any ||
                            (format->serves == Serves::nodes) == (reading.given != Given::input);
        if (serves && !format->starts.empty()) return starts_like(seen, format->starts);
        return serves && format->recognises != nullptr && format->recognises(seen, reading);
    });
    return found == std::end(all_formats) ? nullptr : *found;
}

}  // namespace

bool is_read_by_path(const Reading& reading) {
    return format_for<Format::FromPath>(reading.path, reading) != nullptr;
}

std::string_view read_path(Reading& reading) {
    if (const Format* format = format_for<Format::FromPath>(reading.path, reading)) {
        std::get<Format::FromPath>(format->read)(reading);
        return format->name;
    }
    std::string_view name;
    with_loaded(reading, [&](FileBytes file) { name = read_bytes(std::move(file), reading); });
    return name;
}

std::string_view read_bytes(FileBytes file, Reading& reading) {
    if (const Format* format = format_for<Format::FromBytes>(file.bytes, reading)) {
        std::get<Format::FromBytes>(format->read)(file, reading);
        return format->name;
    }
    if (!has_named_format(reading)) refuse_other_bytes(file.bytes);
    std::string text = file.decoded
                           ? std::move(file.bytes)
                           : decode_text(std::move(file.bytes), reading.options.encoding, reading);
    reading.text = text;
    const Format* format = format_for<Format::FromText>(text, reading);
    if (format == nullptr || format->has_lines) check_line_lengths(text);
    if ((format == nullptr || format->name == "edges") &&
        replace_double_colons(text, reading.options.delimiter)) {
        reading.text = text;
        reading.details.emplace_back("with :: for tabs");
        // MovieLens has a user, a film and a rating.
        const bool has_ratings =
            std::ranges::count(reading.text.substr(0, text.find('\n')), '\t') >= 2;
        if (reading.given == Given::input && has_ratings && reading.options.delimiter.empty())
            reading.parts.remembered.sides.emplace();
    }
    if (format != nullptr) {
        std::get<Format::FromText>(format->read)(text, reading);
        return format->name;
    }
    if (reading.given == Given::input) {
        refuse_other_texts(text, "an edge list, or another format that --help lists");
        return read_rows_of_ids(text, reading);
    }
    refuse_other_texts(text, "a table with a row for each node");
    read_table(text, reading);
    return reading.parquet ? "Parquet table" : "table";
}

bool has_ending(const Reading& reading, std::string_view ending) {
    return lower_case(unpacked_name(reading.path)).ends_with(ending);
}

std::string squeezed_start(std::string_view text) {
    std::string start = lower_case(text.substr(0, 256));
    std::erase_if(start, [](char byte) { return byte == ' ' || byte == '\t' || byte == '\n'; });
    return start;
}

std::vector<std::string_view> format_names() {
    std::vector<std::string_view> names;
    for (const Format* format : all_formats)
        if (is_choice(*format)) names.push_back(format->name);
    return names;
}

}  // namespace ucmf::formats
