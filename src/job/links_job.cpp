#include "ucmf/job/links_job.hpp"

#include <fmt/compile.h>

#include "ucmf/comm/memory_check.hpp"
#include "ucmf/core/text.hpp"
#include "ucmf/formats/load_graph.hpp"
#include "ucmf/partition/partition.hpp"
#include "ucmf/results/escaping.hpp"
#include "ucmf/text/words.hpp"

namespace ucmf {
namespace {

// For a loop, and for two nodes whose kinds have no edges between them.
constexpr float score_of_the_impossible = -1000;

// Every node's id, on every rank.
class Directory {
public:
    /// Collective.
    Directory(const Communicator& comm, const Shard& shard, std::string path)
        : names_{comm.join<std::int64_t>(shard.block_names.numbers),
                 comm.join<std::string>(shard.block_names.texts)},
          path_(std::move(path)) {}

    void append_id(NodeId node, CsvFields& field, std::string& out) const {
        if (names_.texts.empty())
            fmt::format_to(std::back_inserter(out), FMT_COMPILE("{}"), names_.numbers[node]);
        if (!names_.texts.empty()) out += field(names_.texts[node]);
    }

    /// Among numbers, 3.0 is the node 3, as it is in an edge list.
    std::vector<Index> nodes_of(std::span<const std::string> ids) const {
        const auto plain = [&](const std::string& id) {
            const std::optional<Index> number =
                names_.texts.empty() ? text::whole_number(id) : std::nullopt;
            return number ? std::to_string(*number) : id;
        };
        std::unordered_map<std::string, Index> wanted;
        for (const std::string& id : ids) wanted[plain(id)] = StoredVectors::unknown;
        for (Index node = 0; node < names_.size(); ++node)
            if (const auto found = wanted.find(names_[node]); found != wanted.end())
                found->second = node;
        return mapped(ids, [&](const std::string& id) { return wanted.at(plain(id)); });
    }

    /// With and without their sides.
    text::KnownIds known_texts() const {
        if (names_.texts.empty()) return {};
        const auto known =
            std::make_shared<std::set<std::string_view>>(names_.texts.begin(), names_.texts.end());
        return [known](std::string_view id) {
            return std::ranges::any_of(std::array{"", "left:", "right:"}, [&](const char* side) {
                return known->contains(side + std::string(id));
            });
        };
    }

