// Rank 0 guesses the layout on a sample, as the usual reader would. Then each rank parses its share
// of the bytes.
#include "ucmf/core/pulse.hpp"
#include "ucmf/formats/edges/marks.hpp"
#include "ucmf/formats/format.hpp"
#include "ucmf/formats/parallel/edges.hpp"
#include "ucmf/formats/parallel/parallel.hpp"
#include "ucmf/formats/tables.hpp"

namespace ucmf::formats {
namespace {

// One rank reads less than this in a few milliseconds.
constexpr Index least_parallel_bytes = 1 << 20;

std::optional<PlainLayout> survey_edges(const SlicedText& text, const InputOptions& options,
                                        ReadReport& report) {
    if (text.bytes() < least_parallel_bytes) return {};
    GraphParts parts;
    Reading reading(options, parts);
    const std::string sample = text.sample(reading);
    if (sample.empty()) return {};
    std::optional<PlainLayout> layout = find_plain_layout(sample, reading, report.format);
    reading.details.emplace_back("by all ranks");
    record_reading(report.format, reading, report);
    return layout;
}

// Collective.
EndRanges ranges_of_ends(const Communicator& comm, const std::vector<EdgeList>& pieces) {
    EndRanges ranges;
    for (const EdgeList& piece : pieces) ranges.add(piece.ends);
    comm.reduce_each<Index>(ranges.least, Reduce::min);
    comm.reduce_each<Index>(ranges.most, Reduce::max);
    ranges.loops = comm.sum(ranges.loops);
    return ranges;
}

// Collective.
void broadcast_layout(const Communicator& comm, PlainLayout& layout) {
    for (std::string& end : layout.first_edge) comm.broadcast(end);
    comm.broadcast_value(layout.schema.syntax);
    comm.broadcast_value(layout.schema.width);
    comm.broadcast_value(layout.schema.is_undirected);
    comm.broadcast(layout.schema.header);
    comm.broadcast(layout.schema.claims);
}

}  // namespace

std::optional<EdgeShare> read_edge_share(const Communicator& comm, const InputOptions& options,
                                         ReadReport& report) {
    SlicedText text;
    PlainLayout layout;
    const bool is_plain = goes_well(comm, [&] {
        if (!comm.is_root()) return true;
        if (!may_read_in_parallel(options)) return false;
        text = SlicedText::of(options.input);
        const std::optional<PlainLayout> found = survey_edges(text, options, report);
        layout = found.value_or(layout);
        return found.has_value();
    });
    if (!is_plain) return {};
    text.broadcast(comm, layout.schema.header);
    broadcast_layout(comm, layout);

    EdgeShare share{.is_undirected = layout.schema.is_undirected};
    share.has_unused_columns = std::ssize(layout.schema.claims) < layout.schema.width;
    Index first_ends = 0;
    GraphParts unused;
    Reading reading(options, unused);
    const bool all_are_plain = goes_well(comm, [&] {
        const Range bytes = Range{0, text.bytes()}.share(comm.rank(), comm.size());
        for (const Range slice : text.slices(bytes)) {
            lone_pulse(slice.first - bytes.first, bytes.size());
            share.pieces.push_back(read_plain_rows(text.read(slice, reading), layout.schema,
                                                   slice.first == 0, share.ids, share.relations));
            first_ends += layout.count_first_ends(share.pieces.back(), share.ids);
        }
        return true;
    });
    const Index edges = comm.sum(summed(share.pieces, &EdgeList::size));
    first_ends = comm.sum(first_ends);
    if (!all_are_plain || !layout.suits(edges, first_ends)) return {};
    if (!options.no_bipartite && ranges_of_ends(comm, share.pieces).could_be_apart()) return {};
    return share;
}

}  // namespace ucmf::formats
