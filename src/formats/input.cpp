#include "ucmf/formats/input.hpp"

#include <filesystem>

#include "ucmf/core/value.hpp"
#include "ucmf/formats/assemble.hpp"
#include "ucmf/formats/edges/end_kinds.hpp"
#include "ucmf/formats/layouts/layouts.hpp"
#include "ucmf/formats/schema_file/schema_tables.hpp"

namespace ucmf {

using namespace formats;

namespace {

void check(const char* flag, std::string_view value, Spellings choices) {
    if (!value.empty()) parse_choice(flag, value, choices);
}

void check_options(const InputOptions& options) {
    check_choices(options);
    if (!options.format.empty()) parse_choice("format", options.format, format_names());
    check("missing-ends", options.missing_ends, {"skip", "keep"});
    check("first-id", options.first_id, {"0", "1"});
    check("first-feature", options.first_feature, {"0", "1"});
    for (const std::string_view table : split_list(options.header, ","))
        check("header", table, {"input", "features", "labels", "split", "none"});
    for (const std::string_view entry : split_list(options.variables, ",")) {
        if (entry.find('=') == npos)
            throw InputError("--variables takes PART=NAME, as in adjacency=A,features=X");
        check("variables", entry.substr(0, entry.find('=')),
              {"adjacency", "edges", "sources", "targets", "weights", "features", "labels", "ids",
               "classes", "train", "val", "test", "relations", "kinds"});
    }
    const std::string& delimiter = options.delimiter;
    if ((delimiter.size() != 1 || delimiter.find_first_of("\"\n\r0123456789") == 0) &&
        !is_one_of(delimiter, {"", "::", "tab", "space"}))
        throw InputError("--delimiter must be one character, ::, tab or space, not {}",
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
    const bool has_attributes =
        is_one_of(format, {"graphml", "gexf", "gml", "node-link", "pajek", "neo4j", "h5ad"});
    if (options.labels.empty() && options.features.empty() && !has_attributes &&
        !(options.id_column + options.label_column).empty())
        throw InputError("--id-column and --label-column need a table; give it with --labels");
    const bool has_columns =
        parts.features && (parts.features->from_columns || !parts.features->id_heading.empty());
    if (!has_columns && !(options.ignore_columns + options.categorical_columns).empty())
        throw InputError(
            "--ignore-columns and --categorical-columns need a table; give it with --features");
    if (!is_one_of(options.relation_column, {"", "none"}) && parts.relations.size() == 0 &&
        parts.elsewhere == nullptr)
        throw InputError("--relation-column {} names no column or attribute of the edges",
                         in_quotes(options.relation_column));
    if (options.bipartite && !parts.remembered.sides)
        throw InputError("--bipartite needs a list of edges or neighbours as --input");
}

// A stored model's names for "not known" still hold. One that has none took every name for a class.
std::string unlabelled_list(const InputOptions& options) {
    if (!options.unlabelled.empty() || !options.follows_model) return options.unlabelled;
    return Remembered::from_text(options.earlier_reading).unlabelled.value_or("none");
}

// LINQS keeps the edges in NAME.cites and the nodes in NAME.content. Either name brings the other.
bool has_linqs_name(std::string_view path) {
    return unpacked_name(path).ends_with(".cites") || unpacked_name(path).ends_with(".content");
}

InputOptions with_linqs_pair(InputOptions options) {
    if (!has_linqs_name(options.input) || !is_one_of(options.format, {"", "linqs"})) return options;
    const std::string_view name = unpacked_name(options.input);
    const bool content = name.ends_with(".content");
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

void read_side(Given given, const InputOptions& options, GraphParts& parts, ReadReport& report) {
    Reading reading{options, parts, given};
    if (reading.path.empty()) return;
    const FeaturesElsewhere* shared = parts.features_elsewhere();
    const std::string_view format = shared != nullptr && reading.path == options.features
                                        ? shared->read_the_rest(reading)
                                        : read_path(reading);
    for (RowIds* rows : parts.row_files())
        if (rows->path.empty())
            within(reading.path, [&] {
                place_in_id_space(*rows, parts);
                place_on_side(*rows, reading);
                place_on_target_kind(*rows, parts);
            });
    add_to_schema(reading, report);
    record_reading(format, reading, report);
}

// Flags go before what the schema says. Those that name columns could mean any of its tables.
InputOptions with_schema(const GraphSchema& schema, InputOptions options) {
    for (const auto* flags : {&graph_flags, &doubt_flags}) {
        for (const InputFlag& flag : *flags) {
            const auto* text = std::get_if<InputFlag::Text>(&flag.member);
            const bool is_given = text != nullptr
                                      ? !(options.**text).empty()
                                      : options.*std::get<InputFlag::Switch>(flag.member);
            const std::string_view name = flag.name;
            if (is_given &&
                (name.find("column") != npos ||
                 is_one_of(name, {"features", "format", "header", "variables", "bipartite"})))
                throw InputError("--{} cannot go with --schema, which describes the files itself",
                                 name);
        }
    }
    if (options.direction.empty()) options.direction = schema.direction;
    if (options.target_type.empty()) options.target_type = schema.target_type;
    if (options.repeats.empty()) options.repeats = schema.repeats;
    if (options.unlabelled.empty()) options.unlabelled = schema.unlabelled;
    options.multi_label |= schema.multi_label;
    return options;
}

Graph read_resolved(InputOptions options, GraphParts parts, ReadReport& report) {
    check_options(options);
    if (!options.schema.empty()) {
        const GraphSchema schema =
            within(options.schema, [&] { return GraphSchema::read(options.schema); });
        options = with_schema(schema, options);
        read_by_schema(schema, options, parts, report);
    } else if (!options.input.empty() && parts.elsewhere == nullptr) {
        Reading reading{options, parts};
        report.format = read_path(reading);
        if (!options.first_id.empty()) parts.recount_nodes(options.first_id == "1" ? 1 : 0);
        add_to_schema(reading, report);
        record_reading(report.format, reading, report);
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
    read_side(Given::features, options, parts, report);
    if (parts.features && parts.features->first_index)
        report.first_feature = std::to_string(*parts.features->first_index);
    if (!parts.labels && !options.no_labels) read_side(Given::labels, options, parts, report);
    if (!options.no_labels) read_side(Given::split, options, parts, report);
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

Graph formats::read_graph_around(Elsewhere& elsewhere, IdTable ids, const InputOptions& options,
                                 ReadReport& report) {
    GraphParts parts{
        .ids = std::move(ids), .listed_nodes = std::move(elsewhere.ends), .elsewhere = &elsewhere};
    return read_resolved(with_files_resolved(options), std::move(parts), report);
}

void check_choices(const InputOptions& options) {
    check("direction", options.direction, {"auto", "keep", "ignore"});
    check("repeats", options.repeats, {"max", "sum"});
    check("target-type", options.target_type, {"auto", "class", "number"});
}

bool is_special_input(const InputOptions& options) {
    GraphParts unused;
    return !options.schema.empty() || has_linqs_name(options.input) ||
           is_read_by_path({options, unused});
}

bool serves_as_stored(const InputOptions& options, const GraphInfo& info) {
    if (options.bipartite || !(options.ignore_columns + options.categorical_columns).empty())
        return false;
    const bool changes_target = options.target_type == (info.has_numbers() ? "class" : "number");
    if (changes_target && info.classes() > 0) return false;
    if (info.has_numbers()) return true;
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
    try {
        const GraphSchema schema =
            is_file_on_disk(options.schema) ? GraphSchema::read(options.schema) : GraphSchema();
        for (const TableFile& table : schema.nodes) files.push_back(table.file);
        for (const TableFile& table : schema.edges) files.push_back(table.file);
    } catch (const InputError&) {
        files.push_back(options.schema);  // Reading it will say what is wrong.
    }
    std::vector<std::string> regular;
    for (const std::string& path : files) {
        if (path.empty() || path == standard_input) continue;
        const std::vector<std::string> inside =
            is_folder(path) ? files_below(path) : std::vector{path};
        regular.insert(regular.end(), inside.begin(), inside.end());
    }
    return regular;
}

PairList read_pair_list(InputOptions options, KnownIds is_known, const std::string& graph_reading) {
    if (!is_one_of(options.header, {"", "input", "none"}))
        throw InputError("--header must be input or none, not {}", in_quotes(options.header));
    if (options.delimiter.size() > 1 && !is_one_of(options.delimiter, {"tab", "space"}))
        throw InputError("--delimiter must be one character, tab or space, not {}",
                         in_quotes(options.delimiter));
    options.format = "edges";
    options.ignore_weights = true;
    options.relation_column = options.kind_columns = "none";
    options.no_bipartite = true;  // Ids stay as written, since only their graph knows its sides.
    GraphParts parts;
    Reading reading{options, parts};
    reading.is_known = std::move(is_known);
    read_path(reading);

    bool starts_on_right = false;
    if (const std::optional<SideNames> sides = Remembered::from_text(graph_reading).sides) {
        std::vector<Key>& ends = parts.edges.ends;
        const Schema& schema = reading.schema.value();
        const bool has_header = !schema.header.empty();
        const std::optional<int> first = side_named(
            has_header ? schema.header[*schema.column(Meaning::source)] : parts.ids.text(ends[0]),
            *sides);
        const bool was_header = !has_header && options.header.empty() && first &&
                                parts.ids.text(ends[1]) == (*sides)[1 - *first];
        if (was_header) ends.erase(ends.begin(), ends.begin() + 2);
        if (was_header) reading.notes.clear();
        starts_on_right = (has_header || was_header) && first == 1;
    }
    const NodeNames names = parts.ids.number({parts.edges.ends});
    return {tabulate(names.size(), [&](Index id) { return names[id]; }),
            std::move(parts.edges.ends), std::move(reading.notes), starts_on_right};
}

}  // namespace ucmf
