#include "ucmf/formats/questions.hpp"

#include "ucmf/formats/assemble.hpp"
#include "ucmf/formats/format.hpp"

namespace ucmf::formats {
namespace {

constexpr Index edges_shown = 3;
constexpr std::size_t most_offers = 4;
constexpr std::size_t most_trials = 12;

// A trial met a doubt of its own. It is no InputError, so that nothing on the way rewords it.
struct FurtherDoubt : std::exception {
    explicit FurtherDoubt(Proposals more) : proposals(std::move(more)) {}
    Proposals proposals;
};

std::string describe_edge(const GraphParts& parts, Index edge) {
    const EdgeList& edges = parts.edges;
    const auto id = [&](Index end) {
        return in_quotes(
            parts.ids.text(parts.nodes.empty() ? edges.ends[end] : parts.nodes[edges.ends[end]]));
    };
    std::string line = fmt::format("{} to {}", id(2 * edge), id(2 * edge + 1));
    if (!edges.relations.empty())
        line += ", relation " + in_quotes(parts.relations.name_of(edges.relations[edge]));
    if (!edges.weights.empty()) line += fmt::format(", weight {:g}", edges.weights[edge]);
    return line;
}

// The counts, and then the first edges. Throws if the file gives no graph in this way.
std::string try_reading(const Reading& reading, InputOptions options) {
    options.features = options.labels = options.split = "";
    GraphParts parts;
    Reading trial(options, parts);
    trial.parquet = reading.parquet;
    trial.is_trial = true;
    trial.path = reading.path;
    read_bytes({.bytes = std::string(reading.text), .as_on_disk = false, .decoded = true}, trial);
    std::string rows;
    for (Index edge = 0; edge < std::min(edges_shown, parts.edges.size()); ++edge)
        rows += fmt::format("{}    {}", further_line, describe_edge(parts, edge));
    ReadReport report;
    const GraphInfo info = assemble(std::move(parts), options, report).info;
    std::vector counts{number_of(info.nodes, "node"), number_of(info.edges, "edge")};
    if (info.relations.count() > 1) counts.push_back(number_of(info.relations.count(), "relation"));
    if (!info.kind_names.empty()) counts.push_back(number_of(std::ssize(info.kind_names), "kind"));
    if (report.edges.zero_weight > 0)
        counts.push_back(number_of(report.edges.zero_weight, "row") + " lost to weight 0");
    return fmt::format("{}{}", fmt::join(counts, ", "), rows);
}

}  // namespace

void ask(const Reading& reading, const std::string& doubt, const Proposals& proposals,
         std::string_view remedy) {
    if (reading.is_trial) throw FurtherDoubt(proposals);
    // A schema's table and a list of pairs are no graphs by themselves, and a sample is read again
    // whole.
    const bool can_try = !reading.text.empty() && !reading.is_sample && !reading.is_known;
    std::deque<std::string> waiting(proposals.begin(), proposals.end());
    std::vector<std::string> offers;
    std::string shown;
    for (std::size_t trials = 0;
         !waiting.empty() && offers.size() < most_offers && trials < most_trials; ++trials) {
        std::string flags = waiting.front();
        waiting.pop_front();
        const std::optional<InputOptions> options = with_flags(reading.options, flags);
        if (!options || flags.empty() ||
            (reading.is_known && !flags.starts_with("--source-column")))
            continue;
        try {
            if (can_try)
                shown += fmt::format("{}With {}: {}", further_line, flags,
                                     try_reading(reading, *options));
            offers.push_back(flags);
        } catch (const FurtherDoubt& further) {
            // Its likeliest answer comes next, and the others once each proposal has had a turn.
            for (const std::string& more : further.proposals)
                waiting.insert(&more == further.proposals.data() ? waiting.begin() : waiting.end(),
                               fmt::format("{} {}", flags, more));
        } catch (const InputError&) {
            continue;
        }
    }
    if (!offers.empty()) offers.front().insert(0, "say ");
    if (!remedy.empty()) offers.emplace_back(remedy);
    throw InputError("{}{}{}{}", doubt, offers.empty() ? "" : "; ", fmt::join(offers, ", or "),
                     shown);
}

std::string flags_for_ends(Index source, Index target) {
    return fmt::format("--source-column {} --target-column {}", source + 1, target + 1);
}

}  // namespace ucmf::formats
