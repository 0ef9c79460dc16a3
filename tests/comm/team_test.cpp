#include "ucmf/comm/team.hpp"

#include "support/support.hpp"
#include "ucmf/comm/groups.hpp"
#include "ucmf/core/error.hpp"

namespace ucmf::test {
namespace {

TEST_CASE("a job on one machine has two teams, if its ranks divide so") {
    const Team& team = world().team();
    CHECK(team.size() == (world().size() == 4 ? 2 : 1));
    CHECK(team.counterparts().size() * team.size() == world().size());
    CHECK(team.includes(world().rank()));
    CHECK(team.seat_of(world().rank()) == team.seat());
}

TEST_CASE("a team sees its members' writes, and no other team's") {
    const Team& team = world().team();
    for (const Index rows : {5, 100'000}) {
        Matrix matrix(rows, 3);
        for (Index row = 0; row < rows; ++row) matrix[row][0] = static_cast<float>(row);
        team.share(matrix);
        CHECK(matrix.is_shared() == (team.size() > 1));
        const Range mine = team.rows_to_write(matrix);
        for (Index row = mine.first; row < mine.last; ++row)
            matrix[row][1] = static_cast<float>(world().rank());
        team.meet();
        const int leader = world().rank() - team.seat();
        CHECK(matrix[rows - 1][0] == static_cast<float>(rows - 1));
        CHECK(matrix[0][1] == static_cast<float>(leader));
        CHECK(matrix[rows - 1][1] == static_cast<float>(leader + team.size() - 1));
    }
}

TEST_CASE("when one group fails, the others hear of it, and all throw its error") {
    Groups groups(world(), std::min(2, world().size()));
    CHECK(groups.own().size() ==
          Range{0, world().size()}.share(groups.index(), groups.count()).size());
    const std::string error = error_of([&] {
        groups.side_by_side([&] {
            if (groups.index() == groups.count() - 1) throw InputError("the last group failed");
            while (!groups.another_has_failed()) {
            }
            Groups::give_up();
        });
    });
    CHECK(error == "the last group failed");
    CHECK(error_of([&] { groups.side_by_side([] {}); }).empty());
}

}  // namespace
}  // namespace ucmf::test
