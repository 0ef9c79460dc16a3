#include "ucmf/comm/team.hpp"

#include "support/support.hpp"
#include "ucmf/comm/groups.hpp"
#include "ucmf/comm/seating.hpp"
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
        const std::vector<int> members = team.members().all_gather(world().rank());
        CHECK(matrix[rows - 1][0] == static_cast<float>(rows - 1));
        CHECK(matrix[0][1] == static_cast<float>(members.front()));
        CHECK(matrix[rows - 1][1] == static_cast<float>(members.back()));
    }
}

TEST_CASE("teams keep to sockets where all ranks of a machine are bound") {
    const auto teams = [](const std::vector<int>& sockets, int limit, int ranks_a_machine = 99) {
        std::vector<Locality> ranks(sockets.size());
        for (int rank = 0; rank < std::ssize(ranks); ++rank)
            ranks[rank] = {rank / ranks_a_machine, sockets[rank]};
        return form_teams(ranks, limit);
    };
    constexpr int unbound = Locality::unknown;
    CHECK(teams({0, 1, 0, 1}, 2) == std::vector{0, 1, 0, 1});
    CHECK(teams({0, 0, 1, 1}, 2) == std::vector{0, 0, 1, 1});
    CHECK(teams({0, 1, unbound, 1}, 2) == std::vector{0, 0, 1, 1});
    CHECK(teams({0, 1, 0, 1, unbound, unbound, unbound, unbound}, 2, 4) ==
          std::vector{0, 1, 0, 1, 2, 2, 3, 3});
    // Teams shrink somewhat to fit the sockets, but not to single ranks.
    CHECK(teams({0, 1, 0, 1, 0, 0}, 3) == std::vector{0, 2, 0, 2, 1, 1});
    CHECK(teams({0, 1, 0, 1, 0, 1}, 2) == std::vector{0, 1, 0, 2, 1, 2});
    // Machines of 3 and 2 ranks have no size in common.
    CHECK(teams({0, 0, 0, 0, 0}, 4, 3) == std::vector{0, 1, 2, 3, 4});
}

TEST_CASE("transfers that a failure leaves open end with their object") {
    const int next = (world().rank() + 1) % world().size();
    const int previous = (world().rank() + world().size() - 1) % world().size();
    const std::vector<float> sent(100'000, 7);
    std::vector<float> answered(sent.size());
    std::vector<float> unanswered(sent.size());
    {
        Transfers abandoned(world());
        abandoned.receive(answered, previous);
        abandoned.receive(unanswered, previous);
        abandoned.send(sent, next);
    }
    CHECK(answered == sent);
    REQUIRE(world().all_arrive_soon());

    // A receipt that was still open would take this message.
    std::vector<float> later(sent.size());
    Transfers transfers(world());
    transfers.receive(later, previous);
    transfers.send(sent, next);
    transfers.wait();
    CHECK(later == sent);
    CHECK(unanswered.front() == 0);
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
