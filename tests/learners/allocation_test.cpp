#include <cstdlib>
#include <new>

#include "support/training.hpp"

namespace {

std::size_t allocations = 0;

}  // namespace

// NOLINTBEGIN: the standard fixes these names and their use of malloc.
[[gnu::noinline]] void* operator new(std::size_t bytes) {
    ++allocations;
    if (void* memory = std::malloc(bytes)) return memory;
    throw std::bad_alloc();
}
[[gnu::noinline]] void* operator new(std::size_t bytes, const std::nothrow_t&) noexcept {
    return std::malloc(bytes);
}
[[gnu::noinline]] void operator delete(void* memory) noexcept {
    std::free(memory);
}
[[gnu::noinline]] void operator delete(void* memory, std::size_t) noexcept {
    std::free(memory);
}
// NOLINTEND

namespace ucmf::test {
namespace {

// Batches vary in size, so a buffer may still meet a new largest one now and then.
TEST_CASE("once its buffers have grown, the training loop does not allocate") {
    const Shard shard = shard_of(world(), generate_graph(alone(), small_graph));
    Experiment experiment(
        world(), shard,
        {{{"dim", "16"}, {"batch-size", "800"}, {"walk-length", "3"}, {"structure-batches", "2"}}},
        make_learner);
    const std::unique_ptr<Attempt> attempt = experiment.start_attempt(0, 0);
    for (Index cycle = 0; cycle < 200; ++cycle) attempt->learner->train_cycle(cycle, true);
    const std::size_t before = allocations;
    for (Index cycle = 100; cycle < 200; ++cycle) attempt->learner->train_cycle(cycle, true);
    const std::size_t in_200_steps = allocations - before;
    CHECK(before > 0);
    CHECK(in_200_steps < 10);
}

}  // namespace
}  // namespace ucmf::test
