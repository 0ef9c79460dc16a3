#include "ucmf/comm/memory_check.hpp"

#include "ucmf/core/error.hpp"
#include "ucmf/core/text.hpp"

namespace ucmf {

MemoryNeed MemoryNeed::most_of(std::initializer_list<MemoryNeed> needs) {
    return {std::ranges::max(needs, {}, &MemoryNeed::rank_bytes).rank_bytes,
            std::ranges::max(needs, {}, &MemoryNeed::share_bytes).share_bytes};
}

void require_memory(const Communicator& comm, Index bytes, const std::string& advice) {
    require_memory(comm, MemoryNeed::own(static_cast<double>(bytes)), advice);
}

void require_memory(const Communicator& comm, MemoryNeed need, const std::string& advice) {
    const Construction construction = Building::innermost();
    const auto require = [&](double needed, double left, const char* where) {
        if (needed > left)
            throw InputError("building {} needs about {} more memory {} {} free; {}",
                             construction.what, format_bytes(needed), where, format_bytes(left),
                             advice.empty() ? construction.advice : advice);
    };
    const double on_machine = comm.machine().sum(need.share_bytes);
    comm.together([&] {
        require(need.rank_bytes, memory_left_to_process(), "on one rank, where ulimit leaves");
        require(on_machine, memory_left_on_machine(), "on one machine, which has");
    });
}

}  // namespace ucmf
