#include "ucmf/comm/ledger.hpp"

#include "support/support.hpp"

namespace ucmf::test {
namespace {

TEST_CASE("the ledger counts what each kind of call sends, under the innermost phase") {
    const Communicator& comm = world();
    const Index others = comm.size() - 1;
    const Index if_any = std::min<Index>(others, 1);
    const Ledger before = ledger();
    std::vector<float> values(10);
    std::vector<float> arrived(10);
    {
        const During outer(Phase::refinement);
        comm.reduce_each(std::span(values));
        comm.sum(Index{1});
        const During inner(Phase::guessing);
        Transfers transfers(comm);
        transfers.receive(arrived, (comm.rank() + 1) % comm.size());
        transfers.send(values, (comm.rank() + comm.size() - 1) % comm.size());
        transfers.wait();
        ByRank<double> sent{std::vector<double>(comm.size()), {0}};
        for (int rank = 1; rank <= comm.size(); ++rank) sent.offsets.push_back(rank);
        ByRank<double> received;
        comm.all_to_all(sent, received);
    }
    const auto added = [&](Phase phase, double Cost::*count) {
        return ledger().of(phase).*count - before.of(phase).*count;
    };
    CHECK(added(Phase::refinement, &Cost::gradient_bytes) == 40 * if_any);
    CHECK(added(Phase::refinement, &Cost::other_bytes) == 8 * if_any);
    CHECK(added(Phase::refinement, &Cost::row_bytes) == 0);
    CHECK(added(Phase::refinement, &Cost::rounds) == 2 * if_any);
    CHECK(added(Phase::guessing, &Cost::row_bytes) == 40);
    CHECK(added(Phase::guessing, &Cost::other_bytes) == 16 * others);  // A count and a value each.
    CHECK(ledger().total().sent_bytes() - before.total().sent_bytes() ==
          48 * if_any + 40 + 16 * others);
    CHECK(ledger().of(Phase::guessing).peak_memory_bytes > 0);
}

TEST_CASE("a candidate is charged in every phase, and a checkpoint's costs are carried over once") {
    const auto charged = [] { return ledger().statement()["candidates/probe"].other_bytes; };
    {
        const OnBehalfOf candidate("probe");
        ledger().enter({.other_bytes = 3});
        const During context(Phase::context);
        ledger().enter({.other_bytes = 4});
    }
    ledger().enter({.other_bytes = 5});
    CHECK(charged() == 7);
    for (int lane = 0; lane < 2; ++lane)
        ledger().carry_over({{"candidates/probe", {.other_bytes = 10}}});
    CHECK(charged() == 17);
}

TEST_CASE("a phase's clock runs only while it is the innermost") {
    const During outer(Phase::smoothing);
    const auto seconds = [] { return ledger().of(Phase::smoothing).seconds; };
    double paused_at = 0;
    {
        const During inner(Phase::writing);
        paused_at = seconds();
        world().barrier();
        CHECK(seconds() == paused_at);
    }
    for (const Stopwatch watch; watch.seconds() < 1e-3;) continue;
    CHECK(seconds() >= paused_at + 1e-3);
}

}  // namespace
}  // namespace ucmf::test
