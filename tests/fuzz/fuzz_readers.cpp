// libFuzzer targets for the parsers; UCMF_FUZZ_TARGET picks one. An input is a byte of flags and
// then one or more files, with "\x1e\x1e" between them. A target may throw InputError; anything
// else, or a graph that breaks an invariant, is a finding.
#include <sys/mman.h>
#include <unistd.h>
#include <zip.h>

#include <bitset>
#include <cstdlib>
#include <map>

#include "formats/invariants.hpp"
#include "ucmf/core/matrix.hpp"
#include "ucmf/formats/assemble.hpp"
#include "ucmf/formats/layouts/layouts.hpp"
#include "ucmf/formats/parallel/edges.hpp"
#include "ucmf/formats/tables.hpp"
#include "ucmf/partition/partition.hpp"
#include "ucmf/results/stored/vector_text.hpp"
#include "ucmf/text/file_bytes.hpp"

namespace {

using namespace ucmf;
using namespace ucmf::formats;

using Files = std::vector<std::string>;
using Flags = std::bitset<8>;

Files split_files(std::string_view bytes) {
    Files files;
    for (std::size_t start = 0; start <= bytes.size();) {
        const std::size_t end = std::min(bytes.find("\x1e\x1e", start), bytes.size());
        files.emplace_back(bytes.substr(start, end - start));
        start = end + 2;
    }
    return files;
}

// Mutations never pass a zip's checksums, so each file, "name\n" and content, is zipped here.
std::string zipped(const Files& members) {
    zip_source_t* target = zip_source_buffer_create(nullptr, 0, 0, nullptr);
    zip_source_keep(target);
    zip_t* archive = zip_open_from_source(target, ZIP_TRUNCATE, nullptr);
    for (const std::string& member : members) {
        const std::size_t start = member.find('\n') + 1;
        const std::string name = member.substr(0, std::min<std::size_t>(start - 1, 40)) + ".npy";
        zip_source_t* content =
            zip_source_buffer(archive, member.data() + start, member.size() - start, 0);
        const zip_int64_t index = zip_file_add(archive, name.c_str(), content, ZIP_FL_OVERWRITE);
        if (index < 0) zip_source_free(content);
        if (index >= 0) zip_set_file_compression(archive, index, ZIP_CM_STORE, 0);
    }
    if (zip_close(archive) != 0) zip_discard(archive);
    std::string bytes(1 << 16, '\0');
    zip_source_open(target);
    bytes.resize(std::max<Index>(zip_source_read(target, bytes.data(), bytes.size()), 0));
    zip_source_close(target);
    zip_source_free(target);
    return bytes;
}

// For the readers that take a path. Each call replaces the file.
std::string on_disk(const std::string& bytes) {
    static const int file = memfd_create("fuzz", 0);
    if (ftruncate(file, 0) != 0 || pwrite(file, bytes.data(), bytes.size(), 0) != std::ssize(bytes))
        std::abort();
    return fmt::format("/proc/self/fd/{}", file);
}

struct Case {
    Flags flags;
    Files files;
    InputOptions options{.input = "graph"};
    GraphParts parts;
    Reading reading{options, parts};

