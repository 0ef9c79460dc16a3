// The paths are those of one or two channels that lead somewhere from enough training nodes. Labels
// mostly lie on nodes of the starting kind, so each path is also tried out and back.
#include "ucmf/context/path_survey.hpp"

#include "ucmf/context/dependence.hpp"
#include "ucmf/core/random.hpp"

namespace ucmf {
namespace {

using Path = std::vector<Channel>;

constexpr Index sampled_nodes = 8192;
constexpr double least_reach = 0.05;
constexpr Index most_channels = 128;
constexpr Index most_longer_paths = 64;
constexpr Index most_blocks_of_a_source[] = {16, 32, 16};
constexpr double least_strength = 3;
// A walk looks at this many of a hub's edges.
constexpr Index most_looks = 2048;

Path there_and_back(Path path) {
    for (Index at = std::ssize(path) - 1; at >= 0; --at) path.push_back(path[at].reversed());
    return path;
}

// The places of the `most` largest counts that reach `least`.
std::vector<Index> commonest(const std::vector<Index>& counts, double least, Index most) {
    std::vector<Index> places = filtered(
        consecutive<Index>({0, std::ssize(counts)}),
        [&](Index at) { return counts[at] > 0 && static_cast<double>(counts[at]) >= least; });
    std::ranges::stable_sort(places, std::greater(), [&](Index at) { return counts[at]; });
    places.resize(std::min(most, std::ssize(places)));
    return places;
}

class Survey {
public:
    /// Collective.
    Survey(const Communicator& comm, const Shard& shard, const Split& split, const ContextFit& fit)
        : comm_(comm),
          shard_(shard),
          edges_(shard.usable_edges()),
          fit_(fit),
          channels_(shard.info.relations.channels()),
          groups_(training_groups(comm, shard, split, fit.labels->scale)),
          starts_(filtered(split.rows_with(Role::train),
                           [&](NodeId row) {
                               return random_.below(split.training_count, shard.nodes[row]) <
                                      sampled_nodes;
                           })),
          start_count_(comm.sum(std::ssize(starts_))),
          repeats_(std::clamp<Index>(sampled_nodes / std::max<Index>(1, start_count_), 1, 4)) {}

    /// Collective. Every block that could be had, with its strength.
    std::vector<PathBlock> judge_blocks() {
        const std::vector<Path> first = single_channels();
        std::vector<PathBlock> blocks;
        const auto add = [&](ContextBlock::Source source, const Path& path) {
            if (source != ContextBlock::Source::features || fit_.plan.width(source) > 0)
                blocks.push_back({source, path});
        };
        for (const Path& path : first) {
            for (const ContextBlock::Source source :
                 {ContextBlock::Source::features, ContextBlock::Source::degrees,
                  ContextBlock::Source::targets})
                add(source, path);
            for (const ContextBlock::Source source :
                 {ContextBlock::Source::features, ContextBlock::Source::targets})
                add(source, there_and_back(path));
        }
        for (const Path& path : longer_paths(first)) {
            for (const ContextBlock::Source source :
                 {ContextBlock::Source::features, ContextBlock::Source::targets})
                add(source, path);
            add(ContextBlock::Source::targets, there_and_back(path));
        }
        measure(blocks);
        return blocks;
    }

private:
    struct Walker {
        NodeId start;
        NodeId node;
        std::int32_t block;
        std::int32_t repeat;
    };

    // Calls `visit` with the place of each channel that a row has, once.
    void for_each_channel(Index row, auto visit) {
        found_.clear();
        for (Index at = edges_.offsets[row];
             at < edges_.offsets[row] + std::min(most_looks, edges_.length(row)); ++at)
            found_.push_back(edges_.tags[at]);
        std::ranges::sort(found_);
        found_.erase(std::unique(found_.begin(), found_.end()), found_.end());
        std::set<Index> places;
        for (const EdgeTag tag : found_)
            shard_.info.relations.for_each_in(tag, [&](Channel listed) {
                auto channel =
                    std::ranges::lower_bound(channels_, listed.relation, {}, &Channel::relation);
                for (; channel != channels_.end() && channel->relation == listed.relation;
                     ++channel)
                    if (channel->includes(listed)) places.insert(channel - channels_.begin());
            });
        for (const Index place : places) visit(place);
    }

