#include <filesystem>
#include <fstream>

#include "support/support.hpp"
#include "ucmf/core/checksum.hpp"
#include "ucmf/core/error.hpp"
#include "ucmf/core/lists.hpp"
#include "ucmf/core/memory.hpp"
#include "ucmf/core/random.hpp"
#include "ucmf/core/staged_file.hpp"
#include "ucmf/core/text.hpp"
#include "ucmf/core/value.hpp"

namespace ucmf::test {
namespace {

TEST_CASE("draws are even, and differ by seed, purpose and counter") {
    const Random random(1, Purpose::split);
    std::array<int, 10> counts{};
    for (int counter = 0; counter < 100000; ++counter) ++counts[random.below(10, counter)];
    for (const int count : counts) CHECK(std::abs(count - 10000) < 400);
    CHECK(random.bits(5) == Random(1, Purpose::split).bits(5));
    CHECK(random.bits(5) != Random(2, Purpose::split).bits(5));
    CHECK(random.bits(5) != Random(1, Purpose::walk).bits(5));
    CHECK(random.bits(5) != random.fork(0).bits(5));
    CHECK(random.bits(5, 1) != random.bits(1, 5));
}

TEST_CASE("draws have the bits of Random123's Philox2x64_R<7>") {
    CHECK(Random(12345, Purpose::walk).words(0xfedcba9876543210, 7) ==
          Random::Words{0x3102f3c2ac50eb4, 0xf25dd4bd99db7644});
}

TEST_CASE("the block that holds a number is never an empty one") {
    const std::vector<Index> firsts{0, 0, 2, 2, 3, 5, 5};
    CHECK(tabulate(5, [&](Index at) { return block_holding(firsts, at); }) ==
          std::vector{1, 1, 3, 4, 4});
}

TEST_CASE("a range as a list, and in pieces") {
    CHECK(consecutive({3, 6}) == std::vector<NodeId>{3, 4, 5});
    CHECK(mapped(pieces_of({2, 9}, 3), &Range::first) == std::vector<Index>{2, 5, 8});
    CHECK(mapped(pieces_of({2, 9}, 3), &Range::size) == std::vector<Index>{3, 3, 1});
    CHECK(pieces_of({4, 4}, 3).empty());
}

TEST_CASE("a checksum notices every flipped bit") {
    std::string bytes = "nineteen characters";
    const std::uint64_t original = checksum_of(0, bytes);
    for (std::size_t bit = 0; bit < 8 * bytes.size(); ++bit) {
        std::string changed = bytes;
        changed[bit / 8] = static_cast<char>(changed[bit / 8] ^ 1 << bit % 8);
        CHECK(checksum_of(0, changed) != original);
    }
}

TEST_CASE("option values are whole and in range") {
    CHECK(parse_real("l2", "2e-4", 0, 1) == 2e-4);
    for (const char* text : {"", "3x", "1.5", "-1", "11", "99999999999999999999"})
        CHECK(contains(error_of([&] { parse_integer("dim", text, 0, 10); }), "--dim"));
    CHECK(contains(error_of([] { parse_real("l2", "nan", 0, 1); }), "--l2"));
}

TEST_CASE("users' text stays text") {
    CHECK(printable("a\x1b[2J\n") == "a\\x1b[2J\\x0a");
    CHECK(shell_quoted("it's $HOME") == "'it'\\''s $HOME'");
    CHECK(shell_quoted("--dim=4") == "--dim=4");
}

TEST_CASE("a staged file replaces the old one only at commit, and leaves nothing else") {
    const Scratch scratch;
    const std::string path = scratch.write("result", "old");
    scratch.write("result.0123abcd.partial", "left by a killed run");
    scratch.write("result.partial.lock", "0123abcd");
    const auto content = [&] {
        std::string word;
        std::getline(std::ifstream(path), word);
        return word;
    };
    StagedFile(path).append("abandoned");
    CHECK(content() == "old");
    CHECK(std::distance(std::filesystem::directory_iterator(scratch.path("")), {}) == 1);

    StagedFile file(path);
    file.reserve(1 << 16);
    file.append("new");
    CHECK(content() == "old");
    file.commit();
    CHECK(content() == "new");
    CHECK(std::filesystem::file_size(path) == 3);
}

TEST_CASE("a file that appears after the check is kept, and so is ours") {
    const Scratch scratch;
    const std::string path = scratch.path("result.csv");
    check_output(path, /*overwrite=*/false);
    StagedFile file(path);
    file.append("ours");
    scratch.write("result.csv", "another job's");
    const std::string message = error_of([&] { file.commit(); });
    CHECK(contains(message, "another job wrote it"));
    CHECK(std::filesystem::file_size(path) == 13);
    CHECK(std::filesystem::file_size(message.substr(message.find("kept as ") + 8)) == 4);
}

TEST_CASE("two writers of one file neither wait nor mix") {
    const Scratch scratch;
    const std::string path = scratch.path("result");
    StagedFile first(path);
    first.append("1");
    StagedFile second(path);
    second.append("22");
    first.commit();
    CHECK(std::filesystem::file_size(path) == 1);
    second.commit();
    CHECK(std::filesystem::file_size(path) == 2);
}

TEST_CASE("a lack of memory is told in the words of the innermost building") {
    const Building outer("the model", "use a smaller --dim");
    const auto lack = [] { return std::string(as_error(OutOfMemory(3 << 20)).what()); };
    {
        const Building inner("the batch", "use a smaller --batch-size");
        CHECK(contains(lack(), "building the batch: 3.0 MiB"));
        CHECK(lack().ends_with("--batch-size"));
    }
    CHECK(lack().ends_with("--dim"));
}

}  // namespace
}  // namespace ucmf::test
