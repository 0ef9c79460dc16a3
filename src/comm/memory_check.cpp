#include "ucmf/comm/memory_check.hpp"

#include "ucmf/core/error.hpp"
#include "ucmf/core/text.hpp"

namespace ucmf {

void require_memory(const Communicator& comm, Index bytes, const std::string& advice) {
    const Construction construction = Building::innermost();
    const auto require = [&](double needed, double left, const char* where) {
        if (needed > left)
            throw InputError("building {} needs about {} more memory {} {} free; {}",
                             construction.what, format_bytes(needed), where, format_bytes(left),
                             advice.empty() ? construction.advice : advice);
    };
    const double on_machine = comm.machine().sum(static_cast<double>(bytes));
    comm.together([&] {
        require(bytes, memory_left_to_process(), "on one rank, where ulimit leaves");
        require(on_machine, memory_left_on_machine(), "on one machine, which has");
    });
}

}  // namespace ucmf
