#include "ucmf/links/two_hops.hpp"

namespace ucmf::links {
namespace {

// A hub goes out over this many times as many edges as its list has.
constexpr Index lists_of_first_hops = 16;
constexpr Index lists_fetched_ahead = 40;

// The widest that fills whole lines, and keeps to the budgets.
Index room_of_lists(const Network& network) {
    constexpr Index most_values = 24'000'000;
    constexpr Index most_visits = 300'000'000;
    const Index longest = std::ranges::max(network.degrees);
    Index width = 1024;
    const auto steps = [&] {
        return summed(network.degrees,
                      [&](Index degree) { return degree * std::min(degree, width); });
    };
    while (width > 64 && (width * network.nodes() > most_values || steps() > most_visits))
        width /= 2;
    return std::min(width, padded(longest + NeighbourList::fields)) - NeighbourList::fields;
}

// Calls `visit` with at most `most` of a row's entries, evenly spaced from a start of the node's
// own.
void for_sample(const Network& network, Index row, Index most, auto visit) {
    const Index first = network.edges.offsets[row];
    const Index degree = network.edges.length(row);
    if (degree <= most) {
        for (Index at = first; at < first + degree; ++at) visit(at);
        return;
    }
    const Index start = Random(0, Purpose::links).below(degree, network.shard.nodes[row]);
    for (Index at = 0; at < most; ++at) visit(first + (start + at * degree) / most);
}

std::vector<Way> ways_of_tags(const Relations& relations) {
    if (!relations.has_direction()) return {};
    return tabulate(relations.tags(), [&](Index tag) {
        std::optional<Way> found;
        relations.for_each_in(static_cast<EdgeTag>(tag), [&](Channel listed) {
            const Way way = relations.directed[listed.relation] != 0 ? listed.way : Way::both;
            found = found.value_or(way) == way ? way : Way::both;
        });
        return found.value_or(Way::both);
    });
}

}  // namespace

NeighbourLists::NeighbourLists(const Network& network)
    : network_(network),
      room_(room_of_lists(network)),
      ways_(ways_of_tags(network.shard.info.relations)),
      log_degrees_(replicate<float>(
          network.comm, network.shard, tabulate(network.edges.rows(), [&](Index row) {
              return std::log1p(static_cast<float>(network.edges.length(row)));
          }))) {}

Fetched NeighbourLists::fetch(const SparseRows& pairs) const {
    return {network_, pairs, NeighbourList::fields + room_,
            [&](Index row, float* out) { write(row, out); }};
}

void NeighbourLists::write(Index row, float* out) const {
    using enum NeighbourList::Field;
    float* next = out + fields;
    float around = 0;
    const auto add_run = [&](Way way) {
        for_sample(network_, row, have_direction() || way == Way::both ? room_ : 0, [&](Index at) {
            if (way_of(at) != way) return;
            *next++ = std::bit_cast<float>(network_.edges.columns[at]);
            around += log_degrees_[network_.edges.columns[at]];
        });
        return static_cast<float>(next - out - fields);
    };
    out[first_of_both] = add_run(Way::out);
    out[first_of_in] = add_run(Way::both);
    out[length] = add_run(Way::in);
    out[degree] = static_cast<float>(network_.edges.length(row));
    out[log_degree] = log_degrees_[network_.shard.nodes[row]];
    out[log_degree_around] = around / std::max(1.0F, out[length]);
    if (!have_direction()) return;
    const float scale = out[degree] / std::max(1.0F, out[length]);
    out[log_out] = std::log1p(scale * out[first_of_in]);
    out[log_in] = std::log1p(scale * (out[length] - out[first_of_both]));
}

TwoHops::TwoHops(const Network& network)
    : network_(network), lists_(network), around_(lists_.fetch(network.edges)) {}

Reached<Common>& TwoHops::from(Index row) {
    using enum NeighbourList::Field;
    const Index first_hops = lists_of_first_hops * lists_.room();
    Index steps = 0;
    for_sample(network_, row, first_hops,
               [&](Index entry) { steps += list_at(entry).count(length); });
    reached_.start(std::min(steps, network_.nodes()));
    for_sample(network_, row, first_hops, [&](Index entry) {
        around_.prefetch(entry + lists_fetched_ahead, 4);
        const NeighbourList list = list_at(entry);
        const auto node_at = [list](Index at) { return list[at]; };
        const float share = 1 / list.row[degree];
        const float root = std::sqrt(share);
        reached_.add_each({0, list.count(length)}, node_at, [=](Common& common, Index) {
            common.count += 1;
            common.allocation += share;
            common.roots += root;
        });
        if (!lists_.have_direction()) return;
        const Way way = lists_.way_of(entry);
        if (way != Way::in)
            reached_.add_each({0, list.count(first_of_in)}, node_at,
                              [](Common& common, Index) { common.forward += 1; });
        if (way != Way::out)
            reached_.add_each({list.count(first_of_both), list.count(length)}, node_at,
                              [](Common& common, Index) { common.backward += 1; });
    });
    return reached_;
}

}  // namespace ucmf::links
