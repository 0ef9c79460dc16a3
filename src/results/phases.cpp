#include "ucmf/results/phases.hpp"

#include <algorithm>
#include <numeric>

#include "ucmf/comm/ledger.hpp"

namespace ucmf {

PhaseSeconds slowest_phases(const Communicator& comm) {
    const auto of = [](auto... phases) { return (ledger().of(phases).seconds + ...); };
    const PhaseSeconds own{of(Phase::reading), of(Phase::partitioning), of(Phase::context),
                           of(Phase::training, Phase::guessing, Phase::refinement),
                           of(Phase::evaluation, Phase::smoothing)};
    return std::ranges::max(comm.all_gather(own), {}, [](const PhaseSeconds& seconds) {
        return std::reduce(seconds.begin(), seconds.end());
    });
}

void write_phases(h5::Writer& file, PhaseSeconds seconds) {
    seconds.back() = ledger().of(Phase::writing).seconds;
    NamedValues named;
    for (std::size_t at = 0; at < seconds.size(); ++at) named[reported_phases[at]] = seconds[at];
    file.set_attributes("/phases", named);
}

}  // namespace ucmf
