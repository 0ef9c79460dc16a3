// The table of formats: its names, and that each format's marks lead to it and to no other.
#include <doctest/doctest.h>

#include <set>

#include "ucmf/formats/format.hpp"

namespace ucmf::formats {
namespace {

std::string format_of(const char* bytes, Given option, const InputOptions& options = {}) {
    GraphParts parts;
    Reading reading(options, parts, option);
    return std::string(read_bytes({bytes}, reading));
}

TEST_CASE("no two choices of --format have one name") {
    const std::vector<std::string_view> names = format_names();
    CHECK(std::set(names.begin(), names.end()).size() == names.size());
}

TEST_CASE("a text is recognised by its marks, and by the option that names it") {
    const char* matrix = "%%MatrixMarket matrix coordinate pattern general\n2 2 1\n2 1\n";
    CHECK(format_of(matrix, Given::input) == "mtx");
    CHECK(format_of(matrix, Given::features) == "Matrix Market");
    CHECK(format_of("# A comment\ngraph [ node [ id 1 ] ]", Given::input) == "gml");
    CHECK(format_of("*Vertices 2\n*Edges\n1 2\n", Given::input) == "pajek");
    CHECK(format_of("<graphml><graph><node id='a'/></graph></graphml>", Given::input) == "graphml");
    CHECK(format_of(R"({"nodes": [{"id": 1}]})", Given::input) == "node-link");
    CHECK(format_of(R"({"train": [4]})", Given::features) == "JSON index lists");
    CHECK(format_of(R"({"train": [4]})", Given::split) == "JSON");
    CHECK(format_of("1 1:0.5\n1 2:1\n", Given::features) == "svmlight");
    CHECK(format_of("1 1:0.5\n1 2:1\n", Given::labels) == "table");
}

TEST_CASE("--format overrules the marks, for --input alone") {
    const char* metis = "2 1\n2\n1\n";
    CHECK(format_of(metis, Given::input) == "metis");
    CHECK(format_of(metis, Given::input, {.format = "adjlist"}) == "adjlist");
    CHECK(format_of("1,a\n2,b\n", Given::labels, {.format = "adjlist"}) == "table");
}

}  // namespace
}  // namespace ucmf::formats