    void read_graph(const std::string& bytes) { read_bytes({bytes}, reading); }
    void read_side(std::size_t file, Given given) {
        reading.given = given;
        if (file < files.size() && !files[file].empty()) read_bytes({files[file]}, reading);
        for (RowIds* rows : parts.row_files()) place_on_side(*rows, reading);
    }
    void read_small_graph() { read_graph(flags[7] ? "a b\nb c\n#d c\n" : "0 1\n1 2\n"); }
};

void edge_lists(Case& test) {
    if (test.flags[1]) test.options.format = "edges";
    if (test.flags[2]) test.options.source_column = "2";
    if (test.flags[3]) test.options.weight_column = "w";
    if (test.flags[4]) test.options.header = test.flags[5] ? "input" : "none";
    if (test.flags[6]) test.options.delimiter = test.flags[7] ? ":" : "space";
    test.options.bipartite = test.flags[7] && !test.flags[6];
    test.read_graph(test.files[0]);
    test.read_side(1, Given::labels);
}

void adjacency_lists(Case& test) {
    if (test.flags[1]) test.options.format = "adjlist";
    if (test.flags[2]) test.options.header = "input";
    test.options.bipartite = test.flags[3];
    test.read_graph(test.files[0]);
}

void read_export(const char* format, Case& test) {
    if (!test.flags[1]) test.options.format = format;
    if (test.flags[2]) test.options.label_column = "club";
    if (test.flags[3]) test.options.categorical_columns = "age";
    if (test.flags[4]) test.options.weight_column = "w";
    test.options.multi_label = test.flags[5];
    test.read_graph(test.files[0]);
}

// OGB's tables, or GraphSAINT's JSON.
void data_sets(Case& test) {
    test.files.resize(4, "0");
    if (test.flags[1]) {
        test.read_small_graph();
        test.read_side(0, Given::labels);
        return test.read_side(1, Given::split);
    }
    const auto text = [&](int file) { return decode_text(test.files[file], "", test.reading); };
    const Index nodes = std::min<Index>(parse_ogb_count(text(0)), 100);
    parse_ogb_edges(text(1), nodes, test.parts.edges);
    test.parts.count_nodes(0, nodes);
    test.parts.features = {{}, parse_ogb_features(text(2))};
    test.parts.labels = parse_ogb_labels(text(3));
}

void metis_and_matrix_market(Case& test) {
    test.options.format = test.flags[1] ? "metis" : "mtx";
    test.read_graph(test.files[0]);
    test.read_side(1, test.flags[2] ? Given::labels : Given::features);
}

void node_tables(Case& test) {
    test.options.multi_label = test.flags[1];
    if (test.flags[2]) test.options.id_column = test.flags[3] ? "none" : "2";
    if (test.flags[4]) test.options.label_column = "y";
    if (test.flags[5]) test.options.header = "labels,split";
    if (test.flags[6]) test.options.categorical_columns = "3";
    if (test.flags[0]) test.options.target_type = "number";
    if (test.files.size() > 3) test.reading.earlier = Remembered::from_text(test.files[3]);
    test.read_small_graph();
    test.read_side(0, Given::features);
    test.read_side(1, Given::labels);
    test.read_side(2, Given::split);
}

void json_and_svmlight(Case& test) {
    if (test.flags[1]) test.options.first_feature = test.flags[2] ? "1" : "0";
    if (test.flags[3]) test.options.first_id = "1";
    test.read_small_graph();
    test.read_side(0, Given::features);
}

void numpy(Case& test) {
    if (test.flags[1]) return test.read_graph(zipped(test.files));
    test.read_graph(test.files[0]);
    test.read_side(1, Given::features);
    test.read_side(2, Given::labels);
}

void planetoid(Case& test) {
    test.files.resize(planetoid_endings.size());
    const auto content_of = [&](std::string_view ending) {
        return test.files[std::ranges::find(planetoid_endings, ending) - planetoid_endings.begin()];
    };
    read_planetoid("graph", content_of, test.reading);
}

// The file has a head, a middle and a tail, with plain rows between them. As in a large file, the
// sample misses the middle. Whatever the ranks accept must be what one rank reads.
void parallel_edges(Case& test) {
    test.files.resize(3);
    std::string plain = "\n";
    for (int row = 0; row < 300; ++row)
        plain +=
            fmt::format("{0}{2}{1}{3}\n", row * 7 % 41, row * row % 43, test.flags[1] ? ',' : ' ',
                        !test.flags[2]  ? ""
                        : test.flags[1] ? ",0.5"
                                        : " 0.5");
    const std::string head = test.files[0] + plain;
    const std::string whole = head + test.files[1] + plain + test.files[2];

    GraphParts sampled;
    Reading survey(test.options, sampled);
    const auto text_of = [](const std::string& bytes) {
        SlicedText text = SlicedText::of(on_disk(bytes));
        if (text.bytes() == 0) throw InputError("a packed file is left to one rank");
        return text;
    };
    std::string format;
    const std::optional<PlainLayout> layout = find_plain_layout(
        text_of(head + plain.substr(1) + test.files[2]).sample(survey), survey, format);
    if (!layout) throw InputError("it is left to one rank");
    const SlicedText text = text_of(whole);
    EdgeList edges;
    IdTable ids;
    NameCodes relations;
    for (const Range slice :
         text.slices({0, text.bytes()}, 401 + 97 * (test.flags.to_ulong() >> 3))) {
        const EdgeList piece = read_plain_rows(text.read(slice, survey), layout->schema,
                                               slice.first == 0, ids, relations);
        edges.ends.insert(edges.ends.end(), piece.ends.begin(), piece.ends.end());
        edges.weights.insert(edges.weights.end(), piece.weights.begin(), piece.weights.end());
    }
    if (!layout->suits(edges.size(), layout->count_first_ends(edges, ids)))
        throw InputError("it is left to one rank");

    try {
        test.read_graph(whole);
    } catch (const InputError& error) {
        throw std::logic_error(std::string("only one rank refuses it: ") + error.what());
    }
    if (edges.ends != test.parts.edges.ends || edges.weights != test.parts.edges.weights)
        throw std::logic_error("one rank reads other edges");
}

// What the program itself writes as text, and reads back.
void vectors_and_partitions(Case& test) {
    if (is_compressed(test.files[0])) throw InputError("a library unpacks it");
    const std::string path = on_disk(test.files[0]);
    if (test.flags[1]) {
        const std::vector<std::int32_t> owners = read_partition_file(path, 3, 2);
        if (owners.size() != 3 || std::ranges::min(owners) < 0 || std::ranges::max(owners) > 1)
            throw std::logic_error("the owners are no partition");
    } else if (const auto read = test.flags[2] ? read_word2vec(path) : read_exported_csv(path)) {
        if (std::ssize(read->values) != read->dim * std::ssize(read->ids) ||
            !all_finite(read->values))
            throw std::logic_error("the vectors do not fit their ids");
    }
    test.read_small_graph();
}

// The files that a schema names are not opened.
void schema_files(Case& test) {
    if (is_compressed(test.files[0])) throw InputError("a library unpacks it");
    const GraphSchema schema = GraphSchema::read(on_disk(test.files[0]));
    if (GraphSchema::read(on_disk(schema.to_json("schema.json"))).edges.size() !=
        schema.edges.size())
        throw std::logic_error("the schema does not come back as it was written");
    test.read_small_graph();
}

auto chosen_target() {
    const std::map<std::string, void (*)(Case&)> targets{
        {"edge_lists", edge_lists},
        {"adjacency_lists", adjacency_lists},
        {"graphml", [](Case& test) { read_export("graphml", test); }},
        {"gexf", [](Case& test) { read_export("gexf", test); }},
        {"neo4j", [](Case& test) { read_export("neo4j", test); }},
        {"ntriples", [](Case& test) { read_export("ntriples", test); }},
        {"sif", [](Case& test) { read_export("sif", test); }},
        {"triples", [](Case& test) { read_export("triples", test); }},
        {"matrix", [](Case& test) { read_export("matrix", test); }},
        {"gml", [](Case& test) { read_export("gml", test); }},
        {"node_link", [](Case& test) { read_export("node-link", test); }},
        {"pajek", [](Case& test) { read_export("pajek", test); }},
        {"data_sets", data_sets},
        {"metis_and_matrix_market", metis_and_matrix_market},
        {"node_tables", node_tables},
        {"json_and_svmlight", json_and_svmlight},
        {"numpy", numpy},
        {"schema_files", schema_files},
        {"planetoid", planetoid},
        {"parallel_edges", parallel_edges},
        {"vectors_and_partitions", vectors_and_partitions}};
    const char* name = std::getenv("UCMF_FUZZ_TARGET");
    return targets.at(name == nullptr ? "" : name);
}

}  // namespace

// matio and HDF5 parse these, and need them on disk.
namespace ucmf::formats {
constexpr Format not_fuzzed{.serves = Serves::nodes};
extern const Format mat_format = not_fuzzed;
extern const Format h5ad_format = not_fuzzed;
extern const Format native_format = not_fuzzed;
extern const Format packed_native_format = not_fuzzed;
extern const Format demo_format = not_fuzzed;
}  // namespace ucmf::formats

// NOLINTNEXTLINE(readability-identifier-naming): libFuzzer chose the name.
extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
    static const auto target = chosen_target();
    if (size == 0) return 0;
    Case test{data[0], split_files({reinterpret_cast<const char*>(data) + 1, size - 1})};
    test.options.ignore_weights = test.flags[0];
    try {
        target(test);
        ReadReport report;
        const std::string broken =
            test::broken_invariant(assemble(std::move(test.parts), test.options, report));
        if (!broken.empty()) throw std::logic_error("the graph breaks: " + broken);
    } catch (const InputError&) {
        // Refusing is a right answer.
    }
    return 0;
}
