#include "ucmf/formats/input.hpp"

#include <filesystem>

#include "ucmf/core/format.hpp"
#include "ucmf/core/option_values.hpp"
#include "ucmf/formats/classes.hpp"
#include "ucmf/formats/layouts/data_sets.hpp"
#include "ucmf/formats/layouts/planetoid.hpp"
#include "ucmf/formats/load.hpp"
#include "ucmf/formats/native_file.hpp"
#include "ucmf/formats/recognise.hpp"
#include "ucmf/formats/sides.hpp"
#include "ucmf/graph/generator.hpp"
#include "ucmf/text/tokenizer.hpp"

namespace ucmf {

using namespace formats;

namespace {

void check_options(const InputOptions& options) {
    const auto check = [](const char* flag, std::string_view value,
                          std::initializer_list<std::string_view> choices) {
        if (!value.empty()) parse_choice(flag, value, choices);
    };
    if (!options.format.empty()) parse_choice("format", options.format, format_names);
    check("first-id", options.first_id, {"0", "1"});
    check("first-feature", options.first_feature, {"0", "1"});
    for (const std::string_view table : split_list(options.header, ","))
        check("header", table, {"input", "features", "labels", "split", "none"});
    for (const std::string_view entry : split_list(options.variables, ",")) {
        if (entry.find('=') == std::string_view::npos)
            throw InputError("--variables takes PART=NAME, as in adjacency=A,features=X");
        check("variables", entry.substr(0, entry.find('=')),
              {"adjacency", "edges", "sources", "targets", "weights", "features", "labels", "ids",
               "classes", "train", "val", "test"});
    }
    const std::string& delimiter = options.delimiter;
    if ((delimiter.size() != 1 || delimiter.find_first_of("\"\n\r0123456789") == 0) &&
        !is_one_of(delimiter, {"", "tab", "space"}))
        throw InputError("--delimiter must be one character, tab or space, not {}",
                         in_quotes(delimiter));
    if (options.input.empty() && options.features.empty())
        throw InputError("--input is required; see --help");
    if (options.bipartite && options.no_bipartite)
        throw InputError("--bipartite and --no-bipartite contradict each other");
    const int piped = int{options.input == standard_input} + int{options.split == standard_input} +
                      int{options.features == standard_input || options.labels == standard_input};
    if (piped > 1) throw InputError("only one file can come from standard input");
}

// A flag that no reader took up would leave the user with a graph that they did not ask for.
void check_flags_were_used(const InputOptions& options, const GraphParts& parts,
                           const std::string& format) {
    const bool has_attributes = is_one_of(format, {"graphml", "gml", "node-link", "pajek"});
    if (options.labels.empty() && options.features.empty() && !has_attributes &&
        !(options.id_column + options.label_column).empty())
        throw InputError("--id-column and --label-column need a table; give it with --labels");
    const bool has_columns =
        parts.features && (parts.features->from_columns || !parts.features->id_heading.empty());
    if (!has_columns && !(options.ignore_columns + options.categorical_columns).empty())
        throw InputError(
            "--ignore-columns and --categorical-columns need a table; give it with --features");
    if (options.bipartite && !parts.remembered.sides)
        throw InputError("--bipartite needs a list of edges or neighbours as --input");
}

// A stored model's names for "not known" still hold. One that has none took every name for a class.
std::string unlabelled_list(const InputOptions& options) {
    if (!options.unlabelled.empty() || !options.follows_model) return options.unlabelled;
    return Remembered::from_text(options.earlier_reading).unlabelled.value_or("none");
}

// LINQS keeps the edges in NAME.cites and the nodes in NAME.content. Either name brings the other.
InputOptions with_linqs_pair(InputOptions options) {
    const std::string_view name = unpacked_name(options.input);
    const bool content = name.ends_with(".content");
    if ((!content && !name.ends_with(".cites")) || !is_one_of(options.format, {"", "linqs"}))
        return options;
    const std::string stem(name.substr(0, name.rfind('.')));
    const std::string other = find_plain_or_packed(stem + (content ? ".cites" : ".content"));
    if (other.empty()) return options;
    if (options.features.empty()) {
        options.features = content ? options.input : other;
        options.format = "linqs";
    }
    if (content) options.input = other;
    return options;
}

// A table that is named twice is read once, so that its classes do not become a feature.
InputOptions with_files_resolved(const InputOptions& given) {
    InputOptions options = with_linqs_pair(given);
    std::error_code unknown;
    if (std::filesystem::equivalent(options.labels, options.features, unknown))
        options.labels = options.features;
    options.unlabelled = unlabelled_list(options);
    return options;
}

std::string read_main_file(Reading& reading) {
    const std::string& path = reading.options.input;
    const std::string& format = reading.options.format;
    if (path == "demo" && format.empty()) {
        reading.parts = take_apart(generate_graph(Communicator::self(), {}));
        return "demo";
    }
    if (const std::string prefix = planetoid_prefix(path);
        format == "planetoid" || (format.empty() && !prefix.empty())) {
        const std::string& stem = prefix.empty() ? path : prefix;
        read_planetoid(
            stem,
            [&](const char* ending) {
                const std::string found = find_plain_or_packed(stem + ending);
                return read_file(found.empty() ? stem + ending : found).bytes;
            },
            reading);
        return "planetoid";
    }
    std::error_code unknown;
    if (format == "native" || format.empty()) {
        if (std::filesystem::is_regular_file(path, unknown) && is_native_graph(path)) {
            reading.parts = take_apart(read_native_graph(path));
            return "native";
        }
    }
    if (std::string layout = layout_of(path); format.empty() && !layout.empty()) {
        read_data_set(path, layout, reading);
        return layout;
    }
    std::string found = "native";
    with_loaded(path, Given::input, reading, [&](FileBytes file) {
        if (format == "native" || (format.empty() && file.bytes.starts_with("\x89HDF"))) {
            reading.parts = take_apart(read_native_graph(PlainFile(path, file).path()));
        } else {
            found = read_graph_file(path, std::move(file), reading);
        }
    });
    return found;
}

void read_side(const std::string& path, Given given, const InputOptions& options, GraphParts& parts,
               ReadReport& report) {
    if (path.empty()) return;
    Reading reading{options, parts};
    std::string format = "folder";
    if (given == Given::split && is_split_folder(path)) {
        read_split_folder(path, reading);
    } else {
        with_loaded(path, given, reading, [&](FileBytes file) {
            format = read_side_file(path, std::move(file), given, reading);
        });
    }
    for (RowIds* rows : parts.row_files())
        if (rows->path.empty()) within(path, [&] { place_on_side(*rows, reading); });
    record_reading(path, format, reading, report);
}

Graph read_resolved(const InputOptions& options, GraphParts parts, ReadReport& report) {
    check_options(options);
    if (!options.input.empty() && !parts.edges_are_elsewhere) {
        Reading reading{options, parts};
        report.format = read_main_file(reading);
        if (!options.first_id.empty()) parts.recount_nodes(options.first_id == "1" ? 1 : 0);
        record_reading(options.input, report.format, reading, report);
    }
    Remembered& remembered = parts.remembered;
    if (options.input.empty() && !options.no_bipartite)
        remembered.sides = Remembered::from_text(options.earlier_reading).sides;
    if (!options.labels.empty()) {
        parts.labels.reset();
        remembered.unlabelled.reset();
    }
    if (!options.features.empty()) {
        remembered.columns.clear();
        remembered.vocabulary.clear();
    }
    read_side(options.features, Given::features, options, parts, report);
    if (parts.features && parts.features->first_index)
        report.first_feature = std::to_string(*parts.features->first_index);
    if (!parts.labels && !options.no_labels)
        read_side(options.labels, Given::labels, options, parts, report);
    if (!options.no_labels) read_side(options.split, Given::split, options, parts, report);
    check_flags_were_used(options, parts, report.format);
    if (options.no_labels) {
        parts.labels.reset();
        parts.split.reset();
    }
    return assemble(std::move(parts), options, report);
}

}  // namespace

Graph read_graph(const InputOptions& options, ReadReport& report) {
    return read_resolved(with_files_resolved(options), {}, report);
}

Graph read_graph_around(std::vector<Index> ids, const InputOptions& options, ReadReport& report) {
    GraphParts parts;
    parts.listed_nodes = std::move(ids);
    parts.edges_are_elsewhere = true;
    return read_resolved(with_files_resolved(options), std::move(parts), report);
}

bool serves_as_stored(const InputOptions& options, const GraphInfo& info) {
    if (options.bipartite || !(options.ignore_columns + options.categorical_columns).empty())
        return false;
    const std::string list = unlabelled_list(options);
    const bool settled = list.empty() && Remembered::from_text(info.reading).unlabelled;
    return settled || options.no_labels || unlabelled_among(info.class_names, list).empty();
}

std::vector<std::string> files_to_read(const InputOptions& options) {
    const InputOptions paired = with_linqs_pair(options);
    std::vector<std::string> files{paired.input, paired.features, paired.labels, paired.split};
    if (const std::string prefix = planetoid_prefix(options.input); !prefix.empty())
        for (const char* ending : planetoid_endings)
            files.push_back(find_plain_or_packed(prefix + ending));
    std::vector<std::string> regular;
    for (const std::string& path : files) {
        std::error_code unknown;
        if (path.empty() || path == standard_input) continue;
        const std::vector<std::string> inside =
            std::filesystem::is_directory(path, unknown) ? files_below(path) : std::vector{path};
        regular.insert(regular.end(), inside.begin(), inside.end());
    }
    return regular;
}

}  // namespace ucmf
