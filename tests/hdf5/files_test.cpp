#include <filesystem>
#include <fstream>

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

TEST_CASE("what fails on one rank is thrown on all, and no file appears") {
    const Communicator& comm = world();
    const Scratch scratch;
    const std::string path = scratch.path("failed.h5");
    const std::vector<std::int32_t> one{1};
    {
        h5::Writer writer(comm, path, test_file);
        writer.create<std::int32_t>("/values", comm.size() - 1);
        writer.write_rows<std::int32_t>("/values", comm.rank(), one);
        writer.write("/later", one);
        CHECK(contains(error_of([&] { writer.commit(); }), "rows outside the dataset /values"));
    }
    h5::Writer writer(comm, path, test_file);
    writer.write("/twice", one);
    writer.write("/twice", one);
    CHECK(contains(error_of([&] { writer.create<float>("/next", 1); }), "cannot write"));
    CHECK(contains(error_of([&] { writer.commit(); }), "cannot write"));
    CHECK_FALSE(std::filesystem::exists(path));
}

// Each rank writes its share of the values, and of two lists of texts.
void write_shares(const Communicator& comm, const std::string& path,
                  std::span<const std::int32_t> values, std::span<const std::string> texts) {
    const auto share = [&](auto all) {
        const Range mine = Range{0, std::ssize(all)}.share(comm.rank(), comm.size());
        return all.subspan(mine.first, mine.size());
    };
    h5::Writer writer(comm, path, test_file);
    writer.write_joined("/values", share(values));
    writer.write_joined("/uneven", share(texts));
    writer.write_joined("/even", share(texts.first(texts.size() / 2)));
    writer.commit();
}

// The last but one is long.
std::vector<std::string> uneven_texts(Index count) {
    auto texts = tabulate(count, [](Index at) { return fmt::format("é{}.", at); });
    texts[count - 2] = std::string(4096, 'x');
    texts[count - 3] = "";
    return texts;
}

// Collective. Overwrites bytes of the file, from where it holds `found`.
void overwrite(const std::string& path, std::string_view found, const std::string& bytes) {
    world().barrier();
    world().on_root([&] {
        std::fstream file(path, std::ios::in | std::ios::out | std::ios::binary);
        std::string all(std::filesystem::file_size(path), '\0');
        file.read(all.data(), std::ssize(all));
        REQUIRE(all.find(found) != std::string::npos);
        file.seekp(static_cast<std::streamoff>(all.find(found))) << bytes;
    });
}

TEST_CASE("checksums and sizes are the same on any rank count, and a long text pads no others") {
    const Scratch scratch;
    const auto values = consecutive<std::int32_t>({0, 100'003});
    const std::vector<std::string> texts = uneven_texts(20'001);
    write_shares(world(), scratch.path("all.h5"), values, texts);
    world().on_root([&] { write_shares(alone(), scratch.path("one.h5"), values, texts); });

    const h5::Reader all(scratch.path("all.h5"), test_file);
    const h5::Reader one(scratch.path("one.h5"), test_file);
    for (const char* dataset : {"/values", "/uneven", "/even"})
        CHECK(all.attribute<std::string>(dataset, "checksums") ==
              one.attribute<std::string>(dataset, "checksums"));
    CHECK(all.read<std::int32_t>("/values") == values);
    CHECK(all.read_texts("/uneven") == texts);
    CHECK(one.read_texts("/uneven", Range{19'999, 20'000}) == std::vector{texts[19'999]});
    CHECK(std::filesystem::file_size(all.path()) < 1'500'000);
}

TEST_CASE("damage is refused by every way of reading it, and spares the rows far from it") {
    const Scratch scratch;
    const std::string path = scratch.path("damaged.h5");
    const auto values = consecutive<std::int32_t>({0, 100'000});
    write_shares(world(), path, values, uneven_texts(8000));
    overwrite(path, {reinterpret_cast<const char*>(&values[50'000]), 8}, "\1");
    overwrite(path, std::string_view("é9.\0\0\0é10.", 12), "É");
    overwrite(path, "é5000.", "É");
    overwrite(path, "é7000.", std::string(200, '\0'));  // HDF5 alone would loop for ever.

    const h5::Reader file(path, test_file);
    const auto is_refused = [](const auto& read) {
        return contains(error_of(read), "do not match their checksum");
    };
    CHECK(is_refused([&] { file.read<std::int32_t>("/values"); }));
    CHECK(is_refused([&] { file.read<double>("/values", Range{50'000, 50'001}); }));
    CHECK(is_refused([&] { file.read_matrix("/values", Range{49'000, 51'000}); }));
    CHECK(is_refused([&] { file.verify("/values", {0, 100'000}); }));
    CHECK(is_refused([&] { file.read_texts("/even"); }));
    CHECK(is_refused([&] { file.read_texts("/uneven", Range{5000, 5001}); }));
    CHECK(is_refused([&] { file.read_texts("/uneven", Range{7000, 7001}); }));
    CHECK(file.read<Index>("/values", Range{99'999, 100'000}) == std::vector<Index>{99'999});
    CHECK(file.read_texts("/uneven", Range{0, 1}) == std::vector<std::string>{"é0."});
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
