#include "support/made_up_result.hpp"
#include "ucmf/results/queries/answers.hpp"

namespace ucmf::test {
namespace {

TEST_CASE("equally similar nodes keep the order of the file") {
    const Scratch scratch;
    const MadeUpResult result{.ids = {"e", "d", "c", "b", "a"},
                              .reals = {{"/embeddings", std::vector(20, 1.0F), 4}}};
    std::string table;
    const Answered answered =
        write_similar(world(), StoredVectors(result.write(scratch)), {{"d"}, 3},
                      {[&](std::string_view lines) { table += lines; }});
    CHECK(answered.rows == 3);
    CHECK(table == (world().is_root() ? "id,neighbour,similarity\nd,e,1\nd,c,1\nd,b,1\n" : ""));
}

}  // namespace
}  // namespace ucmf::test