    // Collective.
    std::vector<Path> single_channels() {
        std::vector<Index> counts(channels_.size(), 0);
        for (const NodeId row : starts_)
            for_each_channel(row, [&](Index place) { ++counts[place]; });
        comm_.reduce_each<Index>(counts);
        // Among many relations each is rare, and a single step costs little.
        const double least = least_reach / 5 * static_cast<double>(start_count_);
        return mapped(commonest(counts, least, most_channels),
                      [&](Index place) { return Path{channels_[place]}; });
    }

    // Collective. Judged on a part of the sample, which is enough to tell 5% from none.
    std::vector<Path> longer_paths(const std::vector<Path>& first) {
        constexpr Index enough_nodes = 512;
        const std::vector<NodeId> starts = filtered(starts_, [&](NodeId row) {
            return random_.below(start_count_, shard_.nodes[row], 1) < enough_nodes;
        });
        const Index count = std::ssize(channels_);
        std::vector<Index> counts(first.size() * count, 0);
        walk(mapped(first,
                    [](const Path& path) {
                        return PathBlock{ContextBlock::Source::features, path};
                    }),
             starts, 1, [&](const Walker& walker, NodeId row) {
                 for_each_channel(row, [&](Index place) {
                     if (channels_[place] != first[walker.block][0].reversed())
                         ++counts[walker.block * count + place];
                 });
             });
        comm_.reduce_each<Index>(counts);
        const double least = least_reach * static_cast<double>(comm_.sum(std::ssize(starts)));
        return mapped(commonest(counts, least, most_longer_paths), [&](Index at) {
            return Path{first[at / count][0], channels_[at % count]};
        });
    }

    // Collective.
    void measure(std::vector<PathBlock>& blocks) {
        Dependences dependences(mapped(blocks, [&](const PathBlock& block) {
            return block.source == ContextBlock::Source::targets ? label_groups
                                                                 : fit_.plan.width(block);
        }));
        for (Index at = 0; at < std::ssize(blocks); ++at) {
            if (blocks[at].source != ContextBlock::Source::degrees) continue;
            const std::vector<std::uint8_t>& along = tags_along(blocks[at].path[0]);
            for (const NodeId row : starts_) {
                Index count = 0;
                for (Index edge = edges_.offsets[row]; edge < edges_.offsets[row + 1]; ++edge)
                    count += along[edges_.tags[edge]];
                dependences.add(at, groups_[shard_.nodes[row]] - 1,
                                std::array{std::log1p(static_cast<float>(count))});
            }
        }
        Matrix features;
        walk(blocks, starts_, repeats_, [&](const Walker& walker, NodeId row) {
            const Index group = groups_[walker.start] - 1;
            if (blocks[walker.block].source == ContextBlock::Source::targets) {
                std::array<float, label_groups> met{};
                met[groups_[walker.node] - 1] = 1;
                dependences.add(walker.block, group, met);
            } else if (shard_.features.length(row) > 0 && walker.node != walker.start) {
                fit_.features_of(shard_, {row, row + 1}, features);
                dependences.add(walker.block, group, features.row(0));
            }
        });
        dependences.pool(comm_);
        for (Index at = 0; at < std::ssize(blocks); ++at)
            blocks[at].strength =
                dependences.strength(at, blocks[at].source == ContextBlock::Source::degrees
                                             ? 1
                                             : static_cast<double>(repeats_));
    }