    std::string describe_unknown(const std::string& id) const {
        return fmt::format("{} has no node '{}'; its ids look like '{}'", path_, printable(id),
                           printable(names_[0]));
    }

private:
    NodeNames names_;
    std::string path_;
};

// Collective.
Shard load_for_links(const Communicator& comm, InputOptions input) {
    input.no_labels = true;
    Graph block = load_graph(comm, input);
    if (block.info.edges == 0) throw InputError("{} has no edges", input.input);
    if (block.info.weighted && comm.is_root())
        fmt::print(stderr,
                   "Note: links counts every edge alike, whatever its weight or rating. Leave out "
                   "the rows that show dislike.\n");
    block.info.weighted = false;
    block.adjacency.values = {};
    Ownership ownership =
        partition_graph(comm, block, in_place_if_even(comm, block, comm.size()), comm.size(), 0);
    return distribute(comm, std::move(block), std::move(ownership));
}

// Collective. In the order of the output.
std::vector<NodeId> sources_of_lists(const links::Network& network, const Directory& directory,
                                     const std::vector<std::string>& ids) {
    if (ids.empty())
        return filtered(consecutive({0, network.nodes()}), [&](NodeId node) {
            return !network.kinds.have_left() || network.kinds.of(node) == 0;
        });
    const std::vector<Index> nodes = directory.nodes_of(ids);
    for (std::size_t at = 0; at < ids.size(); ++at)
        if (nodes[at] == StoredVectors::unknown)
            throw InputError("{}", directory.describe_unknown(ids[at]));
    return {nodes.begin(), nodes.end()};
}

// Collective. The owners format the lines of a round, and rank 0 puts them in order.
Answered write_lists(const links::Network& network, const Directory& directory,
                     std::span<const NodeId> sources, const SparseRows& lists,
                     const AnswerSink& sink) {
    constexpr Index lines_a_round = 1 << 21;
    const Communicator& comm = network.comm;
    const Ownership& ownership = network.shard.ownership;
    CsvFields field{sink.verbatim};
    std::string text;
    std::vector<Index> ends{0};  // In `text`, for each source of this rank's.
    Index lines = 0;
    for (const NodeId source : sources) {
        const auto [owner, row] = ownership.place(source);
        if (owner != comm.rank()) continue;
        for (Index at = 0; at < lists.length(row); ++at, ++lines) {
            directory.append_id(source, field, text);
            directory.append_id(lists.columns_of(row)[at], field, text += ',');
            std::array<char, 48> rest{};
            text.append(rest.data(), fmt::format_to(rest.data(), FMT_COMPILE(",{},{}\n"), at + 1,
                                                    lists.values_of(row)[at]));
        }
        ends.push_back(std::ssize(text));
    }
    lines = comm.sum(lines);
    comm.on_root([&] { sink.write("source,target,rank,score\n"); });
    const Index rounds = divide_up(lines, lines_a_round);
    for (Index round = 0, done = 0; round < rounds; ++round) {
        const Range share = Range{0, std::ssize(sources)}.share(round, rounds);
        const std::vector<int> owners = mapped(sources.subspan(share.first, share.size()),
                                               [&](NodeId node) { return ownership.owner(node); });
        const Index count = std::ranges::count(owners, comm.rank());
        const std::vector<char> all =
            comm.gather<char>(std::span(text).subspan(ends[done], ends[done + count] - ends[done]));
        const std::vector<Index> lengths = comm.gather<Index>(
            tabulate(count, [&](Index at) { return ends[done + at + 1] - ends[done + at]; }));
        std::vector<Index> next_length = comm.starts_of(count);
        std::vector<Index> next_byte = comm.starts_of(ends[done + count] - ends[done]);
        done += count;
        comm.on_root([&] {
            if (std::ranges::is_sorted(owners)) return sink.write({all.data(), all.size()});
            std::string ordered;
            for (const int owner : owners) {
                const Index length = lengths[next_length[owner]++];
                ordered.append(
                    all.data() + std::exchange(next_byte[owner], next_byte[owner] + length),
                    length);
            }
            sink.write(ordered);
        });
    }
    return {lines, 0, comm.sum(field.guarded)};
}

// Collective. Of the pairs as they are listed. Unless the direction counts, each is turned one way.
std::vector<float> score_listed(links::Method& method, const links::Network& network,
                                std::span<const Index> listed) {
    const Kinds& kinds = network.kinds;
    std::vector<float> scores(listed.size() / 2, -HUGE_VALF);
    std::vector<NodeId> ends;
    std::vector<std::size_t> places;
    for (std::size_t at = 0; at < scores.size(); ++at) {
        auto source = static_cast<NodeId>(listed[2 * at]);
        auto target = static_cast<NodeId>(listed[2 * at + 1]);
        const bool is_turned = kinds.are_two_sides()
                                   ? kinds.of(source) != 0
                                   : !network.shard.info.relations.has_direction() &&
                                         std::pair(network.degrees[source], source) >
                                             std::pair(network.degrees[target], target);
        if (is_turned) std::swap(source, target);
        if (source == target || !kinds.may_link(source, target)) {
            scores[at] = score_of_the_impossible;
        } else if (network.shard.ownership.owner(source) == network.comm.rank()) {
            ends.insert(ends.end(), {source, target});
            places.push_back(at);
        }
    }
    const std::vector<float> own = links::score_ends(method, network, ends);
    for (std::size_t at = 0; at < own.size(); ++at) scores[places[at]] = own[at];
    network.comm.reduce_each<float>(scores, Reduce::max);
    return scores;
}

Answered write_scores(const PairList& pairs, std::span<const float> scores,
                      const AnswerSink& sink) {
    CsvFields field{sink.verbatim};
    sink.write("source,target,score\n");
    for (const Range some : pieces_of({0, std::ssize(scores)}, 1 << 16)) {
        std::string lines;
        for (Index at = some.first; at < some.last; ++at)
            lines += fmt::format("{},{},{}\n", field(pairs.ids[pairs.ends[2 * at]]),
                                 field(pairs.ids[pairs.ends[2 * at + 1]]), scores[at]);
        sink.write(lines);
    }
    return {std::ssize(scores), 0, field.guarded};
}

}  // namespace

LinksOutcome run_links(const Communicator& comm, LinksRequest request, const AnswerSink& sink) {
    const Building building("the graph and its links", "use more machines, or a smaller --top");
    const Shard shard = load_for_links(comm, request.input);
    const Directory directory(comm, shard, request.input.input);
    const links::Network network(comm, shard, shard.adjacency);
    const auto seed = static_cast<std::uint64_t>(request.seed);
    LinksOutcome outcome;
    if (request.pairs.input.empty()) {
        const Index top = std::min(request.top, network.nodes());
        const std::vector<NodeId> sources = sources_of_lists(network, directory, request.ids);
        std::vector<NodeId> rows;
        for (const NodeId node : sources)
            if (const auto [owner, row] = shard.ownership.place(node); owner == comm.rank())
                rows.push_back(row);
        std::ranges::sort(rows);
        rows.erase(std::unique(rows.begin(), rows.end()), rows.end());
        constexpr Index bytes_a_line = 64;  // With its candidates.
        require_memory(comm, std::ssize(rows) * top * bytes_a_line);
        outcome.choice = links::choose_method(comm, shard, top, seed);
        outcome.answered = write_lists(network, directory, sources,
                                       outcome.choice.method->likeliest(network, rows, top), sink);
        return outcome;
    }
    PairList pairs;
    std::vector<Index> ends;
    comm.on_root([&] {
        pairs = read_pair_list(request.pairs, directory.known_texts(), shard.info.reading);
        for (const std::string& note : pairs.notes)
            fmt::print(stderr, "Note: {}: {}\n", printable(request.pairs.input), printable(note));
        ends = rows_of_ends(pairs, std::bind_front(&Directory::nodes_of, &directory),
                            std::bind_front(&Directory::describe_unknown, &directory),
                            "--pairs-header");
    });
    comm.broadcast(ends);
    outcome.choice = links::choose_method(comm, shard, 0, seed);
    const std::vector<float> scores = score_listed(*outcome.choice.method, network, ends);
    comm.on_root([&] { outcome.answered = write_scores(pairs, scores, sink); });
    return outcome;
}

}  // namespace ucmf
