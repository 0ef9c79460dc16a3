#include "ucmf/job/earlier_reading.hpp"

#include <chrono>

#include "ucmf/formats/parallel/slices.hpp"
#include "ucmf/formats/questions.hpp"
#include "ucmf/graph/shard.hpp"

namespace ucmf {
namespace {

// Every mixture of the flags that undo a correction, the shortest first.
std::vector<std::string> earlier_readings() {
    std::vector<std::string> ends{""};
    for (Index target = 1; target < 4; ++target)
        for (Index source = 0; source < target; ++source)
            ends.push_back(formats::flags_for_ends(source, target));
    const std::vector<std::vector<std::string>> choices{
        {"", "--format edges", "--format adjlist", "--header input"},
        ends,
        {"", "--no-bipartite"},
        {"", "--ignore-weights", "--weight-column 3"},
        {"", "--missing-ends keep", "--kind-columns none"}};
    std::vector<std::string> all{""};
    for (const std::vector<std::string>& choice : choices)
        for (const std::string& before : std::exchange(all, {}))
            for (const std::string& flag : choice)
                all.emplace_back(text::trimmed(fmt::format("{} {}", before, flag)));
    std::ranges::stable_sort(all, {}, &std::string::size);
    return all;
}

}  // namespace

std::optional<std::string> flags_for_graph(const InputOptions& input,
                                           const std::string& fingerprint) {
    using Clock = std::chrono::steady_clock;
    const Clock::time_point end = Clock::now() + std::chrono::minutes(1);
    for (const std::string& path : {input.input, input.features, input.labels, input.split})
        if (!path.empty() && !formats::can_be_read_again(path)) return {};
    for (std::string& flags : earlier_readings()) {
        const std::optional<InputOptions> options = with_flags(input, flags);
        try {
            ReadReport report;
            if (options && fmt::format("{:016x}", ucmf::fingerprint(
                                                      Communicator::self(),
                                                      read_graph(*options, report))) == fingerprint)
                return flags;
        } catch (const InputError&) {
            // That is no reading of these files.
        }
        if (Clock::now() > end) break;
    }
    return {};
}

}  // namespace ucmf