    // Collective. Calls `arrive` on the owner of each walk's end, with that node's row.
    void walk(const std::vector<PathBlock>& blocks, std::span<const NodeId> starts, Index repeats,
              auto arrive) {
        constexpr std::size_t longest = 4;
        std::vector<Walker> moved;
        const auto go_on = [&](Walker walker, NodeId row, std::size_t hop) {
            const PathBlock& block = blocks[walker.block];
            if (hop == block.path.size()) return arrive(walker, row);
            if (step(walker, row, block, hop)) moved.push_back(walker);
        };
        for (const NodeId row : starts)
            for (std::int32_t block = 0; block < std::ssize(blocks); ++block)
                for (std::int32_t repeat = 0;
                     repeat < repeats && blocks[block].source != ContextBlock::Source::degrees;
                     ++repeat)
                    go_on({shard_.nodes[row], shard_.nodes[row], block, repeat}, row, 0);
        ByRank<Walker> sent;
        ByRank<Walker> received;
        for (std::size_t hop = 1; hop <= longest; ++hop) {
            sent.group(moved, comm_.size(),
                       [&](const Walker& walker) { return shard_.ownership.owner(walker.node); });
            moved.clear();
            comm_.all_to_all(sent, received);
            for (const Walker& walker : received.items)
                go_on(walker, shard_.ownership.place(walker.node).row, hop);
        }
    }

    // To the first fitting neighbour from a random one on. A walk for labels must end on another's.
    bool step(Walker& walker, NodeId row, const PathBlock& block, std::size_t hop) {
        const Index degree = edges_.length(row);
        if (degree == 0) return false;
        const std::vector<std::uint8_t>& along = tags_along(block.path[hop]);
        const bool needs_label =
            block.source == ContextBlock::Source::targets && hop + 1 == block.path.size();
        Index at = random_.below(degree, pair_counter(walker.start, walker.block),
                                 2 + 4 * Index{walker.repeat} + hop);
        for (Index looks = std::min(degree, most_looks); looks > 0;
             --looks, at = at + 1 == degree ? 0 : at + 1) {
            if (along[edges_.tags[edges_.offsets[row] + at]] == 0) continue;
            walker.node = edges_.columns[edges_.offsets[row] + at];
            if (!needs_label || (groups_[walker.node] > 0 && walker.node != walker.start))
                return true;
        }
        return false;
    }

    const std::vector<std::uint8_t>& tags_along(Channel channel) {
        std::vector<std::uint8_t>& along = along_[tag_of(channel)];
        if (along.empty()) along = shard_.info.relations.tags_along(channel);
        return along;
    }

    const Communicator& comm_;
    const Shard& shard_;
    const SparseRows& edges_;
    const ContextFit& fit_;
    Random random_{0, Purpose::path_survey};
    std::vector<Channel> channels_;
    std::vector<std::uint16_t> groups_;
    std::vector<NodeId> starts_;
    Index start_count_;
    Index repeats_;
    std::vector<std::vector<std::uint8_t>> along_ =
        std::vector<std::vector<std::uint8_t>>(3 * shard_.info.relations.count());
    std::vector<EdgeTag> found_;
};

}  // namespace

// A pass over few edges still writes every node's row and looks at every tag.
Index most_path_passes(const GraphInfo& graph) {
    constexpr Index fewest = 32;
    return std::clamp<Index>(300'000'000 / (4 * graph.nodes + graph.edges), fewest, 640);
}

void choose_paths(const Communicator& comm, const Shard& shard, const Split& split,
                  ContextFit& fit) {
    ContextPlan& plan = fit.plan;
    Index room = std::exchange(plan.room_for_paths, 0);
    if (!fit.labels) return;
    std::vector<PathBlock> blocks = Survey(comm, shard, split, fit).judge_blocks();
    // Rounded, since the sums behind a strength depend on the partition in their last bits.
    std::ranges::stable_sort(blocks, std::greater(), [](const PathBlock& block) {
        return std::round(100 * block.strength);
    });
    Index passes = most_path_passes(shard.info);
    std::array<Index, 3> taken{};
    for (const PathBlock& block : blocks) {
        const auto source = static_cast<int>(block.source);
        if (block.strength < least_strength || plan.width(block) > room ||
            plan.passes(block) > passes || taken[source] == most_blocks_of_a_source[source])
            continue;
        room -= plan.width(block);
        passes -= plan.passes(block);
        ++taken[source];
        plan.paths.push_back(block);
    }
    std::ranges::sort(plan.paths, {},
                      [](const PathBlock& block) { return std::tie(block.source, block.path); });
    plan.relation_names = shard.info.relations.names;
}

}  // namespace ucmf
