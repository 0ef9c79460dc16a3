#include <filesystem>

#include "support/fixtures.hpp"
#include "ucmf/formats/native_file.hpp"

namespace ucmf::test {
namespace {

constexpr h5::FileKind test_file{"ucmf-test", 2, "test file"};

TEST_CASE("values come back, though rank 0 has no rows and a dataset has none at all") {
    const Communicator& comm = world();
    const Scratch scratch;
    const std::string path = scratch.path("a file.h5");
    const NamedValues attributes{
        {"count", Index{3}}, {"empty", ""}, {"rate", 0.5}, {"text", "été"}};
    h5::Writer writer(comm, path, test_file);
    writer.set_attributes("/deep/group", attributes);
    writer.write_joined<std::int32_t>("/ranks", std::vector(comm.rank(), comm.rank()));
    writer.write("/nothing", std::vector<double>());
    writer.write("/texts", std::vector<std::string>{"", "a b", "東京"});
    writer.write("/matrix", ConstView(random_matrix(3, 5, 1)));
    CHECK_FALSE(std::filesystem::exists(path));
    writer.commit();

    const h5::Reader reader(path, test_file);
    CHECK(reader.attributes("/deep/group") == attributes);
    std::vector<std::int32_t> expected;
    for (int rank = 0; rank < comm.size(); ++rank) expected.insert(expected.end(), rank, rank);
    CHECK(reader.read<std::int32_t>("/ranks") == expected);
    CHECK(reader.read<double>("/nothing").empty());
    CHECK(reader.read_texts("/texts", Range{1, 3}) == std::vector<std::string>{"a b", "東京"});
    CHECK(largest_difference(reader.read_matrix("/matrix"), random_matrix(3, 5, 1)) == 0);

    CHECK(contains(error_of([&] { reader.read<double>("/absent"); }), "/absent"));
    CHECK(contains(error_of([&] { reader.read<float>("/matrix", Range{2, 4}); }), "it has 3"));
    CHECK(contains(error_of([&] { h5::Reader(path, {"ucmf-test", 1, ""}); }), "newer"));
    CHECK(contains(error_of([&] {
                       h5::Reader(path, {"other", 2, "graph file"});
                   }),
                   "not a ucmf_mpi graph file"));
}

TEST_CASE("a graph generated and written in blocks is the one that one rank generates") {
    const Scratch scratch;
    const Graph block = generate_graph(world(), small_graph);
    write_native_graph(world(), scratch.path("graph.h5"), block);
    const std::uint64_t expected = fingerprint(alone(), generate_graph(alone(), small_graph));
    CHECK(fingerprint(world(), block) == expected);
    CHECK(fingerprint(alone(), read_native_graph(scratch.path("graph.h5"))) == expected);
    CHECK(fingerprint(world(), read_native_graph(scratch.path("graph.h5"), world().rank(),
                                                 world().size())) == expected);
}

}  // namespace
}  // namespace ucmf::test
